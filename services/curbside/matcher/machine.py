"""The matcher's state machine: hands each journal record to the rule that deals with it."""

from collections.abc import Callable
from typing import Any, Final, cast

from curbside.core.machine import Machine
from curbside.matcher import clock, custom_review, market_data, operations, snapshot
from curbside.matcher.auctions.responses import respond
from curbside.matcher.complex.entry import complex_order
from curbside.matcher.entry import cancels, crosses, orders, quotes, replace
from curbside.matcher.flex.auction import flex_order
from curbside.matcher.flex.close import index_close
from curbside.matcher.invariants.unit import check_unit
from curbside.matcher.obvious_errors.review import file_claim, rule_on
from curbside.matcher.paired.entry import paired_order
from curbside.matcher.recorded.quotes import market_quote
from curbside.matcher.recorded.trades import market_trade
from curbside.matcher.unit import Unit
from curbside_schemas import control, inputs
from curbside_schemas.values import Message, Record

# A handler returns the reason if its record was market data for which it had no use.
HANDLERS: Final[dict[type, Callable[[Unit, Any], str | None]]] = {
    inputs.NewOrder: orders.new_order,
    inputs.Cancel: cancels.cancel_order,
    inputs.MarketQuote: market_quote,
    inputs.Replace: replace.replace_order,
    inputs.Quote: quotes.quote,
    inputs.BulkQuote: quotes.bulk_quote,
    inputs.Cross: crosses.cross,
    inputs.ComplexOrder: complex_order,
    inputs.FlexOrder: flex_order,
    inputs.PairedOrder: paired_order,
    inputs.AuctionResponse: respond,
    inputs.ErrorClaim: file_claim,
    inputs.ErrorRuling: rule_on,
    inputs.IndexClose: index_close,
    inputs.MassCancel: cancels.mass_cancel,
    inputs.KillSwitch: cancels.kill_switch,
    inputs.RiskReset: cancels.risk_reset,
    inputs.AwayQuote: market_data.away_quote,
    inputs.AwayTrade: market_data.away_trade,
    inputs.MarketTrade: market_trade,
    inputs.SettlementValue: market_data.settlement_value,
    inputs.IndexValue: market_data.index_value,
    inputs.UnderlyingTrade: market_data.underlying_trade,
    inputs.UnderlyingLimitState: market_data.underlying_limit_state,
    inputs.ListSeries: operations.list_series,
    inputs.ForceOpen: operations.force_open,
    inputs.OpeningWidths: operations.opening_widths,
    control.RulesInForce: operations.rules,
    control.Timetable: operations.timetable,
    control.Halt: operations.halt,
    control.Resume: operations.resume,
    control.Refusal: operations.refusal,
    control.Determination: operations.determination,
}
# The journal's other records are for its readers. To the matcher they only tell the time.
TIME_ONLY: Final[frozenset[type]] = frozenset(
    [control.Tick, control.ExchangeClock, control.Requests, control.Horizon, control.Outlook]
)


class Matcher(Machine):
    def __init__(self, unit: int) -> None:
        self.unit = Unit(unit)

    def apply(self, record: Message) -> list[Message]:
        unit, writer = self.unit, self.unit.writer
        ts = cast(Record, record).ts
        if ts >= unit.next_due:
            clock.advance(unit, ts)
        writer.now = max(writer.now, ts)
        writer.cause = cast(Record, record).number
        self.passed_over = unit.recorded_in = None
        kind, partial = type(record), False
        if kind is inputs.NewOrder:  # compiled, a direct call is much cheaper than the table's
            orders.new_order(unit, cast(inputs.NewOrder, record))
        elif kind is inputs.Cancel:
            cancels.cancel_order(unit, cast(inputs.Cancel, record))
        elif kind is inputs.MarketQuote:
            self.passed_over = market_quote(unit, cast(inputs.MarketQuote, record))
            partial = cast(inputs.MarketQuote, record).partial
        elif (handler := HANDLERS.get(kind)) is not None:
            self.passed_over = handler(unit, record)
        if partial:
            custom_review.tidy(unit)
        elif unit.to_review or unit.changed_legs:
            custom_review.react(unit)
        events, writer.events = writer.events, []
        return events

    def next_due(self) -> int:
        return self.unit.next_due

    def snapshot(self) -> bytes:
        return snapshot.save(self.unit)

    def restore(self, saved: bytes) -> None:
        snapshot.load(self.unit, saved)
        check_unit(self.unit)
