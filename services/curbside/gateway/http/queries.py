"""The routes that ask the exchange something."""

from datetime import date
from functools import partial
from typing import Annotated, Final

from msgspec import Meta, Struct

from curbside.gateway.http import execution_reports, messages
from curbside.gateway.http.calls import Call, Route
from curbside.gateway.http.history import (
    FirmHistoryQuery,
    HistoryQuery,
    OrderHistoryQuery,
    Pages,
)
from curbside.gateway.http.visibility import firm_asked_about, visible_root
from curbside.gateway.refusals import NotFound, Refused
from curbside.rulebook.calendar import Calendar
from curbside_schemas.control import TradingDay
from curbside_schemas.times import FIRST_YEAR, LAST_YEAR, format_time
from curbside_schemas.values import Name
from curbside_schemas.views import BookView, SessionView

_CALENDAR_DAYS: Final = 92
_Limit = Annotated[int, Meta(ge=1, le=1000)]


class _OrdersQuery(Struct):
    after: Annotated[int, Meta(ge=0, description="The `next` of the page before")] = 0
    limit: _Limit = 1000
    firm: Annotated[Name, Meta(description="For the desk; a firm sees its own")] | None = None


class _ReportsQuery(Struct):
    after: execution_reports.After = "0"
    limit: _Limit = 1000


class _BookQuery(Struct):
    depth: _Limit = 10


class _CalendarQuery(Struct, rename={"first": "from", "last": "to"}):
    root: Name = "SPX"
    first: Annotated[date, Meta(description="By default, the present trade date")] | None = None
    last: Annotated[date, Meta(description="Inclusive; by default, `from`")] | None = None


async def _open_orders(call: Call) -> messages.OpenOrders:
    query: _OrdersQuery = call.query
    firm = firm_asked_about(call.principal, query.firm)
    found = await call.api.books.open_orders(firm, query.after, query.limit + 1)
    page = found[: query.limit]
    return messages.OpenOrders(page, page[-1].order_id if len(found) > len(page) else None)


async def _reports(call: Call) -> messages.Reports:
    execution_reports.check_has_reports(call.principal)
    log = call.api.gateway.log
    after = await execution_reports.read_cursor(log, "events", call.query.after)
    return await execution_reports.page_of_reports(log, call.principal, after, call.query.limit)


async def _book(call: Call) -> BookView:
    book = await call.api.books.book(call.subject, call.query.depth)
    if book is None:
        raise NotFound("no such series is listed; give an OSI symbol from /v1/chains/{root}")
    return book


async def _chain(call: Call) -> list[BookView]:
    chain = await call.api.books.chain(call.subject)
    if chain is None:
        raise _unknown_root(call)
    return chain


def _unknown_root(call: Call) -> NotFound:
    roots = ", ".join(call.api.gateway.rulebook.latest.roots)
    return NotFound(f"there is no such root; the roots are {roots}")


async def _status(call: Call) -> messages.ExchangeStatus:
    gateway, who = call.api.gateway, call.principal
    roots = [visible_root(who, root) for root in await call.api.books.roots()]
    time, speed = format_time(gateway.now), gateway.state.signals.clock.speed
    return messages.ExchangeStatus(time, speed, gateway.log.units, who.role, who.firm, roots)


async def _calendar(call: Call) -> list[messages.TradeDate]:
    query: _CalendarQuery = call.query
    gateway, timetable = call.api.gateway, call.api.gateway.state.timetable
    assert timetable is not None
    if query.root not in gateway.rulebook.latest.roots:
        raise _unknown_root(call)
    first = query.first or timetable.day_at(gateway.now).trade_date
    last = query.last or first
    if not 0 <= (last - first).days < _CALENDAR_DAYS:
        raise Refused(f"parameter to: give a date within the {_CALENDAR_DAYS} days from {first}")
    if first.year < FIRST_YEAR or last.year > LAST_YEAR:
        raise Refused(f"parameter from: the calendar runs from {FIRST_YEAR} to {LAST_YEAR}")
    # For the days that it covers, the timetable has the desk's changes.
    today, next_day = timetable.days[0].trade_date, timetable.days[-1].trade_date
    planned = Calendar(gateway.rulebook).between(first, last)
    days = [day for day in planned if not today <= day.trade_date <= next_day]
    days += [day for day in timetable.days if first <= day.trade_date <= last]
    return [_trade_date(day, query.root) for day in sorted(days, key=lambda day: day.trade_date)]


def _trade_date(day: TradingDay, root: str) -> messages.TradeDate:
    sessions = [
        SessionView(hours.session, *map(format_time, (hours.queues, hours.opens, hours.closes)))
        for hours in day.roots[root].sessions
    ]
    return messages.TradeDate(day.trade_date, sessions)


async def _snapshot(call: Call) -> messages.Snapshot:
    return await call.api.feed.snapshot()


async def _history(table: str, call: Call) -> object:
    if isinstance(call.query, FirmHistoryQuery):
        call.query.firm = firm_asked_about(call.principal, call.query.firm)
    return await call.api.history.page(table, call.query)


_get = partial(Route, "GET")

QUERIES: Final = [
    _get(
        "/v1/orders",
        "open_orders",
        "A firm's live orders.",
        handle=_open_orders,
        returns=messages.OpenOrders,
        query=_OrdersQuery,
    ),
    _get(
        "/v1/reports",
        "reports",
        "Execution reports, from a sequence number.",
        handle=_reports,
        returns=messages.Reports,
        query=_ReportsQuery,
    ),
    _get(
        "/v1/books/{symbol}",
        "book",
        "One series' depth.",
        handle=_book,
        returns=BookView,
        query=_BookQuery,
    ),
    _get(
        "/v1/chains/{root}",
        "chain",
        "The top of each book of a root.",
        handle=_chain,
        returns=list[BookView],
    ),
    _get(
        "/v1/status",
        "status",
        "The time, and each root's state, halts and sessions.",
        handle=_status,
        returns=messages.ExchangeStatus,
    ),
    _get(
        "/v1/calendar",
        "calendar",
        "A root's sessions on a range of trade dates.",
        handle=_calendar,
        returns=list[messages.TradeDate],
        query=_CalendarQuery,
    ),
    _get(
        "/v1/feed/snapshot",
        "snapshot",
        "The state of the feed, for a late joiner.",
        handle=_snapshot,
        returns=messages.Snapshot,
    ),
]

_HISTORY: Final[dict[str, tuple[str, type[HistoryQuery]]]] = {
    "orders": ("A firm's orders, live or done.", OrderHistoryQuery),
    "fills": ("A firm's side of its trades.", FirmHistoryQuery),
    "trades": ("Every trade, without its firms.", HistoryQuery),
    "halts": ("Halts, past and present.", HistoryQuery),
    "sessions": ("Sessions as they took place.", HistoryQuery),
    "summaries": ("Each series' open, high, low, close and volume.", HistoryQuery),
}


def history_routes(pages: Pages) -> list[Route]:
    return [
        _get(
            f"/v1/history/{table}",
            f"history_{table}",
            summary,
            handle=partial(_history, table),
            returns=pages[table],
            query=query,
        )
        for table, (summary, query) in _HISTORY.items()
    ]
