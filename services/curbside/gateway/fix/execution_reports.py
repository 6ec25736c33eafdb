"""Execution reports: what a firm is told of each event of its orders."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Final, NamedTuple

from curbside.core.order_status import average_price
from curbside.gateway.fix import cboe, multileg, reason_codes
from curbside.gateway.fix.blotter import Order
from curbside.gateway.fix.cboe import base36, to_wire
from curbside.gateway.fix.codec import format_timestamp
from curbside.gateway.fix.requests import Tags, mass_cancel_terms
from curbside.gateway.fix.tags import MsgType, Tag
from curbside.rulebook import reasons
from curbside_schemas import events
from curbside_schemas.fix_log import Entered
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import format_price
from curbside_schemas.values import Side

Values = dict[int, object]

SIDES: Final = {name: code for code, name in cboe.SIDES.items()}
_TIMES_IN_FORCE: Final = {name: code for code, name in cboe.TIMES_IN_FORCE.items()}
_SESSIONS: Final = {name: code for code, name in cboe.SESSIONS.items()}
_ECHOED: Final = frozenset({*cboe.SERIES, *cboe.LABELS, *cboe.TERMS, Tag.NoLegs})
_MASS_CANCELS: Final = (reasons.MASS_CANCEL.code, reasons.KILL_SWITCH.code)
_REPRICINGS: Final = (reasons.PRICE_ADJUSTED.code, reasons.DRILL_PRICE.code)


class Report(NamedTuple):
    msg_type: str
    values: Values


def echoed(tags: Tags) -> Tags:
    return {tag: value for tag, value in tags.items() if tag in _ECHOED}


def describe(order: Order, echo: Tags) -> Tags:
    """An order's present terms. `echo` has the tags that it was entered with, if by FIX."""
    tags = {
        Tag.OrderID: base36(order.order_id, 12),
        Tag.ClOrdID: to_wire(order.id),
        **series_tags(order.symbol),
        Tag.Side: SIDES[order.side],
        Tag.OrdType: "1" if order.price is None else "2",
        Tag.TimeInForce: _TIMES_IN_FORCE[order.tif],
        Tag.SessionEligibility: _SESSIONS[order.sessions],
        Tag.Capacity: order.capacity,
        **echo,
        Tag.OrderQty: str(order.qty),
    }
    if order.legs is not None:
        return tags | multileg.terms(order, echo)
    return tags if order.price is None else tags | {Tag.Price: format_price(order.price)}


@lru_cache(maxsize=4096)
def series_tags(symbol: str) -> Tags:
    if (osi := parse_symbol(symbol)) is None:  # a FLEX series, or a strategy
        return {Tag.Symbol: symbol, Tag.SecurityType: "OPT"}
    return {
        Tag.Symbol: symbol,
        Tag.SecurityType: "OPT",
        Tag.MaturityMonthYear: f"{osi.expiry:%Y%m}",
        Tag.MaturityDay: f"{osi.expiry:%d}",
        Tag.PutOrCall: "0" if osi.put else "1",
        Tag.StrikePrice: format_price(osi.strike),
    }


def trade_exec_id(trade_id: int, side: Side) -> str:
    return base36(trade_id, 9) + side[0].upper()


def event_exec_id(unit: int, seq: int) -> str:
    return f"E{unit}.{seq}"


def order_status(order: Order) -> str:
    """OrdStatus (39)."""
    if order.state == "filled":
        return "2"
    if order.state == "cancelled":
        return "4"
    return "1" if order.filled else "0"


# Reports of events. `request` is the firm's FIX request that caused the event, if one did.


def report_of(event: events.Event, order: Order, echo: Tags, request: Entered | None) -> Report:
    values: Values = {
        **describe(order, echo),
        Tag.NoLegs: None,
        Tag.ExecID: event_exec_id(event.unit, event.seq),
        Tag.ExecTransType: "0",
        Tag.OrdStatus: order_status(order),
        Tag.LastShares: 0,
        Tag.LastPx: 0,
        Tag.CumQty: order.filled,
        Tag.LeavesQty: order.leaves,
        Tag.AvgPx: format_price(order.average_price),
        Tag.TransactTime: format_timestamp(event.ts),
    }
    values |= _DETAILS[type(event)](event, order, request)
    if order.legs is not None:
        if isinstance(event, events.Trade):
            values |= _leg(event, order, echo)
        else:
            values |= multileg.progress(event, order, echo)
    return Report(MsgType.ExecutionReport, values)


