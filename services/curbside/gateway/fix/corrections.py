"""Busts and adjustments. The event has all that they say, so the order may be long gone."""

from collections.abc import Iterator

from curbside.gateway.fix import reason_codes
from curbside.gateway.fix.cboe import base36, to_wire
from curbside.gateway.fix.codec import format_timestamp
from curbside.gateway.fix.execution_reports import (
    SIDES,
    Report,
    Values,
    event_exec_id,
    series_tags,
    trade_exec_id,
)
from curbside.gateway.fix.tags import MsgType, Tag
from curbside_schemas.events import TradeCorrected
from curbside_schemas.prices import format_price
from curbside_schemas.values import Side


def reports_of(event: TradeCorrected) -> Iterator[tuple[str, Report]]:
    """Each firm's, but none for a quote, whose trade was not reported here either."""
    if event.buy_id is not None:
        yield event.buy_firm, _report(event, "buy", event.buy_id, event.buy_order_id)
    if event.sell_id is not None:
        yield event.sell_firm, _report(event, "sell", event.sell_id, event.sell_order_id)


def _report(event: TradeCorrected, side: Side, id: str, order_id: int) -> Report:
    text = event.text
    if event.new_symbol != event.symbol:
        text += f" The series is now {event.new_symbol}."
    values: Values = {
        Tag.ExecTransType: "1" if event.new_price is None else "2",
        Tag.ExecID: event_exec_id(event.unit, event.seq) + side[0].upper(),
        Tag.ExecRefID: trade_exec_id(event.trade_id, side),
        Tag.OrderID: base36(order_id, 12),
        Tag.ClOrdID: to_wire(id),
        **series_tags(event.symbol),
        Tag.Side: SIDES[side],
        Tag.LastPx: format_price(event.price),
        Tag.LastShares: event.qty,
        Tag.OrigTime: format_timestamp(event.traded_at),
        Tag.TransactTime: format_timestamp(event.ts),
        Tag.Text: reason_codes.explain(event.reason, text),
    }
    if event.new_price is not None:
        values |= {Tag.CorrectedPrice: format_price(event.new_price), Tag.CorrectedSize: event.qty}
    return Report(MsgType.TradeCancelCorrect, values)
