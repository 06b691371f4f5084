"""A multipart request, written to the job's folder as it arrives."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator
from pathlib import Path
from typing import BinaryIO

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request

from design.model.errors import InputError
from ifc_bridge.web.data import JobFolder, safe_name
from ifc_bridge.web.problems import Refusal

MODEL_SUFFIXES = (".ifc", ".ifczip", ".zip")
FILES = {"model": MODEL_SUFFIXES, "more": MODEL_SUFFIXES, "project": (".toml",), "prices": (".csv", ".xlsx", ".txt")}
FIELDS = ("mode", "code", "lang", "units", "outputs", "bars", "ignore_stored", "physical")
REPEATABLE, MOST_REPEATS = ("more", "code"), 10
LARGEST = {"project": 1_000_000, "prices": 10_000_000} | dict.fromkeys(FIELDS, 200)
SILENCE_SECONDS = 60.0  # an upload holds a place in the queue
_HOW = "send multipart/form-data, with the IFC as the file `model`"


def announced_size(request: Request, limit: int) -> int:
    """Zero where the client does not say."""
    size = int(request.headers.get("content-length", 0))
    if size > limit:
        raise _too_large(limit)
    return size


async def chunks(request: Request, limit: int) -> AsyncIterator[bytes]:
    stream, size = request.stream(), 0
    while True:
        try:
            async with asyncio.timeout(SILENCE_SECONDS):
                chunk = await anext(stream, None)
        except TimeoutError:
            raise Refusal("stalled", f"nothing arrived for {SILENCE_SECONDS:g} s; send it again") from None
        if chunk is None:
            return
        if (size := size + len(chunk)) > limit:
            raise _too_large(limit)
        yield chunk


def _too_large(limit: int) -> Refusal:
    cure = "zip the IFC, export the structure alone, or start the server with a larger --upload-limit"
    return Refusal("too-large", f"the upload is over the limit of {limit / 1e6:g} MB; {cure}")


class Upload:
    """`values` holds each field's texts, and each file's name on the disk."""

    def __init__(self, folder: JobFolder) -> None:
        self.values: dict[str, list[str]] = defaultdict(list)
        self._folder, self._whole, self._parts = folder, False, 0
        self._file: BinaryIO | None = None
        self._begin()

    async def receive(self, request: Request, limit: int) -> None:
        kind, options = parse_options_header(request.headers.get("content-type"))
        if kind.lower() != b"multipart/form-data" or not options.get(b"boundary"):
            raise InputError(f"the request holds no file; {_HOW}")
        try:
            parser = MultipartParser(
                options[b"boundary"],
                {
                    "on_part_begin": self._begin,
                    "on_header_field": lambda data, start, end: self._header.extend(data[start:end]),
                    "on_header_value": lambda data, start, end: self._value.extend(data[start:end]),
                    "on_header_end": self._end_header,
                    "on_headers_finished": self._open,
                    "on_part_data": self._write,
                    "on_part_end": self._close,
                    "on_end": lambda: setattr(self, "_whole", True),
                },
            )
            async for chunk in chunks(request, limit):
                await run_in_threadpool(parser.write, chunk)
        except FormParserError:
            raise InputError(f"the request is malformed; {_HOW}") from None
        finally:
            if self._file:
                self._file.close()
        if not self._whole:
            raise InputError("the upload was cut short; send it again")

    def _begin(self) -> None:
        self._header, self._value, self._text = bytearray(), bytearray(), bytearray()
        self._disposition, self._field, self._size = b"", "", 0

    def _end_header(self) -> None:
        if self._header.lower() == b"content-disposition":
            self._disposition = bytes(self._value)
        self._header, self._value = bytearray(), bytearray()

    def _open(self) -> None:
        options = parse_options_header(self._disposition)[1]
        field, name = _decoded(options.get(b"name", b"")), _decoded(options.get(b"filename", b""))
        if field not in (*FILES, *FIELDS):
            raise InputError(f"the field {field[:40]!r} is not known; use: {', '.join((*FILES, *FIELDS))}")
        self._field, self._parts = field, self._parts + 1
        if self._parts > 100:
            raise InputError("the request has over 100 fields; send each once")
        if field in FILES and name:
            path = self._path(field, safe_name(name, FILES[field]))
            self._keep(path.name)
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("xb")

    def _path(self, field: str, name: str) -> Path:
        if field in ("project", "prices"):
            return self._folder.settings / name
        return self._folder.model(0 if field == "model" else len(self.values["more"]) + 1, name)

    def _write(self, data: bytes, start: int, end: int) -> None:
        self._size += end - start
        if self._size and self._field in FILES and not self._file:
            raise InputError(f"{self._field}: this must be a file with a name, as in curl -F {self._field}=@FILE")
        if self._size > (largest := LARGEST.get(self._field, self._size)):
            raise Refusal(
                "too-large", f"{self._field}: this is over the limit of {largest} bytes; is it the right one?"
            )
        if self._file:
            self._file.write(data[start:end])
        else:
            self._text.extend(data[start:end])

    def _close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()
        elif text := _decoded(bytes(self._text)).strip():  # a form sends its empty fields too
            self._keep(text)

    def _keep(self, value: str) -> None:
        most = MOST_REPEATS if self._field in REPEATABLE else 1
        if len(self.values[self._field]) >= most:
            raise InputError(f"{self._field}: this is given too often; give at most {most}")
        self.values[self._field].append(value)


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:  # Windows' own tools send the ANSI code page
        return raw.decode("cp1252", errors="replace")