def is_wanted(event: events.Event, request: Entered | None) -> bool:
    """A mass cancel may ask for its summary alone."""
    if request is None or request.kind != "mass_cancel" or not isinstance(event, events.Cancelled):
        return True
    return event.reason not in _MASS_CANCELS or mass_cancel_terms(request.tags).each


def _accepted(event: events.Accepted, order: Order, request: Entered | None) -> Values:
    return {Tag.ExecType: "0"}


def _traded(trade: events.Trade, order: Order, request: Entered | None) -> Values:
    side = _side_in(trade, order)
    return {
        Tag.ExecID: trade_exec_id(trade.trade_id, side),
        Tag.ExecType: "1" if order.leaves else "2",
        Tag.LastShares: trade.qty,
        Tag.LastPx: format_price(trade.price),
        Tag.TradeDate: f"{trade.trade_date:%Y%m%d}",
        Tag.TradeLiquidityIndicator: _liquidity(trade, side),
        Tag.MultilegReportingType: "1",
    }


def _liquidity(trade: events.Trade, side: Side) -> str:
    """C for an auction, R for removing liquidity and A for adding it."""
    if trade.aggressor is None or trade.kind == "flex":
        return "C"
    return "R" if trade.aggressor == side else "A"


def _side_in(trade: events.Trade, order: Order) -> Side:
    return "buy" if trade.buy_order_id == order.order_id else "sell"


def _complex_fill(fill: events.ComplexFill, order: Order, request: Entered | None) -> Values:
    return {
        Tag.ExecType: "1" if order.leaves else "2",
        Tag.MultilegReportingType: "3",
        Tag.SecondaryExecID: event_exec_id(fill.unit, fill.seq),
    }


def _leg(trade: events.Trade, order: Order, echo: Tags) -> Values:
    """The leg as an order of its own, counted in contracts. It has no limit."""
    assert order.legs is not None
    leg = order.legs[trade.symbol]
    qty = order.qty * abs(leg.ratio)
    return {
        **series_tags(trade.symbol),
        **multileg.leg_labels(trade.symbol, echo),
        Tag.Side: SIDES[_side_in(trade, order)],
        Tag.OrderQty: qty,
        Tag.Price: None,
        **dict.fromkeys((Tag.ExecType, Tag.OrdStatus), "1" if leg.filled < qty else "2"),
        Tag.CumQty: leg.filled,
        Tag.LeavesQty: qty - leg.filled,
        Tag.AvgPx: format_price(average_price(leg.paid_millionths, leg.filled)),
        Tag.MultilegReportingType: "2",
        Tag.SecondaryExecID: event_exec_id(trade.unit, order.last_fill),
    }


def _replaced(event: events.Replaced, order: Order, request: Entered | None) -> Values:
    return {
        Tag.ExecType: "5",
        Tag.OrdStatus: "1" if order.filled else "5",  # FIX 4.2 ranks a partial fill higher
        Tag.OrigClOrdID: to_wire(event.previous_id),
    }


def _cancelled(event: events.Cancelled, order: Order, request: Entered | None) -> Values:
    values: Values = {Tag.ExecType: "4", Tag.Text: reason_codes.explain(event.reason, event.text)}
    if event.leaves:
        return values | {Tag.ExecType: "D", Tag.ExecRestatementReason: 5}
    if request is None:
        return values
    if event.reason in (reasons.REQUESTED.code, reasons.REPLACED_AWAY.code):
        return values | {Tag.ClOrdID: request.tags[Tag.ClOrdID], Tag.OrigClOrdID: to_wire(order.id)}
    if event.reason in _MASS_CANCELS and request.kind == "disconnect":
        text = reason_codes.explain(
            "disconnected", "Cancelled because the firm's FIX connection ended."
        )
        return values | {Tag.Text: text, Tag.Subreason: "J"}
    if event.reason in _MASS_CANCELS:
        return values | {Tag.Subreason: "B" if Tag.Symbol in request.tags else "A"}
    return values


def _restated(event: events.Restated, order: Order, request: Entered | None) -> Values:
    """A complex order is never ranked away from its limit, and the event's price is canonical."""
    price = event.price if order.legs is None else None
    return {
        Tag.ExecType: "D",
        Tag.ExecRestatementReason: 6 if event.reason in _REPRICINGS else 4,
        Tag.WorkingPrice: None if price is None else format_price(price),
        Tag.Text: reason_codes.explain(event.reason, event.text),
    }


_DETAILS: Final[dict[type, Callable[[Any, Order, Entered | None], Values]]] = {
    events.Accepted: _accepted,
    events.Trade: _traded,
    events.ComplexFill: _complex_fill,
    events.Replaced: _replaced,
    events.Cancelled: _cancelled,
    events.Restated: _restated,
}
