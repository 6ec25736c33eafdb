"""The whole exchange at one instant: its roots, their halts, and any book order by order."""

import re
from contextlib import aclosing
from decimal import Decimal
from typing import Final

from msgspec import Struct, field

from curbside.errors import InputError
from curbside.matcher.book.custom import CustomInstrument, StrategyLeg
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import state_of
from curbside.matcher.book.series import Series
from curbside.matcher.complex.strategy import canonical, find_strategy
from curbside.matcher.complex.synthetic import synthetic
from curbside.matcher.unit import Unit
from curbside.tools.inspection.lockouts import LockoutView, lockout_views
from curbside.tools.inspection.recording import Recording
from curbside.tools.inspection.replica import unit_of, units_at
from curbside.tools.inspection.views import find_series, order_view, root_views
from curbside.tools.inspection.waiting import why_not_open
from curbside.tools.inspection.words import compact, moment
from curbside.tools.replay.lockstep import Lockstep
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import optional_decimal
from curbside_schemas.times import HOUR, format_time
from curbside_schemas.views import OrderView, RootView

_FURTHEST_AHEAD_DAYS: Final = 7
_LEG: Final = re.compile(r"([+-]?[1-9]\d{0,5})\*(.+)", re.ASCII)
_FLEX: Final = re.compile(r"([+-]?\d+\*)?[1-6][A-Z]", re.ASCII)  # a series, or a first leg


class TopView(Struct):
    """A series, strategy or FLEX series in one line. `waiting` orders are not in its book."""

    symbol: str
    open: bool
    bid: Decimal | None
    bid_qty: int
    ask: Decimal | None
    ask_qty: int
    booked: int
    waiting: int


class FullBook(Struct):
    """Bids and then offers, each by price and time. Only a strategy has synthetic prices."""

    symbol: str
    open: bool
    why_not_open: str | None
    rule: str | None
    away_bid: Decimal | None
    away_ask: Decimal | None
    synthetic_bid: Decimal | None
    synthetic_ask: Decimal | None
    orders: list[OrderView]


class Instant(Struct):
    """If `projected`, the log ends before `at`, and only the clock has run since."""

    at: str
    log_starts: str
    log_ends: str
    projected: bool
    roots: list[RootView]
    series: list[TopView] | None = None
    book: FullBook | None = None
    lockouts: list[LockoutView] = field(default_factory=list)


async def instant(
    recording: Recording, at: int | None, root: str | None = None, symbol: str | None = None
) -> Instant:
    at = recording.ends if at is None else at
    recording.check_begun(at)
    projected = at > recording.ends
    units = await (_projected(recording, at) if projected else units_at(recording.log, at))
    times = format_time(at), format_time(recording.starts), format_time(recording.ends)
    state = Instant(*times, projected, root_views(units), lockouts=lockout_views(units))
    if root is not None:
        root = root.strip().upper()
        state.series = _tops(units, root)
    shown = {root}
    if symbol is not None:
        book = _find(units, symbol.strip().upper(), at)
        state.book = _full_book(book, _orders_in(units, book))
        shown.add(book.root.name)
    if shown != {None}:
        state.roots = [each for each in state.roots if each.root in shown]
    return state


async def _projected(recording: Recording, at: int) -> list[Unit]:
    """Halts end and days begin in other services, so past the log's end they must run too."""
    log = recording.log
    if at > recording.ends + _FURTHEST_AHEAD_DAYS * 24 * HOUR:
        raise InputError(
            f"{moment(at)} is over {_FURTHEST_AHEAD_DAYS} days after the log, which ends at "
            f"{moment(recording.ends)} Eastern; give an earlier time, or leave out --at"
        )
    exchange = Lockstep(log.units, publishes=False)
    for runner in exchange.runners:
        await runner.restore(log, at)
        async with aclosing(log.entries(runner.service.reads, runner.sequencer.offset)) as entries:
            async for entry in entries:
                runner.consume(entry)
    if max(runner.sequencer.now for runner in exchange.runners) > at:  # a live log has caught up
        return await units_at(log, at)
    exchange.run_until(at)
    return [unit_of(runner) for runner in exchange.matchers]


