"""What the API needs of history. It is given this, so it imports no database driver."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Protocol

from msgspec import Meta, Struct

from curbside_schemas.values import Name

# By the name of a table, the type of a page of it.
Pages = Mapping[str, object]


class HistoryQuery(Struct, kw_only=True):
    symbol: Name | None = None
    root: Name | None = None
    trade_date: date | None = None
    after: Annotated[str, Meta(description="The `next` of the page before")] | None = None
    limit: Annotated[int, Meta(ge=1, le=1000)] = 100
    newest_first: bool = False


class FirmHistoryQuery(HistoryQuery, kw_only=True):
    firm: Annotated[Name, Meta(description="For the desk; a firm sees its own")] | None = None


class OrderHistoryQuery(FirmHistoryQuery, kw_only=True):
    id: Name | None = None
    state: Annotated[Name, Meta(description="live, filled or cancelled")] | None = None


class History(Protocol):
    @property
    def pages(self) -> Pages: ...

    async def page(self, table: str, query: HistoryQuery) -> object:
        """Raises `Refused`. The query of a firm's table names the firm, checked already."""
