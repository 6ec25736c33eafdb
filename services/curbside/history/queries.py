"""Reads history, a bounded page at a time."""

import asyncio
import base64
import re
from datetime import date
from typing import Annotated, Any, Final, Generic, Self, TypeVar, get_args

import asyncpg
import msgspec
from msgspec import Meta, Struct

from curbside.errors import InputError, suggest
from curbside.history.database import Database
from curbside.history.errors import HistoryUnavailable
from curbside.history.results import (
    FillRecord,
    HaltRecord,
    OrderRecord,
    OrderState,
    Page,
    SessionRecord,
    SummaryRecord,
    TradeRecord,
)
from curbside.history.text import escape, unescape
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.times import format_time

__all__ = ["MOST_PER_PAGE", "HistoryQueries", "HistoryUnavailable", "Query"]

R = TypeVar("R", bound=Struct)

MOST_PER_PAGE: Final = 1000
_CONNECTIONS: Final = 8
# These fields are stored as nanoseconds, in a column of the same name and `_ns`.
_TIMES: Final = frozenset(
    {"ts", "corrected", "accepted", "updated"}
    | {"declared", "earliest_end", "lifted", "began", "opened", "ended"}
)
# A canonical strategy, or a FLEX series. Either is matched as the events write it.
_PACKAGE: Final = re.compile(r"\+\d+\*[A-Z0-9.*,+-]+|[1-6][A-Z][A-Z0-9. ]+%?", re.ASCII)
_Bigint = Annotated[int, Meta(ge=0, le=2**63 - 1)]


class Query(Struct, frozen=True, kw_only=True):
    """Which rows, and which page of them. For halts and sessions, a symbol stands for its root."""

    symbol: str | None = None
    root: str | None = None
    trade_date: date | None = None
    after: str | None = None
    limit: int = 100
    newest_first: bool = False


class _Table(Struct, Generic[R]):
    name: str
    result: type[R]
    key: dict[str, Any]  # the columns that put its rows in order, and their types


_TRADE_KEY: Final[dict[str, Any]] = {"trade_date": date, "ts_ns": _Bigint, "trade_id": _Bigint}
_ORDERS: Final = _Table(
    "orders", OrderRecord, {"trade_date": date, "accepted_ns": _Bigint, "order_id": _Bigint}
)
_TRADES: Final = _Table("corrected_trades", TradeRecord, _TRADE_KEY)
_FILLS: Final = _Table("fills", FillRecord, _TRADE_KEY | {"side": str})
_HALTS: Final = _Table(
    "halts", HaltRecord, {"trade_date": date, "declared_ns": _Bigint, "root": str, "seq": _Bigint}
)
_SESSIONS: Final = _Table(
    "sessions",
    SessionRecord,
    {"trade_date": date, "began_ns": _Bigint, "root": str, "seq": _Bigint},
)
_SUMMARIES: Final = _Table("summaries", SummaryRecord, {"trade_date": date, "symbol": str})
_EVERYTHING: Final = Query()