def _tops(units: list[Unit], name: str) -> list[TopView]:
    for unit in units:
        if (root := unit.roots.get(name)) is not None:
            books: list[Series | CustomInstrument] = []
            books += [series for _, series in sorted(root.series.items())]
            for symbol, each in sorted(unit.custom_instruments.items()):
                if each.trades_on(root) and symbol not in unit.series:
                    books.append(each)
            return [_top(book, _orders_in([unit], book)) for book in books]
    known = ", ".join(name for unit in units for name in unit.roots)
    raise InputError(f"unknown root {name!r}; the roots are {known}")


def _orders_in(units: list[Unit], book: Series | CustomInstrument) -> list[Interest]:
    """The orders of a series' paired auctions are kept beside its book, under its symbol."""
    orders: list[Interest] = list(book.orders.values())
    for unit in units:
        if isinstance(book, Series) and book.symbol in unit.custom_instruments:
            orders += unit.custom_instruments[book.symbol].orders.values()
    return orders


def _top(book: Series | CustomInstrument, orders: list[Interest]) -> TopView:
    if isinstance(book, Series):
        bid, ask = book.bids.best or None, book.asks.best or None
        bid_qty, ask_qty = book.bids.best_qty, book.asks.best_qty
    else:
        bid, bid_qty, ask, ask_qty = book.top[:4]
    booked = sum(state_of(order) == "booked" for order in orders)
    return TopView(
        symbol=book.symbol,
        open=book.open,
        bid=optional_decimal(bid),
        bid_qty=bid_qty,
        ask=optional_decimal(ask),
        ask_qty=ask_qty,
        booked=booked,
        waiting=len(orders) - booked,
    )


def _find(units: list[Unit], symbol: str, at: int) -> Series | CustomInstrument:
    if not _FLEX.match(symbol):
        return _strategy(units, symbol, at) if "*" in symbol else _series(units, symbol, at)
    for unit in units:
        for instrument in unit.custom_instruments.values():
            if compact(instrument.symbol) == compact(symbol):
                return instrument
    raise InputError(
        f"the FLEX series {symbol!r} is not in an auction at {moment(at)}, and has no book"
    )


def _series(units: list[Unit], symbol: str, at: int) -> Series:
    osi, series = parse_symbol(symbol), find_series(units, symbol)
    if osi is None:
        raise InputError(
            f"{symbol[:40]!r} is not a symbol; write a series as SPXW231215C04500000, "
            "or a strategy as +1*SPXW231215C04500000,-1*SPXW231215C04600000"
        )
    if series is None:
        raise InputError(
            f"{symbol} is not listed at {moment(at)}; --root {osi.root} shows the series that are"
        )
    return series


def _strategy(units: list[Unit], symbol: str, at: int) -> CustomInstrument:
    """However its legs are ordered, signed or scaled."""
    typed = []
    for text in symbol.split(","):
        if (leg := _LEG.fullmatch(text.strip())) is None:
            raise InputError(f"{text[:40]!r} is not a leg; write it as -1*SPXW231215C04500000")
        typed.append(StrategyLeg(_series(units, leg[2], at), int(leg[1])))
    underlyings = {leg.series.root.spec.underlying for leg in typed}
    if len(underlyings) > 1 or not 2 <= len({leg.series for leg in typed}) == len(typed):
        raise InputError("a strategy has two or more different series, all of one underlying")
    unit = next(unit for unit in units if typed[0].series.symbol in unit.series)
    return find_strategy(unit, canonical(typed)[0])


def _full_book(book: Series | CustomInstrument, orders: list[Interest]) -> FullBook:
    away_bid = away_ask = synthetic_bid = synthetic_ask = None
    if isinstance(book, Series):
        away_bid, away_ask = book.bids.away or None, book.asks.away or None
    elif book.legs:
        synthetic_bid, synthetic_ask = synthetic(book, bid=True), synthetic(book, bid=False)
    why = why_not_open(book)
    return FullBook(
        symbol=book.symbol,
        open=why is None,
        why_not_open=why.text if why else None,
        rule=why.rule if why else None,
        away_bid=optional_decimal(away_bid),
        away_ask=optional_decimal(away_ask),
        synthetic_bid=optional_decimal(synthetic_bid),
        synthetic_ask=optional_decimal(synthetic_ask),
        orders=[order_view(order) for order in sorted(orders, key=_rank)],
    )


def _rank(order: Interest) -> tuple[bool, int, int]:
    price = order.price if isinstance(order, Order) else order.limit
    return not order.buy, -price if order.buy else price, order.priority
