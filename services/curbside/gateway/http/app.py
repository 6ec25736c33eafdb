"""Puts the routes behind the gateway's access rules."""

from collections.abc import Callable
from functools import cache
from typing import Any, Final
from urllib.parse import unquote

import msgspec
from litestar import Litestar, Request, Response, websocket
from litestar.handlers import HTTPRouteHandler, WebsocketRouteHandler
from litestar.response.base import ASGIResponse

from curbside.gateway.http.calls import Api, Call, NoQuery, Route
from curbside.gateway.http.commands import COMMANDS
from curbside.gateway.http.entry import failure
from curbside.gateway.http.failures import as_refusal
from curbside.gateway.http.headers import bearer_token, header, idempotency_key
from curbside.gateway.http.history import Pages
from curbside.gateway.http.openapi import openapi_document
from curbside.gateway.http.queries import QUERIES, history_routes
from curbside.gateway.http.reading import MAX_BODY, Fields, read_as, read_object
from curbside.gateway.http.sockets import SOCKETS, Doorman, Session, Socket
from curbside.gateway.refusals import Refused, TooLarge

_Request = Request[Any, Any, Any]

_JSON: Final = "application/json"
_HEADERS: Final = {"cache-control": "no-store", "x-content-type-options": "nosniff"}
_HEADERS_BY_STATUS: Final = {401: {"www-authenticate": "Bearer"}, 429: {"retry-after": "1"}}


def routes(history_pages: Pages) -> list[Route]:
    @cache
    def document() -> dict[str, Any]:
        return openapi_document(every)

    async def describe(call: Call) -> object:
        return document()

    itself = Route("GET", "/v1/openapi.json", "openapi", "This document.", describe, dict[str, Any])
    every = [*COMMANDS, *QUERIES, *history_routes(history_pages), itself]
    return every


def make_app(api: Api) -> Litestar:
    def refuse(request: _Request, error: Exception) -> Response[object]:
        refusal = as_refusal(error, api.gateway.probe)
        headers = _HEADERS | _HEADERS_BY_STATUS.get(refusal.status, {})
        headers |= getattr(error, "headers", None) or {}  # the router's Allow
        return Response(failure(refusal), status_code=refusal.status, headers=headers)

    doorman = Doorman(api)
    return Litestar(
        [
            *(_http_handler(api, route) for route in routes(api.history.pages)),
            *(_socket_handler(doorman, path, serve) for path, serve in SOCKETS.items()),
        ],
        exception_handlers={Exception: refuse},
        openapi_config=None,  # it cannot see into derived types, and its pages load from a CDN
        logging_config=None,
        debug=False,  # whatever the environment says
    )


def _http_handler(api: Api, route: Route) -> HTTPRouteHandler:
    access, reads = api.access, route.method == "GET"
    spend = access.spend_query if reads else access.spend
    stem = route.path.partition("{")[0]

    async def handle(request: _Request) -> ASGIResponse:
        scope = request.scope
        principal = access.authenticate(bearer_token(scope))
        spend(principal)
        query = None
        if route.query is not NoQuery or scope["query_string"]:
            query = read_as(route.query, dict(request.query_params), "parameter")
        # The router tidies slashes, and an order's id may have some.
        subject = unquote(scope["raw_path"].decode()).partition(stem)[2] if route.parameter else ""
        body = {} if route.body is None else await _read_body(request)
        call = Call(api, principal, subject, query, body, idempotency_key(scope))
        answer = msgspec.json.encode(await route.handle(call))
        return ASGIResponse(body=answer, media_type=_JSON, headers=_HEADERS)

    paths = sorted({each.replace("}", ":path}") for each in (route.path, _hyphenated(route.path))})
    return HTTPRouteHandler(paths, http_method=route.method, status_code=200)(handle)


def _hyphenated(path: str) -> str:
    """A desk action may also be spelt as on the command line."""
    return path.replace("_", "-")


async def _read_body(request: _Request) -> Fields:
    body, more = b"", True
    declared = int(header(request.scope, b"content-length") or 0)
    while more and max(declared, len(body)) <= MAX_BODY:
        event = await request.receive()
        if event["type"] != "http.request":
            raise Refused("the connection closed before the body had come")
        body, more = body + event["body"], event["more_body"]
    if max(declared, len(body)) > MAX_BODY:
        raise TooLarge(f"a body may have {MAX_BODY:,} bytes; send less at a time")
    return read_object(body)


def _socket_handler(
    doorman: Doorman, path: str, serve: Callable[[Session], Any]
) -> WebsocketRouteHandler:
    async def handle(socket: Socket) -> None:
        await doorman.admit(socket, serve)

    return websocket(path)(handle)
