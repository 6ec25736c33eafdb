"""The exchange that a test or a strategy drives."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from os import fspath
from typing import Any, Final, Self

import msgspec

from curbside.core.order_fields import Contra, Instrument, Leg, legs_fields, pair_fields
from curbside.errors import InputError, suggest
from curbside.gateway.access import Principal
from curbside.gateway.http.execution_reports import as_report
from curbside.gateway.http.messages import Report
from curbside.matcher.book.root import Root
from curbside.matcher.unit import Unit
from curbside.rulebook.config import make_rulebook
from curbside.testing.arguments import (
    File,
    Span,
    Time,
    open_market,
    read_date,
    read_span,
    read_time,
)
from curbside.testing.chain import ChainRow, chain_of
from curbside.testing.run import Run
from curbside.tools.files.account import Account
from curbside.tools.inspection import views
from curbside.tools.inspection.replica import unit_of
from curbside.tools.reports.fills import Fill
from curbside.tools.reports.positions import Position
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.inputs import Input, MemberRequest
from curbside_schemas.prices import optional_decimal
from curbside_schemas.text import FieldError, TextReader
from curbside_schemas.times import SECOND, format_time, to_eastern
from curbside_schemas.values import ErrorKind, PairedKind, Side
from curbside_schemas.views import BookView, OrderView, RootView

Price = Decimal | str

_READER: Final = TextReader(Input)


class Exchange:
    """Each call runs to its last effect, and returns the events that it caused.

    `settings` have the shape of the configuration file. A time is Eastern unless it has an
    offset. A firm that the settings do not name has every permission.

    `market` names a recording's files or folders, which play as the clock is advanced; with no
    `start`, the clock begins at their first record. `options` say how to read them, and are named
    as on the command line: `market_at`, `market_root` and so on. With a `latency`, a member's
    request reaches the exchange that much later. `log` keeps the run, in a new log.
    """

    def __init__(
        self,
        start: Time | None = None,
        settings: Mapping[str, Any] | None = None,
        market: File | Iterable[File] | None = None,
        *,
        latency: Span = timedelta(0),
        log: File | None = None,
        **options: Any,
    ) -> None:
        rulebook = make_rulebook(dict(settings or {}))
        self.latency = latency
        starts = None if start is None else read_time(start)
        self._market = open_market(market, options, rulebook)
        self._run = Run(rulebook, starts, self._market, None if log is None else fspath(log))

    def close(self) -> None:
        """Finish the log, if there is one. What has happened can still be read."""
        self._run.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def now(self) -> str:
        return format_time(self._run.now)

    @property
    def time(self) -> datetime:
        """`now` as an Eastern datetime, which ends at the microsecond."""
        return to_eastern(self._run.now).replace(microsecond=self._run.now % SECOND // 1000)

    @property
    def latency(self) -> timedelta:
        return timedelta(microseconds=self._latency_ns / 1000)

    @latency.setter
    def latency(self, latency: Span) -> None:
        if (span := read_span(latency)) < 0:
            raise InputError("latency cannot be negative")
        self._latency_ns = span

    @property
    def events(self) -> Sequence[Report]:
        return self._run.transcript.events()

    @property
    def feed(self) -> Sequence[AnyFeedMessage]:
        return self._run.transcript.feed()

    @property
    def accounts(self) -> dict[str, Account]:
        """By file of the recording: how many records have been used, and passed over and why."""
        sources = () if self._market is None else self._market.sources
        return {source.name: source.account for source in sources}

    def advance(self, by: timedelta | str) -> Sequence[Report]:
        """Let time pass: a timedelta, or a duration such as "30s" or "2m"."""
        return self.advance_to(str(self._run.now + read_span(by)))

    def advance_to(self, time: Time) -> Sequence[Report]:
        seen = len(self._run.transcript)
        self._run.run_until(self._later(time))
        self._run.commit()
        return self._run.transcript.events_from(seen)

    def step(self, until: Time | None = None) -> Sequence[Report]:
        """Go to the next instant at which anything happens, and return all of its events.

        There are none once the clock is at `until` or, without that, the recording has ended and
        no request is on its way.
        """
        seen = len(self._run.transcript)
        self._run.step(None if until is None else self._later(until))
        return self._run.transcript.events_from(seen)

    def steps(self, until: Time | None = None) -> Iterator[Sequence[Report]]:
        """Each `step` in turn. The caller may trade, or move the clock, between two of them."""
        ends = None if until is None else self._later(until)
        while (ends is None or self._run.now <= ends) and (events := self.step(until)):
            yield events

    def send(self, type: str, **fields: Any) -> Sequence[Report]:
        """Any input record, such as a signal or a desk action, at the present time.

        A member's request that has a latency returns nothing. Its events come as time passes.
        """
        if "ts" in fields:
            raise InputError("field ts: a record takes the present time; call advance_to first")
        fields = msgspec.to_builtins(fields) | {"type": type, "ts": self._run.now}
        try:
            record = _READER.from_fields(fields)
        except (msgspec.ValidationError, FieldError) as error:
            raise InputError(_READER.explain(error, fields, suggest)) from None
        if isinstance(record, MemberRequest) and not getattr(record, "by_desk", False):
            record.ts += self._latency_ns
        seen = len(self._run.transcript)
        self._run.send(record)
        self._run.commit()
        return self._run.transcript.events_from(seen)

    def order(
        self, firm: str, id: str, symbol: str, side: Side, qty: int, price: Price | None = None,
        **terms: Any,
    ) -> Sequence[Report]:  # fmt: skip
        fields = {"symbol": symbol, "side": side, "qty": qty, "price": price}
        return self.send("order", firm=firm, id=id, **fields, **terms)

    def complex_order(
        self, firm: str, id: str, legs: Sequence[Leg], side: Side, qty: int,
        price: Price | None = None, **terms: Any,
    ) -> Sequence[Report]:  # fmt: skip
        fields = {"legs": legs_fields(legs), "side": side, "qty": qty, "price": price}
        return self.send("complex_order", firm=firm, id=id, **fields, **terms)

    def flex_order(
        self, firm: str, id: str, side: Side, qty: int, price: Price, **terms: Any
    ) -> Sequence[Report]:
        """`terms` give the series: `root`, `expiry`, `right`, and `strike` or `strike_percent`."""
        return self.send("flex_order", firm=firm, id=id, side=side, qty=qty, price=price, **terms)

    def paired_order(
        self, firm: str, id: str, instrument: Instrument, side: Side, qty: int, price: Price,
        contras: Sequence[Contra | Mapping[str, Any]], kind: PairedKind = "aim", **terms: Any,
    ) -> Sequence[Report]:  # fmt: skip
        """An agency order for a symbol, legs or FLEX terms, stopped at `price` by its contras."""
        fields = {"kind": kind, "side": side, "qty": qty, "price": price}
        fields |= pair_fields(instrument, contras)
        return self.send("paired_order", firm=firm, id=id, **fields, **terms)

    def respond(
        self, firm: str, id: str, auction_id: int, qty: int, price: Price, **terms: Any
    ) -> Sequence[Report]:
        fields = {"auction_id": auction_id, "qty": qty, "price": price}
        return self.send("auction_response", firm=firm, id=id, **fields, **terms)

    def claim(
        self, firm: str, trade_id: int, kind: ErrorKind = "obvious", **terms: Any
    ) -> Sequence[Report]:
        return self.send("error_claim", firm=firm, trade_id=trade_id, kind=kind, **terms)

    def risk_reset(
        self, firm: str, underlying: str | None = None, **terms: Any
    ) -> Sequence[Report]:
        return self.send("risk_reset", firm=firm, underlying=underlying, **terms)

    def replace(self, firm: str, id: str, **changes: Any) -> Sequence[Report]:
        return self.send("replace", firm=firm, id=id, **changes)

    def cancel(self, firm: str, id: str) -> Sequence[Report]:
        return self.send("cancel", firm=firm, id=id)

    def quote(
        self, firm: str, symbol: str, bid: Price | None, bid_qty: int, ask: Price | None,
        ask_qty: int, **terms: Any,
    ) -> Sequence[Report]:  # fmt: skip
        sides = {"bid": bid, "bid_qty": bid_qty, "ask": ask, "ask_qty": ask_qty}
        return self.send("quote", firm=firm, symbol=symbol, **sides, **terms)

    def reports(self, firm: str) -> list[Report]:
        """All that the gateway would have told this firm."""
        principal = Principal("firm", firm)
        seen = (as_report(principal, event) for event in self._run.transcript.private)
        return msgspec.convert(msgspec.to_builtins([r for r in seen if r]), list[Report])

    def status(self, root: str) -> RootView:
        return views.root_view(*self._root(root))

    def book(self, symbol: str, depth: int = 10) -> BookView:
        if (series := views.find_series(self._units(), symbol)) is None:
            raise InputError(f"{symbol} is not listed; a series is listed when first named")
        return views.book_view(series, depth)

    def chain(self, root: str, expiry: date | str | None = None) -> list[ChainRow]:
        """The root's listed series, or those of one expiry, with their best bids and offers."""
        return chain_of(self._root(root)[1], None if expiry is None else read_date(expiry))

    def underlying_price(self, root: str) -> Decimal | None:
        """The trading day's latest index value, or trade in the stock."""
        return optional_decimal(self._root(root)[1].underlying_price or None)

    def open_orders(self, firm: str) -> list[OrderView]:
        return [views.order_view(order) for order in views.orders_of(self._units(), firm)]

    def fills(self, firm: str | None = None) -> list[Fill]:
        return self._run.positions.fills(firm)

    def positions(self, firm: str | None = None) -> list[Position]:
        return self._run.positions.rows(firm)

    def profit(self, firm: str) -> Decimal:
        """In dollars, realised and unrealised together."""
        return self._run.positions.profit(firm)

    def _later(self, time: Time) -> int:
        if (ts := read_time(time)) < self._run.now:
            raise InputError(f"it is {self.now}, and time cannot go back; give a later time")
        return ts

    def _units(self) -> list[Unit]:
        return [unit_of(runner) for runner in self._run.exchange.matchers]

    def _root(self, name: str) -> tuple[Unit, Root]:
        for unit in self._units():
            if name in unit.roots:
                return unit, unit.roots[name]
        known = [root for unit in self._units() for root in unit.roots]
        raise InputError(f"unknown root {name}; the roots are {', '.join(known)}")
