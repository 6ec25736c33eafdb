"""Serves the console's files. They hold no data, so they need no token."""

from collections.abc import Iterator
from importlib import resources
from importlib.resources.abc import Traversable
from typing import Final, NamedTuple

from litestar.types import ASGIApp, Receive, Scope, Send

_CONTENT_TYPES: Final = {
    "html": b"text/html; charset=utf-8",
    "css": b"text/css; charset=utf-8",
    "js": b"text/javascript; charset=utf-8",
    "svg": b"image/svg+xml",
}
_POLICY: Final = (
    b"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    b"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    b"require-trusted-types-for 'script'; trusted-types 'none'"  # no string can become markup
)


class _File(NamedTuple):
    headers: list[tuple[bytes, bytes]]
    body: bytes


def with_console(api: ASGIApp) -> ASGIApp:
    """The files are read once, so no request's path ever reaches the file system."""
    files = dict(_files(resources.files("curbside.gateway.console") / "static", "/console"))
    files["/"] = files.pop("/console/index.html")

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        file = files.get(scope["path"]) if scope.get("method") in ("GET", "HEAD") else None
        if file is None:
            await api(scope, receive, send)
            return
        await send({"type": "http.response.start", "status": 200, "headers": file.headers})
        await send({"type": "http.response.body", "body": file.body, "more_body": False})

    return app


def _files(folder: Traversable, path: str) -> Iterator[tuple[str, _File]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _files(entry, f"{path}/{entry.name}")
        elif content_type := _CONTENT_TYPES.get(entry.name.rpartition(".")[2]):
            body = entry.read_bytes()
            headers = [
                (b"content-type", content_type),
                (b"content-length", b"%d" % len(body)),
                (b"content-security-policy", _POLICY),
                (b"x-content-type-options", b"nosniff"),
                (b"referrer-policy", b"no-referrer"),
                (b"cache-control", b"no-cache"),
            ]
            yield f"{path}/{entry.name}", _File(headers, body)
