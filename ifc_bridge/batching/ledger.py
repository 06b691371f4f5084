"""Whether the results in a model's folder are still those that its task would give."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from design.model.errors import InputError
from ifc_bridge import api
from ifc_bridge.jobs import Outcome, Task
from ifc_bridge.jobs.parcel import EARLIER, parcel_of

RECORD = ".batch.json"


class Record(BaseModel):
    fingerprint: str
    outcome: Outcome
    files: dict[str, str]  # each one's digest, so that a file that is lost or replaced is written again


def fingerprint(task: Task, program: str) -> str | None:
    """Of contents, since copying and unzipping give files any date. None where a file cannot be read."""
    try:
        parcel = parcel_of(task)
        files = {place: _digest(path) for place, path in parcel.files.items() if place != EARLIER}
    except (InputError, OSError):
        return None
    order = parcel.order | {"outputs": api.files_of(task.outputs, task.mode)}
    return hashlib.sha256(json.dumps([program, order, files], sort_keys=True).encode()).hexdigest()


def recall(folder: Path, fingerprint: str) -> Outcome | None:
    with suppress(OSError, ValidationError):
        record = Record.model_validate_json((folder / RECORD).read_bytes())
        if record.fingerprint == fingerprint and record.files == _digests(folder, record.outcome):
            return record.outcome
    return None


def remember(folder: Path, fingerprint: str, outcome: Outcome) -> None:
    with suppress(OSError):  # the model will only run again
        record = Record(fingerprint=fingerprint, outcome=outcome, files=_digests(folder, outcome))
        (folder / RECORD).write_text(record.model_dump_json(), encoding="utf-8")


def _digests(folder: Path, outcome: Outcome) -> dict[str, str]:
    return {name: _digest(folder / name) for name in outcome.files}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
