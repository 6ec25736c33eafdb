"""FLEX orders with several legs (Rules 5.70(b), 5.72(b)(2)).

A FLEX series has no market from which to price a leg, so the order gives a price for each, and
they add up to its net price. If it trades at a better one, the legs share the difference.
"""

from datetime import date
from math import gcd

from msgspec import structs

from curbside.matcher.complex.leg_prices import prices_near
from curbside.matcher.complex.strategy import MAX_LEGS, leg_symbol
from curbside.matcher.entry import checks
from curbside.matcher.flex.terms import flex_symbol
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import FlexLeg, FlexOrder
from curbside_schemas.prices import format_price


def ratios_of(order: FlexOrder) -> list[int]:
    """Negative for a leg that is sold when the strategy is bought."""
    return [leg.ratio if leg.side == "buy" else -leg.ratio for leg in order.legs or []]


def symbol_of(order: FlexOrder) -> str:
    symbols = [flex_symbol(series, series.strike) for series in order.series()]
    if order.legs is None:
        return symbols[0]
    legs = zip(ratios_of(order), symbols, strict=True)
    return ",".join([leg_symbol(ratio, symbol) for ratio, symbol in legs])


def scale_of(order: FlexOrder) -> int:
    """How many of the canonical strategy were typed. It is negative if that was turned round."""
    if order.legs is None:
        return 1
    legs = _in_order(order)
    scale = gcd(*[ratio for _, ratio in legs])
    return scale if legs[0][1] > 0 else -scale


def canonical(order: FlexOrder) -> FlexOrder:
    """The same order with its legs spelt out, in order, in lowest terms, and the first bought."""
    if order.legs is None:
        return order
    scale, side = scale_of(order), order.side
    if scale < 0:
        side = "sell" if side == "buy" else "buy"
    return structs.replace(
        order,
        legs=[_as_leg(series, ratio // scale) for series, ratio in _in_order(order)],
        side=side,
        qty=order.qty * abs(scale),
        price=order.price // scale,
    )


def _in_order(order: FlexOrder) -> list[tuple[FlexOrder, int]]:
    return sorted(zip(order.series(), ratios_of(order), strict=True), key=_by_series)


def _by_series(leg: tuple[FlexOrder, int]) -> tuple[date, bool, int]:
    series = leg[0]
    return series.expiry, series.right == "put", series.strike or series.strike_percent or 0


def _as_leg(series: FlexOrder, ratio: int) -> FlexLeg:
    return FlexLeg(
        side="buy" if ratio > 0 else "sell",
        price=series.price,
        ratio=abs(ratio),
        expiry=series.expiry,
        right=series.right,
        strike=series.strike,
        strike_percent=series.strike_percent,
        dac_delta=series.dac_delta,
    )


def check_legs(order: FlexOrder) -> Reason | None:
    """The legs together, once the terms and the price of each are known to be good."""
    if order.legs is None:
        return None
    if not 2 <= len(order.legs) <= MAX_LEGS:
        return reasons.LEG_COUNT.about(count=len(order.legs)).under("5.70(b)")
    for leg in order.legs:
        why = checks.check_size(leg.ratio, "ratio")
        why = why or checks.check_size(order.qty * leg.ratio, "A leg's size")
        if why is not None:
            return why
    why = checks.check_net_price(checks.PENNIES, order.price)
    if why is None and (problem := _legs_problem(order)) is not None:
        return reasons.BAD_FLEX_LEGS.about(problem=problem)
    return why


def _legs_problem(order: FlexOrder) -> str | None:
    legs = order.series()
    if len({flex_symbol(leg, leg.strike) for leg in legs}) < len(legs):
        return "Two legs are the same series; give each its own expiry, right or strike"
    if len({leg.strike is None for leg in legs}) > 1:
        return "Give every leg a strike, or every leg a strike_percent"
    net = sum([ratio * leg.price for ratio, leg in zip(ratios_of(order), legs, strict=True)])
    if net != order.price:
        return f"The legs' prices come to {format_price(net)}; make that the order's price"
    return None


def leg_prices(order: FlexOrder, net: int) -> list[int] | None:
    """As near to the order's own as they can be. None if no prices in pennies add up to `net`."""
    return prices_near(ratios_of(order), [leg.price for leg in order.legs or []], net)


def check_flex_price(order: FlexOrder, price: int) -> Reason | None:
    """Whether a canonical order could trade at a price that is offered to it."""
    if order.legs is None:
        return checks.check_price(checks.PENNIES, price)
    why = checks.check_net_price(checks.PENNIES, price)
    if why is None and leg_prices(order, price) is None:
        problem = f"No prices of a penny or more for the legs come to {format_price(price)}"
        return reasons.BAD_FLEX_LEGS.about(problem=problem)
    return why
