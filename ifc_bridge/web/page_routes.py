"""What only our own page asks for. None of it is promised, or shown in the OpenAPI document."""

from pathlib import Path
from typing import Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool

from design.model.errors import InputError
from ifc_bridge.web import form
from ifc_bridge.web.downloads import file_answer
from ifc_bridge.web.guard import in_language, owner_of
from ifc_bridge.web.orders import vet_keys
from ifc_bridge.web.problems import Refusal
from ifc_bridge.web.routes import Found, service_of, take_upload
from ifc_bridge.web.tokens import COOKIE, LOGIN_SECONDS
from ifc_bridge.web.uploads import LARGEST, chunks

STATIC = Path(__file__).with_name("static")
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml",
         ".json": "application/json", ".png": "image/png"}  # fmt: skip
before_login = APIRouter(include_in_schema=False)
after_login = APIRouter(include_in_schema=False, prefix="/api", dependencies=[Depends(owner_of)])


class Answered(BaseModel):
    answers: dict[str, str]
    lang: str = "es"


@before_login.get("/")
def page() -> Response:
    return static_file("index.html")


@before_login.get("/static/{name:path}")
def static_file(name: str) -> Response:
    files = {path.relative_to(STATIC).as_posix(): path for path in STATIC.rglob("*") if path.suffix in TYPES}
    if name not in files:
        raise Refusal("missing", "there is no such file")
    return FileResponse(files[name], media_type=TYPES[files[name].suffix])


@before_login.get("/explorer.js")
def explorer_script() -> Response:
    from ifc_bridge.documents.viewer.assets import script

    return Response(script(), media_type=TYPES[".js"])


@before_login.get("/explorer.css")
def explorer_style() -> Response:
    from ifc_bridge.documents.viewer.assets import style

    return Response(style(), media_type=TYPES[".css"])


@before_login.get("/api/session")
def session(request: Request) -> dict[str, Any]:
    rules = service_of(request).rules
    return {
        "tokens": request.app.state.tokens.required,
        "logged_in": request.state.owner is not None,
        "upload_limit": rules.upload_limit,
        "keep_days": rules.keep_seconds / 86400,
    }


@before_login.post("/api/session", status_code=204)
def log_in(request: Request, response: Response) -> None:
    """A link cannot carry a header, and a token must stay out of URLs; so downloads need a cookie."""
    tokens = request.app.state.tokens
    request.state.owner = tokens.owner(request.headers.get("authorization"), None)  # no cookie renews itself
    if owner := owner_of(request):
        secure = request.headers.get("origin", "").startswith("https:")
        response.set_cookie(
            COOKIE, tokens.cookie(owner), LOGIN_SECONDS, secure=secure, httponly=True, samesite="strict"
        )


@before_login.delete("/api/session", status_code=204)
def log_out(response: Response) -> None:
    response.delete_cookie(COOKIE, httponly=True, samesite="strict")


@after_login.get("/form")
def questions(lang: str = "es") -> dict[str, Any]:
    return form.questions(lang)


@after_login.post("/form")
async def answers(request: Request) -> dict[str, Any]:
    try:
        given = Answered.model_validate_json(await _small_body(request))
    except ValidationError:
        raise InputError('the form\'s answers must be JSON, as in {"answers": {"country": "spain"}}') from None
    return await run_in_threadpool(form.answered, given.answers, given.lang)


@after_login.post("/form/project")
async def open_project(request: Request, lang: str = "es") -> dict[str, Any]:
    raw = await _small_body(request)
    try:
        await run_in_threadpool(vet_keys, raw, "project")
    except InputError as error:
        return {"error": in_language(str(error), request), "answers": None, "language": None, "prices": None}
    return await run_in_threadpool(form.opened, raw, lang)


@after_login.post("/jobs/{id}/cancel", status_code=204)
def cancel(record: Found, request: Request) -> None:
    service_of(request).cancel(record.id)


@after_login.post("/jobs/{id}/again", status_code=202)
async def run_again(record: Found, request: Request) -> dict[str, str]:
    return {"id": await take_upload(request, record)}


@after_login.get("/jobs/{id}/project")
def project_file(record: Found, request: Request) -> Response:
    if not record.order.project:
        raise Refusal("missing", "the job has no project file")
    return file_answer(service_of(request).data.job(record.id).settings / record.order.project)


async def _small_body(request: Request) -> bytes:
    return b"".join([chunk async for chunk in chunks(request, LARGEST["project"])])
