"""The output folder: all of a run's files arrive together, and nothing but our own is replaced."""

import json
import os
import re
import tempfile
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from design.model.errors import InputError

# Each file that a run may write, with a text by which an earlier one is known to be ours.
OURS = {
    "results.json": b'"verdict"',
    "designed.ifc": b"StructuralDesign_Result",
    "checked.ifc": b"StructuralDesign_Result",
    "analysis.ifc": b"StructuralDesign_Analysis",
    "comparison.json": b'"verdict"',
} | dict.fromkeys(
    (
        "rebar.ifc", "report.html", "report.pdf", "drawings.pdf", "bars.xlsx", "bars.abs", "quantities.xlsx",
        "comparison.html", "comparison.pdf", "model.glb", "issues.bcf", "explorer.json",
    ),
    b"ifc-bridge",
)  # fmt: skip
_DRAWING = re.compile(r"drawings/[\w-]+\.dxf", re.ASCII)
_CUT_SHORT = re.compile(rb'\{\s*"format": ?\d+,\s*"program".{0,80}', re.DOTALL)  # before its verdict


class OutputFolder:
    def __init__(self, path: Path, model: Path, names: list[str]) -> None:
        """Refuses at once what would stop the writing of `names` after a long run."""
        self.path, self._model, self.names = path, model, names
        deepest = path / "drawings" if "drawings.pdf" in names else path
        existing = next(folder for folder in (deepest, *deepest.absolute().parents) if folder.exists())
        if not existing.is_dir():
            raise InputError(f"{existing}: this is a file, not a folder; give another with -o")
        if not os.access(existing, os.W_OK):
            raise InputError(f"{existing}: this folder cannot be written; give another with -o")
        self._refuse_others(names)

    def replace_with(self, files: Mapping[str, str | bytes]) -> None:
        self._refuse_others(files)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".writing-", dir=self.path) as scratch:
                for number, content in enumerate(files.values()):
                    Path(scratch, str(number)).write_bytes(content.encode() if isinstance(content, str) else content)
                self._swap(Path(scratch), list(files))
        except OSError as error:
            cure = "close any program that has these files open, or give another folder with -o"
            raise InputError(f"{self.path}: the results cannot be written ({error.strerror}); {cure}") from None

    def _refuse_others(self, names: Iterable[str]) -> None:
        for name in names:
            path = self.path / name
            if self._is_model(path):
                raise InputError(
                    f"{self._model}: the results would replace the model itself; give another folder with -o"
                )
            if path.exists() and not self._is_ours(name):
                raise InputError(f"{path}: ifc-bridge did not write this file; move it, or give another folder with -o")

    def _swap(self, scratch: Path, names: list[str]) -> None:
        """The old files step aside first, and come back if a move fails, as on a file that a viewer has locked."""
        is_comparison = "comparison.json" in names
        known = [name for name in OURS if name.startswith("comparison") == is_comparison]
        known = list(dict.fromkeys([*known, *names, *([] if is_comparison else self._earlier_drawings())]))
        old = [name for name in known if self._is_ours(name) and not self._is_model(self.path / name)]
        moves = [(self.path / name, scratch / f"old-{number}") for number, name in enumerate(old)]
        moves += [(scratch / str(number), self.path / name) for number, name in enumerate(names)]
        done = []
        try:
            for source, target in moves:
                target.parent.mkdir(exist_ok=True)
                source.replace(target)
                done.append((source, target))
        finally:
            for source, target in reversed(done) if len(done) < len(moves) else ():
                target.replace(source)
        if any(_DRAWING.fullmatch(name) for name in old):
            with suppress(OSError):  # it still holds files
                (self.path / "drawings").rmdir()

    def _earlier_drawings(self) -> list[str]:
        """Those that the last run lists. A sheet that the user saved under another name is theirs."""
        try:
            listed = json.loads((self.path / "results.json").read_bytes())["files"]
            return [name for name in listed if _DRAWING.fullmatch(name)]
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return []

    def _is_model(self, path: Path) -> bool:
        return path.exists() and self._model.exists() and path.samefile(self._model)

    def _is_ours(self, name: str) -> bool:
        path, sign = self.path / name, OURS.get(name, b"ifc-bridge")
        try:
            if name == "results.json":  # also where a crash has emptied it, or an editor has saved it as UTF-16
                text = path.read_bytes().replace(b"\0", b"")
                return sign in text or not text.strip() or bool(_CUT_SHORT.fullmatch(text[:200]))
            if path.suffix != ".xlsx":
                return sign in path.read_bytes()
            with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
                return sign in properties.read(100_000)
        except (OSError, KeyError, zipfile.BadZipFile):
            return False
