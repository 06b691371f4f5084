"""The routes, put together behind the guard."""

from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.responses import HTMLResponse
from starlette.exceptions import HTTPException

from ifc_bridge.web import page_routes, routes
from ifc_bridge.web.guard import Guard, answer_to
from ifc_bridge.web.problems import Refusal
from ifc_bridge.web.reference import POLICY, reference
from ifc_bridge.web.service import Service
from ifc_bridge.web.shapes import Health
from ifc_bridge.web.tokens import Tokens


def application(service: Service, tokens: Tokens) -> FastAPI:
    app = FastAPI(
        title="ifc-bridge",
        version=version("ifc-bridge"),
        description="Send an IFC model, ask for its job until it ends, and fetch the files.",
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.tokens = service, tokens
    for router in (routes.public, page_routes.before_login, page_routes.after_login):
        app.include_router(router)

    @app.get("/api/health")
    def health() -> Health:
        """Answers 200 while the database can be read and the queue is served. It needs no token."""
        service.store.count("queued")
        if not service.is_alive():
            raise Refusal("defect", "the queue has stopped; start the server again")
        return Health(status="ok")

    @app.get("/api/docs", include_in_schema=False)
    def docs() -> Response:
        return HTMLResponse(reference(app.openapi()), headers={"Content-Security-Policy": POLICY})

    @app.exception_handler(HTTPException)
    def no_route(request: Request, error: HTTPException) -> Response:
        code = {404: "missing", 405: "method"}.get(error.status_code, "input")
        answer = answer_to(Refusal(code, f"{error.detail.lower()}; /api/docs lists the routes"), request)
        answer.headers.update(error.headers or {})
        return answer

    app.add_middleware(Guard, tokens=tokens)
    return app
