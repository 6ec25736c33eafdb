"""A FLEX order's terms, in words."""

from curbside.tools.inspection.explain.auctions import Line
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.prices import format_price


def flex_terms(order: FlexOrder) -> list[Line]:
    if order.legs is None:
        return [(f"It is {_series(order)}.", "4.21"), *_dac(order, "Its price")]
    lines: list[Line] = []
    for number, leg in enumerate(order.series(), 1):
        terms = f"{leg.side} {leg.qty:,} at {format_price(leg.price)}"
        lines.append((f"Leg {number}, to {terms}, is {_series(leg)}.", "4.21"))
        lines += _dac(leg, "That leg's price")
    return lines


def _series(order: FlexOrder) -> str:
    strike = format_price(order.strike or order.strike_percent or 0)
    if order.strike is None:
        strike += "% of the close"
    settled = order.settlement.title()
    if order.settlement in ("am", "pm"):
        settled = order.settlement.upper()
    return (
        f"a FLEX {order.right} on {order.root}: strike {strike}, expiry {order.expiry}, "
        f"{order.style.title()} exercise, {settled} settlement"
    )


def _dac(order: FlexOrder, price: str) -> list[Line]:
    if order.dac_delta is None:
        return []
    delta = format_price(order.dac_delta)
    return [(f"{price} will be adjusted at the close, with a delta of {delta}.", "5.6(c)")]
