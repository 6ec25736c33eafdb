"""Each member's positions and profit, as a fold over a run's inputs and events."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct

from curbside.tools.reports.fills import Fill, sides_of
from curbside.tools.reports.formats import in_python
from curbside.tools.reports.ledger import Holding, Ledger
from curbside.tools.reports.marks import Mark, Marks, Source
from curbside.tools.reports.settlement import Settlement
from curbside.tools.reports.terms import Terms
from curbside.tools.reports.trades import is_in_percent
from curbside_schemas import control, events, inputs
from curbside_schemas.prices import to_decimal
from curbside_schemas.values import Message, Price, Timestamp

PositionStatus = Literal["open", "closed", "settled", "unsettled", "awaiting_close"]


class PositionRow(Struct, gc=False):
    """A `Position` as it is reported, with its time to the nanosecond."""

    firm: str
    symbol: str
    qty: int
    mark: Price | None
    pnl: Price | None
    average_price: Price | None
    realised: Price | None
    unrealised: Price | None
    multiplier: int
    status: PositionStatus
    mark_source: Source | None
    marked_at: Timestamp | None


@dataclass(frozen=True, slots=True)
class Position:
    """A firm's position in one series. `qty` is negative for a short, and outlasts expiry.

    `pnl` is in dollars, and is `realised` plus `unrealised`. An `unsettled` series has expired
    with no value logged, and keeps its last mark. One that is `awaiting_close` is a FLEX series
    priced in percent, which has no figures in dollars yet.
    """

    firm: str
    symbol: str
    qty: int
    mark: Decimal | None
    pnl: Decimal | None
    average_price: Decimal | None
    realised: Decimal | None
    unrealised: Decimal | None
    multiplier: int
    status: PositionStatus
    mark_source: Source | None
    marked_at: datetime | None


class Positions:
    """Give `apply` every input, from `Start` on, and every event, in the order that they happen.

    An input comes after the clock's events of its instant, and just before its own. Memory grows
    with the series that are listed or held and, if `keeps_fills`, with members' fills. Without
    them, the corrections must be `foreseen` for the average prices to allow for them.
    """

    def __init__(
        self, keeps_fills: bool = True, foreseen: Mapping[int, events.TradeCorrected] | None = None
    ) -> None:
        self.now = 0
        self._ledger = Ledger(keeps_fills, foreseen or {})
        self._marks = Marks()
        self._terms = Terms()
        self._settlement = Settlement(self._terms)
        self._handlers: dict[type, Callable[[Any], None]] = {
            control.Start: self._terms.publish,
            control.RulesInForce: self._terms.publish,
            inputs.RuleChange: self._terms.change,
            inputs.ListRoots: self._terms.change,
            inputs.CloseDay: self._terms.change,
            events.Rejected: self._terms.refuse,
            inputs.MarketQuote: self._marks.hear,
            inputs.AwayQuote: self._marks.hear,
            inputs.AwayTrade: self._marks.hear,
            events.Bbo: self._marks.bbo,
            events.MarketTrade: self._marks.recorded_trade,
            events.Status: self._marks.status,
            events.Listing: self._marks.listing,
            inputs.SettlementValue: self._settlement.value,
            inputs.IndexClose: self._settlement.close,
            inputs.UnderlyingTrade: self._settlement.sale,
            events.Trade: self._trade,
            events.TradeCorrected: self._correction,
        }

    def apply(self, message: Message) -> None:
        self.now = getattr(message, "ts", self.now)
        if (handler := self._handlers.get(type(message))) is not None:
            handler(message)

    def rows(self, firm: str | None = None) -> list[Position]:
        """By firm and symbol. A position that has been closed keeps its row."""
        return [Position(**in_python(row)) for row in self.report_rows(firm)]

    def report_rows(self, firm: str | None = None) -> list[PositionRow]:
        holdings = self._ledger.holdings()
        return [
            self._position(name, symbol, holding)
            for name in sorted(holdings)
            if firm in (None, name)
            for symbol, holding in sorted(holdings[name].items())
        ]

    def fills(self, firm: str | None = None) -> list[Fill]:
        """In time order, and without those that were busted."""
        return [
            Fill(**in_python(side))
            for trade in self._ledger.trades()
            if firm in (None, trade.buy_firm, trade.sell_firm)
            for side in sides_of(trade, self._terms.root(trade.symbol).multiplier)
            if firm in (None, side.firm)
        ]

    def firms(self) -> list[str]:
        """The members that have traded."""
        return sorted(self._ledger.holdings())

    def profit(self, firm: str) -> Decimal:
        """In dollars, realised and unrealised together."""
        total = 0
        for symbol, holding in self._ledger.holdings().get(firm, {}).items():
            if not is_in_percent(symbol):
                mark, _ = self._mark(symbol, holding)
                multiplier = self._terms.root(symbol).multiplier
                total += (holding.cash + holding.qty * mark.price) * multiplier
        return to_decimal(total)

    def _trade(self, event: events.Trade) -> None:
        self._ledger.add(event)
        self._marks.trade(event)

    def _correction(self, event: events.TradeCorrected) -> None:
        self._ledger.correct(event)
        self._marks.correction(event)

    def _mark(self, symbol: str, holding: Holding) -> tuple[Mark, PositionStatus]:
        last = self._marks.of(symbol) or Mark(holding.last_price, "last_trade", holding.last_ts)
        if self._marks.has_expired(symbol) or self._settlement.flex_has_expired(symbol, self.now):
            settled = self._settlement.of(symbol)
            return (last, "unsettled") if settled is None else (settled, "settled")
        return last, "open"

    def _position(self, firm: str, symbol: str, holding: Holding) -> PositionRow:
        qty, multiplier = holding.qty, self._terms.root(symbol).multiplier
        if is_in_percent(symbol):
            return PositionRow(
                firm=firm,
                symbol=symbol,
                qty=qty,
                mark=None,
                pnl=None,
                average_price=None,
                realised=None,
                unrealised=None,
                multiplier=multiplier,
                status="awaiting_close",
                mark_source=None,
                marked_at=None,
            )
        mark, status = self._mark(symbol, holding)
        pnl = (holding.cash + qty * mark.price) * multiplier
        realised = pnl if status == "settled" else (holding.cash + holding.cost) * multiplier
        return PositionRow(
            firm=firm,
            symbol=symbol,
            qty=qty,
            mark=mark.price,
            pnl=pnl,
            average_price=holding.cost // qty if qty else None,
            realised=realised,
            unrealised=pnl - realised,
            multiplier=multiplier,
            status=status if qty else "closed",
            mark_source=mark.source,
            marked_at=mark.ts,
        )
