"""Counts the cases that a run reached, so that a test can tell that its streams still bite."""

from collections import Counter

from curbside_schemas import events, inputs

MARKS = ("aon", "min_qty", "max_floor", "replenish_range", "stop_price", "iso", "post_only")


def cases_in(records, produced):
    """`records` are the inputs in order: the first has the number 1."""
    cases, requests = Counter(), {}
    for event in produced:
        match event:
            case events.Accepted():
                requests[event.order_id] = records[event.cause - 1]
            case events.Rejected() | events.Cancelled() | events.Restated():
                cases[f"{event.__struct_config__.tag}: {event.reason}"] += 1
                cases["decrement"] += isinstance(event, events.Cancelled) and event.leaves > 0
            case events.Replaced():
                cases[f"replace that {'keeps' if event.kept_priority else 'loses'} priority"] += 1
            case events.Opened():
                cases[f"auction trade: {event.opening}"] += event.qty > 0
                cases["forced open"] += event.forced
            case events.Trade():
                cases[f"trade: {event.session}"] += 1
                cases["trade: by the clock"] += not event.cause
                cases.update(_fill_cases(event, "buy", requests.get(event.buy_order_id)))
                cases.update(_fill_cases(event, "sell", requests.get(event.sell_order_id)))
    return cases


def _fill_cases(trade, side, request):
    if request is None:
        return ["fill: quote as taker" if trade.aggressor == side else "fill: quote"]
    if isinstance(request, inputs.Cross):
        return [f"fill: {request.kind}"]
    names = [request.tif, *(mark for mark in MARKS if getattr(request, mark))]
    if request.price is None:
        names.append("market")
    if request.aon and trade.aggressor == side and trade.ts > request.ts:
        names.append("aon that became fillable")
    return [f"fill: {name}" for name in names]


def named(kind, *names):
    return [f"{kind}: {name}" for name in names]


IN_ONE_SERIES = [
    *named("trade", "gth", "rth", "curb", "by the clock"),
    *named("auction trade", "gth", "rth", "halt"),
    *named("fill", "day", "gtc", "gtd", "ioc", "fok", "opg", "close", "market", "quote"),
    *named("fill", "aon", "min_qty", "max_floor", "stop_price", "iso", "post_only"),
    *named("fill", "quote as taker", "aon that became fillable"),
    *named("restated", "price_adjusted", "drill_price", "elected", "replenished"),
    *named("cancelled", "self_trade", "minimum_not_met", "would_lock", "would_take_quote"),
    *named("cancelled", "day_ended", "gtd_ended", "opening_over", "halted", "drill_through"),
    *named("cancelled", "replaced_away", "quote_rejected"),
    *named("rejected", "closed", "not_open", "rth_is_over", "fat_finger", "duplicate_id"),
    *("decrement", "forced open", "replace that keeps priority", "replace that loses priority"),
]
IN_THE_WILD = [
    *IN_ONE_SERIES,
    *named("fill", "qcc", "compression", "replenish_range"),
    *named("cancelled", "mass_cancel", "kill_switch", "expired", "outside_nbbo"),
    *named("rejected", "locked_out", "bad_size", "bad_price", "disabled", "unknown_symbol"),
]
