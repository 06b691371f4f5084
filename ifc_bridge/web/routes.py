"""The public API. What is here is promised to users' scripts."""

import shutil
from datetime import UTC, datetime
from pathlib import PurePath
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.security import HTTPBearer
from starlette.concurrency import run_in_threadpool

from design.model.errors import InputError
from ifc_bridge.web import shapes
from ifc_bridge.web.downloads import file_answer, zip_answer
from ifc_bridge.web.guard import in_language, owner_of
from ifc_bridge.web.orders import order_from
from ifc_bridge.web.problems import Refusal
from ifc_bridge.web.service import Service
from ifc_bridge.web.shapes import refusals
from ifc_bridge.web.store import Record
from ifc_bridge.web.uploads import Upload, announced_size

_BEARER = HTTPBearer(auto_error=False, scheme_name="token", description="Where the server was started with --tokens.")
public = APIRouter(prefix="/api/jobs", dependencies=[Depends(_BEARER), Depends(owner_of)])


def service_of(request: Request) -> Service:
    return request.app.state.service


def _record(request: Request, id: str) -> Record:
    """Another token's job is answered exactly as one that never was."""
    if (record := service_of(request).store.get(id, owner_of(request))) is None:
        raise Refusal("missing", "there is no such job; it may have been deleted, or have expired")
    return record


Found = Annotated[Record, Depends(_record)]


@public.post(
    "",
    status_code=202,
    responses=refusals("input", "too-large", "queue-full", "disk-full"),
    openapi_extra={"requestBody": shapes.UPLOAD},
)
async def submit_job(request: Request, response: Response) -> shapes.Accepted:
    """Queue a check or a design. The job is on the disk when the answer comes."""
    job = await take_upload(request)
    response.headers["Location"] = f"/api/jobs/{job}"
    return shapes.Accepted(id=job)


@public.get("", responses=refusals())
def list_jobs(request: Request) -> shapes.Jobs:
    """Your jobs, the newest first."""
    return shapes.Jobs(jobs=[_job(record, request) for record in service_of(request).store.of_owner(owner_of(request))])


@public.get("/{id}", responses=refusals("missing"))
def get_job(record: Found, request: Request) -> shapes.Job:
    """Ask until `state` is `done` or `failed`."""
    job = _job(record, request)
    if record.state == "done":
        files = service_of(request).data.job(record.id).files()
        job.files = [shapes.File(name=name, size=path.stat().st_size) for name, path in files.items()]
    return job


@public.get("/{id}/files/{name:path}", responses=refusals("missing"), response_class=Response)
def get_file(record: Found, name: str, request: Request) -> Response:
    """One of the job's `files`, such as `results.json`."""
    files = service_of(request).data.job(_done(record).id).files()
    if name not in files:
        raise Refusal("missing", f"the job has no such file; it has: {', '.join(files)}")
    return file_answer(files[name])


@public.get("/{id}/files.zip", responses=refusals("missing"), response_class=Response)
def get_all_files(record: Found, request: Request) -> Response:
    """All of the job's `files`, as one zip."""
    files = service_of(request).data.job(_done(record).id).files()
    return zip_answer(files, f"{PurePath(record.order.model).stem}-results.zip")


@public.delete("/{id}", status_code=204, responses=refusals("missing"))
def delete_job(record: Found, request: Request) -> None:
    """Stop the job if it runs, and remove it with all its files."""
    service_of(request).remove(record.id)


async def take_upload(request: Request, earlier: Record | None = None) -> str:
    """The id of the new job. It has the models of `earlier`, if that is given."""
    service, owner = service_of(request), owner_of(request)
    limit = service.rules.upload_limit
    with service.admitting(announced_size(request, limit)) as job:
        upload = Upload(service.data.job(job))
        await upload.receive(request, limit)

        def submit() -> None:
            if earlier:
                _copy_models(service, earlier, job, upload)
            service.submit(job, owner, order_from(upload.values, service.data.job(job)))

        await run_in_threadpool(submit)
    return job


def _copy_models(service: Service, earlier: Record, job: str, upload: Upload) -> None:
    if upload.values["model"] or upload.values["more"]:
        raise InputError("model: a job that runs again keeps its models; send none, or start a new job")
    for number, name in enumerate((earlier.order.model, *earlier.order.more)):
        source, target = (service.data.job(own).model(number, name) for own in (earlier.id, job))
        target.parent.mkdir(parents=True)
        shutil.copyfile(source, target)
    upload.values |= {"model": [earlier.order.model], "more": earlier.order.more}


def _done(record: Record) -> Record:
    if record.state != "done":
        raise Refusal("missing", f"the job has no files: its state is {record.state}")
    return record


def _job(record: Record, request: Request) -> shapes.Job:
    service, order, error = service_of(request), record.order, record.error
    progress = None
    if record.state == "running" and (running := service.running.get(record.id)):
        stage, done, total = running.progress
        progress = shapes.Progress(stage=stage, done=done, total=total)
    if error and record.code == "input":
        error = in_language(error, request)
    elif request.query_params.get("lang") == "es":
        error = record.error_es
    return shapes.Job(
        id=record.id,
        name=order.model,
        mode=order.mode,
        lang=order.lang,
        inputs=shapes.Inputs(**order.model_dump()),
        options=shapes.Options(**order.model_dump()),
        state=record.state,
        created=_moment(record.created),
        finished=_moment(record.finished) if record.finished else None,
        expires=_moment(record.finished + service.rules.keep_seconds) if record.finished else None,
        ahead=service.store.count("queued", before=record.number) if record.state == "queued" else None,
        progress=progress,
        verdict=record.verdict,
        error=error,
        code=record.code,
        files=[],
    )


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(int(seconds), UTC)
