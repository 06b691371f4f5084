"""The batch's own files, above the folders of its models."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from design.model.errors import InputError
from ifc_bridge.batching.pool import Row
from ifc_bridge.batching.table import as_csv, as_page
from ifc_bridge.documents.language import Language

PAGE, SHEET, DEFECTS = "summary.html", "summary.csv", "defects.txt"
DEFECTS_HEAD = "ifc-bridge: send this with your report. It may quote the models."
# How each begins, also once Excel has saved it again.
_OURS = {
    PAGE: rb'.*"generator" content="ifc-bridge"',
    SHEET: rb'\W*Modelo?"?[,;\t]"?(Verdict|Dictamen)"?[,;\t]"?Element',
    DEFECTS: DEFECTS_HEAD.encode(),
}


def write_summary(folder: Path, rows: Sequence[Row], say: Language, facts: Sequence[str]) -> list[str]:
    """Gives the names of the files. Each arrives whole, and replaces none but its own."""
    files = {PAGE: as_page(rows, say, facts), SHEET: as_csv(rows, say)}
    if defects := [
        f"{row.entry.name}\n{own.error}\n{own.details}" for row in rows if (own := row.outcome) and own.details
    ]:
        files[DEFECTS] = "\n\n".join([DEFECTS_HEAD, *defects]).encode(errors="replace")
    place = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in _OURS:
            if (place := folder / name).exists() and not _is_ours(place):
                raise InputError(
                    f"{place}: ifc-bridge did not write this file; move it, or give another folder with -o"
                )
        for name, content in files.items():
            place, scratch = folder / name, folder / f".{name}.writing"
            try:
                scratch.write_bytes(content)
                scratch.replace(place)
            finally:
                scratch.unlink(missing_ok=True)
    except OSError as error:
        cure = "close any program that has it open, or give another folder with -o"
        raise InputError(f"{place}: it cannot be written ({error.strerror}); {cure}") from None
    if not defects:
        with suppress(OSError):
            (folder / DEFECTS).unlink()
    return list(files)


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(300).replace(b"\0", b"")
    return not head or bool(re.match(_OURS[path.name], head, re.DOTALL))
