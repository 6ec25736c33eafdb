"""What the gateway needs to know of the books. It is given this, so it imports no matcher."""

from typing import Protocol

from curbside_schemas.views import BookView, OrderView, RootView


class Books(Protocol):
    async def roots(self) -> list[RootView]: ...

    async def book(self, symbol: str, depth: int) -> BookView | None: ...

    async def chain(self, root: str) -> list[BookView] | None:
        """The top of every series' book, by symbol."""

    async def open_orders(self, firm: str, after: int, limit: int) -> list[OrderView]: ...
