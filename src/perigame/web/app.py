"""The explorer's routes."""

from collections.abc import Awaitable, Callable
from functools import partial
from importlib.resources import files
from pathlib import PurePosixPath
from string import Template
from typing import Any

from fastapi import FastAPI, Request
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse, JSONResponse, Response

from perigame.errors import InputError, MissingExtraError
from perigame.files.documents import parse_document, validate
from perigame.files.outlines.outline import ChoiceError
from perigame.files.outlines.site import Site
from perigame.files.scenarios import scenario_to_dict
from perigame.files.text import decode, printable
from perigame.play.attacks import ATTACKS
from perigame.play.defenses import DEFENSES
from perigame.scenario import Scenario
from perigame.viz.markup import palette_css, script_json
from perigame.web import limits
from perigame.web.analysis import Edit, analyse
from perigame.web.compiling import compiler_watch
from perigame.web.gallery import gallery
from perigame.web.guards import Guards, read_body
from perigame.web.heat import HeatRequest, heat
from perigame.web.opening import describe, open_file
from perigame.web.places import recall
from perigame.web.planning import PlanRequest, make_plan
from perigame.web.playing import PlayRequest, play
from perigame.web.steering import Steering
from perigame.web.worker import Worker

MAX_CHOICES = 1_000  # Of the outlines in one file.
_MEDIA = {".js": "text/javascript", ".css": "text/css"}

Answer = Callable[[Any], dict[str, Any]]


def create_app(
    scenario: Scenario | None = None, site: Site | None = None, host: str = "127.0.0.1"
) -> FastAPI:
    """An explorer that opens on `scenario`, for a server that listens on `host`."""
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.add_middleware(Guards, host=host)
    for kind in (InputError, MissingExtraError, HTTPException):
        app.add_exception_handler(kind, _refuse)
    page, assets, compiler = _page(scenario, site), _assets(), compiler_watch()

    @app.get("/")
    async def index() -> Response:
        return HTMLResponse(page)

    @app.get("/static/{name:path}")
    async def static(name: str) -> Response:
        if name not in assets:
            raise HTTPException(404)
        return Response(assets[name], media_type=_MEDIA[PurePosixPath(name).suffix])

    @app.get("/api/status")
    async def status() -> Response:
        return JSONResponse({"compiling": compiler.busy})

    @app.post("/api/open")
    async def open_upload(request: Request) -> Response:
        data = await read_body(request, "application/octet-stream", limits.MAX_FILE_BYTES)
        name, feature = request.query_params.get("name", ""), request.query_params.get("feature")
        return JSONResponse(await run_in_threadpool(open_file, data, name, feature))

    answers: dict[str, Answer] = {
        "solve": lambda data: analyse(validate(Edit, data)),
        "heat": lambda data: heat(validate(HeatRequest, data)),
        "play": lambda data: play(validate(PlayRequest, data)),
        "steer": Steering().answer,
        "plan": partial(_plan, Worker()),
    }
    for name, answer in answers.items():
        app.post(f"/api/{name}")(_json_route(answer))
    return app


def _plan(worker: Worker, data: Any) -> dict[str, Any]:
    request = validate(PlanRequest, data)
    place = None if request.site is None else recall(request.site)
    return dict(worker.call(make_plan, request, place))


def _json_route(answer: Answer) -> Callable[[Request], Awaitable[Response]]:
    def respond(body: bytes) -> Response:
        return JSONResponse(answer(parse_document(decode(body, "request.json"), "request.json")))

    async def route(request: Request) -> Response:
        body = await read_body(request, "application/json", limits.MAX_REQUEST_BYTES)
        return await run_in_threadpool(partial(respond, body))

    return route


async def _refuse(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    body: dict[str, Any] = {"error": "\n".join(map(printable, str(error).split("\n")))}
    if isinstance(error, ChoiceError):
        body["choices"] = list(error.names[:MAX_CHOICES])
    return JSONResponse(body, 422)


def _page(scenario: Scenario | None, site: Site | None) -> str:
    if scenario is not None:
        limits.check_size(scenario)
    start = {
        "scenario": None if scenario is None else scenario_to_dict(scenario),
        "site": describe(site),
        "gallery": gallery(),
        "defenses": list(DEFENSES),
        "attacks": list(ATTACKS),
        "max_file_bytes": limits.MAX_FILE_BYTES,
    }
    template = (files("perigame.web") / "static" / "index.html").read_text(encoding="utf-8")
    return Template(template).substitute(start=script_json(start))


def _assets() -> dict[str, bytes]:
    """Every file that is served, read once. A request picks a key, and so never names a path."""
    return {"viz/palette.css": palette_css().encode()} | {
        f"{package}/{file.name}": file.read_bytes()
        for package in ("viz", "web")
        for file in (files(f"perigame.{package}") / "static").iterdir()
        if PurePosixPath(file.name).suffix in _MEDIA
    }
