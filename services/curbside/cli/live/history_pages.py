"""History, in the shape that the gateway's API asks for it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Final

import msgspec
import structlog

from curbside.errors import CurbsideError, InputError
from curbside.gateway.http.history import HistoryQuery, Pages
from curbside.gateway.refusals import NotFound, Refused, Unavailable
from curbside.history import results
from curbside.history.queries import HistoryQueries, Query

PAGES: Final[Pages] = {
    "orders": results.Page[results.OrderRecord],
    "fills": results.Page[results.FillRecord],
    "trades": results.Page[results.TradeRecord],
    "halts": results.Page[results.HaltRecord],
    "sessions": results.Page[results.SessionRecord],
    "summaries": results.Page[results.SummaryRecord],
}


class HistoryPages:
    pages = PAGES

    def __init__(self, queries: HistoryQueries | None) -> None:
        self._queries = queries

    async def page(self, table: str, query: HistoryQuery) -> object:
        if self._queries is None:
            raise NotFound("this gateway has no history; start it with --database")
        filters = msgspec.structs.asdict(query)
        common = Query(**{name: filters.pop(name) for name in HistoryQuery.__struct_fields__})
        try:
            return await getattr(self._queries, table)(query=common, **filters)
        except InputError as error:
            raise Refused(f"parameter {error}") from None
        except CurbsideError as error:  # where the database is, is no business of a member's
            structlog.get_logger(service="gateway").warning("history unavailable", error=str(error))
            raise Unavailable("history is unavailable just now, and trading goes on") from None


@asynccontextmanager
async def open_history(database: str | None) -> AsyncIterator[HistoryPages]:
    if database is None:
        yield HistoryPages(None)
    else:
        async with HistoryQueries(database) as queries:
            yield HistoryPages(queries)
