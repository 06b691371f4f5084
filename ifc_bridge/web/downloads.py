"""A job's files as answers. They hold a stranger's text, so none gets the service's authority in a browser."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.responses import FileResponse, StreamingResponse

# Without allow-same-origin the report has an origin of its own: its script draws, and can ask nothing of anybody.
REPORT_POLICY = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data: blob:; font-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
FILE_POLICY = "sandbox allow-downloads; default-src 'none'; frame-ancestors 'none'"
# Not `mimetypes`: on Windows it believes the registry.
TYPES = {
    ".html": "text/html; charset=utf-8",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".ifc": "application/x-step",
    ".glb": "model/gltf-binary",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
CHUNK = 1 << 18


def file_answer(path: Path) -> FileResponse:
    is_report = path.suffix == ".html"
    return FileResponse(
        path,
        headers={"Content-Security-Policy": REPORT_POLICY if is_report else FILE_POLICY},
        media_type=TYPES.get(path.suffix, "application/octet-stream"),
        filename=path.name,
        stat_result=path.stat(),
        content_disposition_type="inline" if is_report else "attachment",
    )


def zip_answer(files: Mapping[str, Path], name: str) -> StreamingResponse:
    disposition = f"attachment; filename=\"results.zip\"; filename*=utf-8''{quote(name, safe='')}"
    headers = {"Content-Disposition": disposition, "Content-Security-Policy": FILE_POLICY}
    return StreamingResponse(_zipped(files), media_type="application/zip", headers=headers)


class _Pipe(io.RawIOBase):
    """It cannot seek, so `zipfile` writes straight on, and the archive needs neither memory nor disk."""

    def __init__(self) -> None:
        self._held = bytearray()

    def write(self, data: Any) -> int:
        self._held += data
        return len(data)

    def drained(self) -> bytes:
        held, self._held = self._held, bytearray()
        return bytes(held)


def _zipped(files: Mapping[str, Path]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for name, path in files.items():
            entry = zipfile.ZipInfo.from_file(path, name, strict_timestamps=False)
            entry.compress_type = zipfile.ZIP_DEFLATED
            with path.open("rb") as source, archive.open(entry, "w") as target:
                while chunk := source.read(CHUNK):
                    target.write(chunk)
                    yield pipe.drained()
    yield pipe.drained()
