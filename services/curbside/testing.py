"""The whole exchange in your own test: no server, no thread, and a clock that you set."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Final

import msgspec

from curbside.errors import InputError, suggest
from curbside.gateway.access import Principal
from curbside.gateway.http.messages import Report
from curbside.gateway.http.reports import as_report
from curbside.inspection import views
from curbside.inspection.replica import unit_of
from curbside.matcher.unit import Unit
from curbside.replay.lockstep import Lockstep
from curbside.rulebook.config import make_rulebook
from curbside.rulebook.settings import Duration
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.inputs import Input
from curbside_schemas.text import FieldError, TextReader, to_fields
from curbside_schemas.times import format_time, parse_time
from curbside_schemas.values import ErrorKind, Side
from curbside_schemas.views import BookView, OrderView, RootView

Price = Decimal | str
Time = datetime | str
Leg = tuple[str, Side, int]  # a series, its side when the strategy is bought, and its ratio

_READER: Final = TextReader(Input)


class Exchange:
    """Each call runs to its last effect, and returns the events that it caused.

    `settings` have the shape of the configuration file. A time is Eastern unless it has an
    offset. A firm that the settings do not name has every permission.
    """

    def __init__(self, start: Time, settings: Mapping[str, Any] | None = None) -> None:
        rulebook = make_rulebook(dict(settings or {}))
        self.events: list[Report] = []
        self._exchange = Lockstep(rulebook.latest.units, publishes=True)
        self._exchange.start(rulebook, _read_time(start))
        self._collect()

    @property
    def now(self) -> str:
        return format_time(self._exchange.now)

    @property
    def feed(self) -> list[AnyFeedMessage]:
        return list(self._exchange.feed)  # type: ignore[arg-type]

    def advance(self, by: timedelta | str) -> list[Report]:
        """Let time pass: a timedelta, or a duration such as "30s" or "2m"."""
        try:
            span = Duration.parse(by) if isinstance(by, str) else by // timedelta.resolution * 1000
        except ValueError as error:
            raise InputError(str(error)) from None
        return self.advance_to(str(self._exchange.now + span))

    def advance_to(self, time: Time) -> list[Report]:
        if (ts := _read_time(time)) < self._exchange.now:
            raise InputError(f"it is {self.now}, and time cannot go back; give a later time")
        self._exchange.run_until(ts)
        return self._collect()

    def send(self, type: str, **fields: Any) -> list[Report]:
        """Any input record, such as a signal or a desk action, at the present time."""
        if "ts" in fields:
            raise InputError("field ts: a record takes the present time; call advance_to first")
        fields = msgspec.to_builtins(fields) | {"type": type, "ts": self._exchange.now}
        try:
            record = _READER.from_fields(fields)
        except (msgspec.ValidationError, FieldError) as error:
            raise InputError(_READER.explain(error, fields, suggest)) from None
        self._exchange.submit(record)
        return self._collect()

    def order(
        self, firm: str, id: str, symbol: str, side: Side, qty: int, price: Price | None = None,
        **terms: Any,
    ) -> list[Report]:  # fmt: skip
        fields = {"symbol": symbol, "side": side, "qty": qty, "price": price}
        return self.send("order", firm=firm, id=id, **fields, **terms)

    def complex_order(
        self, firm: str, id: str, legs: Sequence[Leg], side: Side, qty: int,
        price: Price | None = None, **terms: Any,
    ) -> list[Report]:  # fmt: skip
        listed = [{"symbol": symbol, "side": way, "ratio": ratio} for symbol, way, ratio in legs]
        fields = {"legs": listed, "side": side, "qty": qty, "price": price}
        return self.send("complex_order", firm=firm, id=id, **fields, **terms)

    def flex_order(
        self, firm: str, id: str, side: Side, qty: int, price: Price, **terms: Any
    ) -> list[Report]:
        """`terms` give the series: `root`, `expiry`, `right`, and `strike` or `strike_percent`."""
        return self.send("flex_order", firm=firm, id=id, side=side, qty=qty, price=price, **terms)

    def respond(
        self, firm: str, id: str, auction_id: int, qty: int, price: Price, **terms: Any
    ) -> list[Report]:
        fields = {"auction_id": auction_id, "qty": qty, "price": price}
        return self.send("auction_response", firm=firm, id=id, **fields, **terms)

    def claim(
        self, firm: str, trade_id: int, kind: ErrorKind = "obvious", **terms: Any
    ) -> list[Report]:
        return self.send("error_claim", firm=firm, trade_id=trade_id, kind=kind, **terms)

    def replace(self, firm: str, id: str, **changes: Any) -> list[Report]:
        return self.send("replace", firm=firm, id=id, **changes)

    def cancel(self, firm: str, id: str) -> list[Report]:
        return self.send("cancel", firm=firm, id=id)

    def quote(
        self, firm: str, symbol: str, bid: Price | None, bid_qty: int, ask: Price | None,
        ask_qty: int, **terms: Any,
    ) -> list[Report]:  # fmt: skip
        sides = {"bid": bid, "bid_qty": bid_qty, "ask": ask, "ask_qty": ask_qty}
        return self.send("quote", firm=firm, symbol=symbol, **sides, **terms)

    def reports(self, firm: str) -> list[Report]:
        """All that the gateway would have told this firm."""
        seen = (as_report(Principal("firm", firm), event) for event in self._exchange.events)
        return msgspec.convert(msgspec.to_builtins([r for r in seen if r]), list[Report])

    def status(self, root: str) -> RootView:
        roots = {view.root: view for view in views.root_views(self._units())}
        if root not in roots:
            raise InputError(f"unknown root {root}; the roots are {', '.join(roots)}")
        return roots[root]

    def book(self, symbol: str, depth: int = 10) -> BookView:
        if (series := views.find_series(self._units(), symbol)) is None:
            raise InputError(f"{symbol} is not listed; a series is listed when first named")
        return views.book_view(series, depth)

    def open_orders(self, firm: str) -> list[OrderView]:
        return [views.order_view(order) for order in views.orders_of(self._units(), firm)]

    def _units(self) -> list[Unit]:
        return [unit_of(runner) for runner in self._exchange.matchers]

    def _collect(self) -> list[Report]:
        fields = [to_fields(event) for event in self._exchange.events[len(self.events) :]]
        fresh = msgspec.convert(fields, list[Report])
        self.events += fresh
        return fresh


def _read_time(time: Time) -> int:
    try:
        return parse_time(time.isoformat() if isinstance(time, datetime) else time)
    except ValueError as error:
        raise InputError(str(error)) from None
