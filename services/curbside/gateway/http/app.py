"""Puts the routes behind the gateway's access rules."""

from collections.abc import Callable
from functools import cache
from typing import Any, Final, NamedTuple
from urllib.parse import parse_qsl, unquote

import msgspec
from litestar import Litestar, Request, Response, websocket
from litestar.handlers import HTTPRouteHandler, WebsocketRouteHandler
from litestar.response.base import ASGIResponse
from litestar.types import ASGIApp, Receive, Scope, Send

from curbside.gateway.http.calls import Api, Call, NoQuery, Route
from curbside.gateway.http.commands import COMMANDS
from curbside.gateway.http.failures import as_refusal
from curbside.gateway.http.headers import bearer_token, header, idempotency_key
from curbside.gateway.http.history import Pages
from curbside.gateway.http.openapi import openapi_document
from curbside.gateway.http.order_entry import failure
from curbside.gateway.http.queries import QUERIES, history_routes
from curbside.gateway.http.reading import MAX_BODY, Fields, read_as, read_object
from curbside.gateway.http.sockets import SOCKETS, Doorman, Session, Socket
from curbside.gateway.refusals import Refused, TooLarge

_Request = Request[Any, Any, Any]

_HEADERS: Final = [
    (b"content-type", b"application/json"),
    (b"cache-control", b"no-store"),
    (b"x-content-type-options", b"nosniff"),
]
_HEADERS_BY_STATUS: Final = {401: [(b"www-authenticate", b"Bearer")], 429: [(b"retry-after", b"1")]}


class _Reply(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes


def routes(history_pages: Pages) -> list[Route]:
    @cache
    def document() -> dict[str, Any]:
        return openapi_document(every)

    async def describe(call: Call) -> object:
        return document()

    itself = Route("GET", "/v1/openapi.json", "openapi", "This document.", describe, dict[str, Any])
    every = [*COMMANDS, *QUERIES, *history_routes(history_pages), itself]
    return every


def make_app(api: Api) -> ASGIApp:
    """Orders skip the router, which would cost them a quarter of the process's time."""
    routed = _router(api)
    direct = {route.path: route for route in COMMANDS if route.method == "POST"}

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        route = direct.get(scope["path"]) if scope.get("method") == "POST" else None
        if route is None:
            await routed(scope, receive, send)
            return
        status, headers, body = await _reply(api, route, scope, receive)
        headers = [*headers, (b"content-length", b"%d" % len(body))]
        await send({"type": "http.response.start", "status": status, "headers": headers})
        await send({"type": "http.response.body", "body": body, "more_body": False})

    return app


def _router(api: Api) -> Litestar:
    def refuse(request: _Request, error: Exception) -> Response[bytes]:
        status, headers, body = _refusal(api, error)
        named = {name.decode(): value.decode() for name, value in headers}
        named |= getattr(error, "headers", None) or {}  # the router's Allow
        return Response(body, status_code=status, headers=named)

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
    async def handle(request: _Request) -> ASGIResponse:
        status, headers, body = await _reply(api, route, request.scope, request.receive)
        named = {name.decode(): value.decode() for name, value in headers}
        return ASGIResponse(body=body, status_code=status, headers=named)

    # A desk action may also be spelt with hyphens, as on the command line.
    paths = {path.replace("}", ":path}") for path in (route.path, route.path.replace("_", "-"))}
    return HTTPRouteHandler(sorted(paths), http_method=route.method, status_code=200)(handle)


async def _reply(api: Api, route: Route, scope: Scope, receive: Receive) -> _Reply:
    try:
        principal = api.access.authenticate(bearer_token(scope))
        if route.method == "GET":
            api.access.spend_query(principal)
        is_within_rate = route.method == "GET" or api.access.draw(principal)
        query = None
        if route.query is not NoQuery or scope["query_string"]:
            parameters = dict(parse_qsl(scope["query_string"].decode("latin-1"), True))
            query = read_as(route.query, parameters, "parameter")
        body = {} if route.body is None else await _read_body(scope, receive)
        subject, key = _subject(route, scope), idempotency_key(scope)
        call = Call(api, principal, subject, query, body, key, is_within_rate)
        return _Reply(200, _HEADERS, msgspec.json.encode(await route.handle(call)))
    except Exception as error:
        return _refusal(api, error)


def _refusal(api: Api, error: Exception) -> _Reply:
    refusal = as_refusal(error, api.gateway.probe)
    headers = _HEADERS + _HEADERS_BY_STATUS.get(refusal.status, [])
    return _Reply(refusal.status, headers, msgspec.json.encode(failure(refusal)))


def _subject(route: Route, scope: Scope) -> str:
    """From the path as it was sent: the router tidies slashes, and an order's id may have some."""
    stem, has_parameter, _ = route.path.partition("{")
    return unquote(scope["raw_path"].decode()).partition(stem)[2] if has_parameter else ""


async def _read_body(scope: Scope, receive: Receive) -> Fields:
    body, more = bytearray(), True
    declared = int(header(scope, b"content-length") or 0)
    while more and max(declared, len(body)) <= MAX_BODY:
        event = await receive()
        if event["type"] != "http.request":
            raise Refused("the connection closed before the body had come")
        body += event["body"]
        more = event["more_body"]
    if max(declared, len(body)) > MAX_BODY:
        raise TooLarge(f"a body may have {MAX_BODY:,} bytes; send less at a time")
    return read_object(bytes(body))


def _socket_handler(
    doorman: Doorman, path: str, serve: Callable[[Session], Any]
) -> WebsocketRouteHandler:
    async def handle(socket: Socket) -> None:
        await doorman.admit(socket, serve)

    return websocket(path)(handle)
