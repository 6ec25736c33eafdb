"""The answers that report no order's event: rejects, and the summary of a mass cancel."""

from typing import Final, NamedTuple

from curbside.gateway.fix import reason_codes
from curbside.gateway.fix.blotter import Order
from curbside.gateway.fix.cboe import base36
from curbside.gateway.fix.codec import format_timestamp
from curbside.gateway.fix.execution_reports import (
    Report,
    Values,
    echoed,
    event_exec_id,
    order_status,
)
from curbside.gateway.fix.requests import Tags
from curbside.gateway.fix.tags import MsgType, Tag
from curbside_schemas import events
from curbside_schemas.fix_log import Entered

_NO_ORDER: Final = "NONE"
_NO_SYMBOL: Final = "[N/A]"


class Refusal(NamedTuple):
    """Why a request failed, whether the matcher or the gateway says so."""

    reason: str
    text: str
    ts: int


def mass_cancel_summary(request: Entered, count: int, event: events.Event) -> Report:
    values = _without_order(event_exec_id(event.unit, event.seq), event.ts) | {
        Tag.ClOrdID: request.tags[Tag.ClOrdID],
        Tag.ExecTransType: "3",
        Tag.ExecType: "M",
        Tag.OrdStatus: "4",
        Tag.Symbol: request.tags.get(Tag.Symbol, _NO_SYMBOL),
        Tag.Side: "7",  # undisclosed: FIX 4.2 wants a side on every report
        Tag.MassCancelID: request.tags[Tag.MassCancelID],
        Tag.CancelledOrderCount: count,
    }
    return Report(MsgType.ExecutionReport, values)


def order_reject(request: Entered, why: Refusal, exec_id: str) -> Report:
    values = {
        **_without_order(exec_id, why.ts),
        Tag.Symbol: _NO_SYMBOL,
        **echoed(request.tags),
        Tag.NoLegs: None,
        Tag.ClOrdID: request.tags[Tag.ClOrdID],
        Tag.ExecType: "8",
        Tag.OrdStatus: "8",
        Tag.OrdRejReason: reason_codes.order_reject_reason(why.reason),
        Tag.Text: reason_codes.explain(why.reason, why.text),
    }
    return Report(MsgType.ExecutionReport, values)


def cancel_reject(request: Entered, why: Refusal, order: Order | None) -> Report:
    tags = request.tags
    values: Values = {
        Tag.OrderID: _NO_ORDER if order is None else base36(order.order_id, 12),
        Tag.ClOrdID: tags[Tag.ClOrdID],
        Tag.OrigClOrdID: tags.get(Tag.OrigClOrdID, _NO_ORDER),
        Tag.OrdStatus: "8" if order is None else order_status(order),
        Tag.Account: tags.get(Tag.Account),
        Tag.CxlRejResponseTo: 2 if request.kind == "replace" else 1,
        Tag.CxlRejReason: reason_codes.cancel_reject_reason(why.reason),
        Tag.MassCancelID: tags.get(Tag.MassCancelID),
        Tag.TransactTime: format_timestamp(why.ts),
        Tag.Text: reason_codes.explain(why.reason, why.text),
    }
    return Report(MsgType.OrderCancelReject, values)


def business_reject(tags: Tags, why: Refusal) -> Report:
    values: Values = {
        Tag.RefSeqNum: int(tags[Tag.MsgSeqNum]),
        Tag.RefMsgType: tags[Tag.MsgType],
        Tag.BusinessRejectRefID: tags.get(Tag.ClOrdID),
        Tag.BusinessRejectReason: 3 if why.reason == "unsupported_message" else 0,
        Tag.Text: reason_codes.explain(why.reason, why.text),
    }
    return Report(MsgType.BusinessMessageReject, values)


def _without_order(exec_id: str, ts: int) -> Values:
    return {
        Tag.OrderID: _NO_ORDER,
        Tag.ExecID: exec_id,
        Tag.ExecTransType: "0",
        **dict.fromkeys((Tag.CumQty, Tag.LeavesQty, Tag.AvgPx), 0),
        Tag.TransactTime: format_timestamp(ts),
    }
