"""What a route is, and what it is given. The server and the OpenAPI document share the routes."""

from collections.abc import Awaitable, Callable
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from curbside.gateway.access import Access, Principal
from curbside.gateway.books import Books
from curbside.gateway.http.history import History
from curbside.gateway.http.order_entry import OrderEntry
from curbside.gateway.http.reading import Fields, Kinds
from curbside.gateway.http.snapshot import FeedKeeper


class Api:
    """All that the routes work with."""

    def __init__(self, access: Access, books: Books, history: History) -> None:
        self.access = access
        self.gateway = access.gateway
        self.books = books
        self.history = history
        self.order_entry = OrderEntry(access)
        self.feed = FeedKeeper(access.gateway)


class Call(NamedTuple):
    api: Api
    principal: Principal
    subject: str  # the parameter at the end of the path, if the route has one
    query: Any
    body: Fields
    key: str | None
    is_within_rate: bool


class NoQuery(Struct):
    pass


class Takes(NamedTuple):
    """The requests that a body may be, and the one that it is if it has no `type`."""

    kinds: Kinds
    usually: str | None = None


class Route(NamedTuple):
    method: Literal["GET", "POST", "PATCH", "DELETE"]
    path: str
    name: str
    summary: str
    handle: Callable[[Call], Awaitable[object]]
    returns: object
    query: type[Struct] = NoQuery
    body: Takes | type[Struct] | None = None

    @property
    def parameter(self) -> str:
        return self.path.partition("{")[2].rstrip("}")