class HistoryQueries:
    """Use it with `async with`. It connects on demand, so it outlasts any outage.

    A query answers or raises `HistoryUnavailable` within `timeout` seconds. A bad symbol, limit
    or `after` is an `InputError`.
    """

    def __init__(self, dsn: str, timeout: float = 3.0) -> None:
        self._database = Database(dsn)
        self._timeout = timeout

    async def __aenter__(self) -> Self:
        self._pool = await asyncpg.create_pool(
            connect=self._database.open,
            init=self._prepare,
            reset=_leave_as_is,
            min_size=0,
            max_size=_CONNECTIONS,
        )
        return self

    async def __aexit__(self, *_: object) -> None:
        self._pool.terminate()

    async def orders(
        self,
        firm: str,
        query: Query = _EVERYTHING,
        id: str | None = None,
        state: OrderState | None = None,
    ) -> Page[OrderRecord]:
        if state is not None and state not in get_args(OrderState):
            raise InputError(f"state: {suggest(state, get_args(OrderState))}")
        return await self._page(
            _ORDERS, query, firm=escape(firm), id=id and escape(id), state=state
        )

    async def fills(self, firm: str, query: Query = _EVERYTHING) -> Page[FillRecord]:
        """A firm's trades, without the counterparty. If it was on both sides, there are two."""
        return await self._page(_FILLS, query, firm=escape(firm))

    async def trades(self, query: Query = _EVERYTHING) -> Page[TradeRecord]:
        return await self._page(_TRADES, query)

    async def halts(self, query: Query = _EVERYTHING) -> Page[HaltRecord]:
        return await self._page(_HALTS, query)

    async def sessions(self, query: Query = _EVERYTHING) -> Page[SessionRecord]:
        return await self._page(_SESSIONS, query)

    async def summaries(self, query: Query = _EVERYTHING) -> Page[SummaryRecord]:
        return await self._page(_SUMMARIES, query)

    async def _page(self, table: _Table[R], query: Query, **equal: str | None) -> Page[R]:
        if not 1 <= query.limit <= MOST_PER_PAGE:
            raise InputError(f"limit: give a number from 1 to {MOST_PER_PAGE}")
        rows = await self._fetch(*_select(table, query, [*equal.items(), *_filters(table, query)]))
        more, rows = len(rows) > query.limit, rows[: query.limit]
        items = [_result(table.result, row) for row in rows]
        return Page(items, _cursor([rows[-1][column] for column in table.key]) if more else None)

    async def _fetch(self, statement: str, values: list[object]) -> list[asyncpg.Record]:
        with self._database.errors():
            async with asyncio.timeout(self._timeout), self._pool.acquire() as connection:
                try:
                    return await connection.fetch(statement, *values)
                except asyncio.CancelledError:
                    connection.terminate()  # or its return to the pool would wait for the server
                    raise

    async def _prepare(self, connection: Any) -> None:
        """The server gives up on a query when we do."""
        await connection.execute(
            "SELECT set_config('statement_timeout', $1, false)", str(int(self._timeout * 1000))
        )


async def _leave_as_is(connection: object) -> None:
    """A query changes nothing in its session, so the pool need not spend a round trip on it."""


def _filters(table: _Table[R], query: Query) -> list[tuple[str, object]]:
    filters: list[tuple[str, object]] = [
        ("trade_date", query.trade_date),
        ("root", query.root and escape(query.root)),
    ]
    by_series = "symbol" in table.result.__struct_fields__
    if query.symbol is not None and by_series and _PACKAGE.fullmatch(query.symbol):
        filters.append(("symbol", query.symbol))
    elif query.symbol is not None:
        if (series := parse_symbol(query.symbol)) is None:
            raise InputError(
                f"symbol: {query.symbol[:40]!r} is not OSI; write it as SPXW231215C04500000"
            )
        filters.append(("symbol", series.symbol) if by_series else ("root", root_of(series.symbol)))
    return filters


def _select(
    table: _Table[R], query: Query, equal: list[tuple[str, object]]
) -> tuple[str, list[object]]:
    """Only this module's own names go into the statement. Every value is a parameter."""
    values: list[object] = []

    def parameter(value: object) -> str:
        values.append(value)
        return f"${len(values)}"

    tests = [f"{column} = {parameter(value)}" for column, value in equal if value is not None]
    beyond, direction = ("<", "DESC") if query.newest_first else (">", "ASC")
    if query.after is not None:
        last = ", ".join(map(parameter, _read_cursor(table, query.after)))
        tests.append(f"({', '.join(table.key)}) {beyond} ({last})")
    columns = dict.fromkeys([*map(_column, table.result.__struct_fields__), *table.key])
    statement = (
        f"SELECT {', '.join(columns)} FROM curbside.{table.name} "
        f"WHERE {' AND '.join(tests) or 'true'} "
        f"ORDER BY {', '.join(f'{column} {direction}' for column in table.key)} "
        f"LIMIT {query.limit + 1:d}"
    )
    return statement, values


def _column(field: str) -> str:
    return f"{field}_ns" if field in _TIMES else field


def _result(result: type[R], row: asyncpg.Record) -> R:
    values = []
    for field in result.__struct_fields__:
        value = row[_column(field)]
        if value is not None and field in _TIMES:
            value = format_time(value)
        elif value is not None and field == "id":
            value = unescape(value)
        values.append(value)
    return result(*values)


def _cursor(key: list[object]) -> str:
    return base64.urlsafe_b64encode(msgspec.json.encode(key)).decode().rstrip("=")


def _read_cursor(table: _Table[R], cursor: str) -> list[object]:
    shape: Any = tuple.__class_getitem__(tuple(table.key.values()))
    try:
        key = msgspec.json.decode(base64.urlsafe_b64decode(cursor + "=="), type=shape)
    except (ValueError, msgspec.DecodeError):
        raise InputError("after: give the `next` of the page before, as it came") from None
    return [escape(value) if isinstance(value, str) else value for value in key]
