"""The models of a batch, and the folder that each one's results go to."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import NoReturn

from design.model.errors import InputError
from ifc_bridge.documents.language import in_order
from ifc_bridge.write.folder import OURS

SUFFIXES = (".ifc", ".ifczip")


@dataclass(frozen=True)
class Entry:
    model: Path
    name: str  # its path from the folder that the inputs have in common
    folder: str  # of its results, within the batch's


def find_models(given: Sequence[Path]) -> tuple[list[Entry], list[Path]]:
    """Also gives the files that are passed over, because they are results of ours."""
    # Without "..", which would lead a model's results out of the batch's folder.
    places = [Path(os.path.abspath(path)) for path in given]  # noqa: PTH100
    found: dict[Path, Path] = {}
    for path, place in zip(given, places, strict=True):
        if not os.path.lexists(place):
            raise InputError(f"{path}: there is no such file or folder; check the path")
        for model in _within(place) if place.is_dir() else [place]:
            found.setdefault(model.parent.resolve() / model.name, model)
    ours = {model for model in found.values() if model not in places and _is_result(model)}
    models = sorted(set(found.values()) - ours, key=lambda model: (in_order(str(model).casefold()), model))
    if not models:
        what = "only results of ifc-bridge; to run one, name it" if ours else "no .ifc file"
        raise InputError(f"{given[0]}: it holds {what}" + "; give a folder of models, or the files" * (not ours))
    levels = zip(*((place if place.is_dir() else place.parent).parts for place in places), strict=False)
    depth = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return list(_entries(models, depth)), sorted(ours)


def _within(top: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> NoReturn:
        raise InputError(f"{error.filename}: this folder cannot be read ({error.strerror}); give the others by name")

    seen = set()
    for folder, folders, files in os.walk(top, onerror=refuse, followlinks=True):
        if (real := Path(folder).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        yield from (Path(folder, name) for name in files if name.lower().endswith(SUFFIXES) and name[:2] != "._")


def _is_result(path: Path) -> bool:
    """One that comes without its folder was submitted as a model."""
    try:
        return path.name in OURS and path.with_name("results.json").is_file() and OURS[path.name] in path.read_bytes()
    except OSError:
        return False  # its job will say why it cannot be read


def _entries(models: list[Path], depth: int) -> Iterator[Entry]:
    taken = set()
    for model in models:
        parts = model.parts[depth:] if depth else (model.drive.strip(":\\"), *model.parts[1:])  # on several drives
        name = PurePosixPath(*(part.replace("\\", "_") for part in parts))
        stem, number = name.with_suffix(""), 1
        folder = f"{stem}-results"
        while folder.casefold() in taken:  # a.ifc beside a.ifczip
            number += 1
            folder = f"{stem}-results-{number}"
        taken.add(folder.casefold())
        yield Entry(model, str(name), folder)
