"""What the API takes and gives, as its OpenAPI document shows it."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from ifc_bridge import api
from ifc_bridge.jobs import STAGES
from ifc_bridge.results import Verdict
from ifc_bridge.web.orders import CHOICES
from ifc_bridge.web.problems import STATUS
from ifc_bridge.web.store import State


class Accepted(BaseModel):
    id: str


class Progress(BaseModel):
    stage: str = Field(description=f"In order: {', '.join(STAGES)}.")
    done: int = Field(description="Elements done in this stage.")
    total: int = Field(description="Elements to do in it; 0 where unknown.")


class Inputs(BaseModel):
    model: str
    more: list[str]
    project: str | None
    prices: str | None


class Options(BaseModel):
    codes: list[str]
    units: str | None
    bars: str | None
    ignore_stored: bool
    physical: bool


class File(BaseModel):
    name: str
    size: int = Field(description="In bytes.")


class Job(BaseModel):
    id: str
    name: str = Field(description="Of the model's file.")
    mode: Literal["check", "design"]
    lang: str | None
    inputs: Inputs = Field(description="The names of the uploaded files.")
    options: Options
    state: State = Field(description="`done` says that there is a verdict, not that the structure passes.")
    created: datetime
    finished: datetime | None
    expires: datetime | None = Field(description="When the job and its files are removed.")
    ahead: int | None = Field(description="While queued, how many wait before it.")
    progress: Progress | None = Field(description="While running.")
    verdict: Verdict | None = Field(description="When done.")
    error: str | None = Field(description="When failed: what happened, and the cure.")
    code: str | None = Field(
        description="When failed: input, time, memory, crash, defect, machine, cluster, cancelled or interrupted."
    )
    files: list[File] = Field(description="When done. A list of jobs leaves it empty.")


class Jobs(BaseModel):
    jobs: list[Job]


class Health(BaseModel):
    status: Literal["ok"]


class Problem(BaseModel):
    error: str = Field(description="What is wrong, and the cure.")
    code: str = Field(description=f"One of: {', '.join(STATUS)}.")


_MEANINGS = {
    "input": "A field or the project file is wrong.",
    "token": "The server needs a token.",
    "missing": "There is no such job or file, or it is another token's.",
    "too-large": "The upload is over the limit.",
    "queue-full": "The queue is full; see Retry-After.",
    "disk-full": "The server's disk is full.",
}


def refusals(*codes: str) -> dict[int | str, dict[str, Any]]:
    own: dict[int | str, dict[str, Any]] = {
        STATUS[code]: {"description": _MEANINGS[code]} for code in ("token", *codes)
    }
    # With a 4XX, FastAPI documents no 422, which is never sent.
    own["4XX"] = {"description": "Any other refusal."}
    return {status: own[status] | {"model": Problem} for status in sorted(own, key=str)}


_FILE, _TEXT = {"type": "string", "format": "binary"}, {"type": "string"}
_FORM: dict[str, tuple[dict[str, Any], str]] = {
    "model": (_FILE, "The IFC, which may be zipped."),
    "more": ({"type": "array", "items": _FILE}, "Further IFC files: the architect's model, or bars."),
    "project": (_FILE, "The project file."),
    "prices": (_FILE, "A price list. It stands for the one that the project file names."),
    "mode": (_TEXT, "By default, check."),
    "code": ({"type": "array", "items": _TEXT}, "The id of a code, such as cirsoc-201-05."),
    "lang": (_TEXT, "Of the documents."),
    "units": (_TEXT, "Of the documents."),
    "outputs": (_TEXT, f"With commas between, of: {', '.join(api.OUTPUTS)}. By default, all of them."),
    "bars": (_TEXT, "Which to check, where the files hold both yours and ours."),
    "ignore_stored": (_TEXT, "Skip the settings that are stored in the model."),
    "physical": (_TEXT, "Read the physical elements, even if the file has an analysis model."),
}
# The route reads its own body, to stream it, so FastAPI cannot tell what it holds.
UPLOAD = {
    "required": True,
    "content": {
        "multipart/form-data": {
            "schema": {
                "type": "object",
                "required": ["model"],
                "properties": {
                    name: {**kind, "description": text, **({"enum": list(CHOICES[name])} if name in CHOICES else {})}
                    for name, (kind, text) in _FORM.items()
                },
            }
        }
    },
}
