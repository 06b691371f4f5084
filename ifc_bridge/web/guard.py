"""What every request passes: Host and Origin, the token, safe headers, and one shape for all refusals."""

import ipaddress
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from design.model.errors import InputError
from ifc_bridge.web.log import log, log_defect
from ifc_bridge.web.problems import DISK_FULL, Refusal, is_disk_full
from ifc_bridge.web.tokens import COOKIE, Tokens

SAFE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([^:\[\]]+))(?::[0-9]{1,5})?")
_PROXIED = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_METHODS = ("GET", "HEAD", "POST", "DELETE", "PUT", "PATCH", "OPTIONS")


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def owner_of(request: Request) -> str:
    if request.state.owner is None:
        raise Refusal("token", "this server needs a token; send it in the header `Authorization: Bearer TOKEN`")
    return str(request.state.owner)


def in_language(text: str, request: Request) -> str:
    """Programs get the message of the command line. The page asks with ?lang= for one in plain words."""
    from ifc_bridge.web.refusals import explained

    lang = request.query_params.get("lang")
    return explained(text, lang) if lang in ("es", "en") else text


def answer_to(refusal: Refusal, request: Request) -> JSONResponse:
    text = str(refusal).encode(errors="replace").decode()
    headers = {"token": {"WWW-Authenticate": "Bearer"}, "queue-full": {"Retry-After": "30"}}.get(refusal.code)
    error = in_language(text, request) if refusal.code == "input" else text
    return JSONResponse({"error": error, "code": refusal.code}, refusal.status, headers)


class Guard:
    def __init__(self, app: ASGIApp, tokens: Tokens) -> None:
        self._app, self._tokens = app, tokens

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, status = Request(scope), 0

        async def send_safely(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                for name, value in SAFE_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            self._refuse_foreign(request.headers)
            request.state.owner = self._tokens.owner(request.headers.get("authorization"), request.cookies.get(COOKIE))
            await self._app(scope, receive, send_safely)
        except ClientDisconnect:
            log.info("%s: the client left", _described(scope))
            await answer_to(Refusal("stalled", "the upload was cut short"), request)(scope, receive, send)
        except Exception as error:
            refusal = _refusal_for(error, scope)
            if not status:
                await answer_to(refusal, request)(scope, receive, send_safely)
        # The page polls, and has its form judged at every change.
        if status >= 400 or (status and scope["method"] != "GET" and not scope["path"].startswith("/api/form")):
            log.info("%s %d", _described(scope), status)

    def _refuse_foreign(self, headers: Headers) -> None:
        """Any site that the user visits can send requests here, also under a name of its own that it points at us."""
        host = headers.get("host", "").lower()
        if not self._tokens.required:
            if not (parts := _HOST.fullmatch(host)) or not is_loopback(parts[1] or parts[2]):
                raise Refusal("foreign", "without --tokens, this server answers only as 127.0.0.1 or localhost")
            if any(name in headers for name in _PROXIED):
                raise Refusal("foreign", "without --tokens, this server does not answer through a proxy")
        if (origin := headers.get("origin")) is not None and origin.lower() not in (
            f"http://{host}",
            f"https://{host}",
        ):
            raise Refusal(
                "foreign", "pages of other sites may not use this server; a proxy must pass the Host header on"
            )


def _refusal_for(error: Exception, scope: Scope) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, InputError):
        return Refusal("input", str(error))
    if isinstance(error, FileNotFoundError) and "id" in scope.get("path_params", ()):
        return Refusal("missing", "the job has just been removed, or its files are gone from the server")
    if is_disk_full(error):
        return Refusal("disk-full", DISK_FULL)
    log_defect(_described(scope), error)
    return Refusal("defect", "this is a defect of the program, not of your input; please report it")


def _described(scope: Scope) -> str:
    """By the route's pattern: the path itself is the client's text."""
    method = scope["method"] if scope["method"] in _METHODS else "-"
    return f"{method} {getattr(scope.get('route'), 'path', '-')}"
