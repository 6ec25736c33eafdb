"""Checks of size, price and session that orders, quotes and crosses share."""

from typing import Final

from curbside.matcher.book.order import trades_in
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY, Feature
from curbside.rulebook.bands import MAX_PRICE, Ticks
from curbside.rulebook.reasons import Reason
from curbside_schemas.prices import format_price
from curbside_schemas.values import Designation, Session, TimeInForce

MAX_QTY: Final = 999_999
PENNIES: Final = Ticks("0.01")  # Rule 5.4: the legs of a complex order, and FLEX


def check_size(qty: int, field: str = "qty") -> Reason | None:
    return None if 0 < qty <= MAX_QTY else reasons.BAD_SIZE.about(field=field, qty=qty)


def check_price(ticks: Ticks, price: int | None, field: str = "price") -> Reason | None:
    if price is None or ticks.allows(price):
        return None
    if not 0 < price < MAX_PRICE:
        return reasons.BAD_PRICE.about(field=field, price=format_price(price))
    tick = format_price(ticks.at(price))
    return reasons.OFF_TICK.about(field=field, price=format_price(price), tick=tick)


def check_net_price(ticks: Ticks, price: int, units: int = 1) -> Reason | None:
    """A net price may be zero or a credit. It is for `units` of the strategy in lowest terms."""
    if abs(price) >= MAX_PRICE:
        return reasons.BAD_PRICE.about(field="The net price", price=format_price(price))
    tick = ticks.at(abs(price) // units) * units
    if price % tick == 0:
        return None
    return reasons.OFF_TICK.about(
        field="The net price", price=format_price(price), tick=format_price(tick)
    )


def check_legs(legs: list[Series]) -> Reason | None:
    symbols = {series.symbol for series in legs}
    underlyings = {series.root.spec.underlying for series in legs}
    return None if len(symbols) == len(legs) and len(underlyings) == 1 else reasons.BAD_LEGS


def check_entry(root: Root, sessions: Designation, tif: TimeInForce) -> Reason | None:
    """Rule 5.7, and whether there is a session left for the order to trade in."""
    if root.state == "closed":
        return reasons.CLOSED.about(root=root.name)
    if sessions != "rth":
        return reasons.RTH_ROOT.about(root=root.name) if root.spec.sessions == "rth" else None
    if root.rth_over and tif != "gtc" and tif != "gtd":
        return reasons.RTH_IS_OVER
    return None


def first_session(root: Root, sessions: Designation) -> Session:
    """The session whose rules an order is checked against: the first that it can trade in."""
    return root.session if trades_in(sessions, root.session) else "rth"


def ticks_for(root: Root, sessions: Designation) -> Ticks:
    return root.ticks if trades_in(sessions, root.session) else root.spec.rth.ticks


def check_features(root: Root, sessions: Designation, features: list[Feature]) -> Reason | None:
    """Rules 5.6 and 5.30, from the availability table and the root's own switches."""
    session = first_session(root, sessions)
    disabled = root.spec.during(session).disabled
    for feature in features:
        row = AVAILABILITY[feature]
        if not row.sessions:
            return reasons.FLOOR_ONLY.about(feature=row.name)
        if row.rth_only and sessions != "rth":
            return reasons.MUST_BE_RTH_ONLY.about(feature=row.name).under(row.rule)
        if session not in row.sessions:
            return reasons.NOT_IN_SESSION.about(feature=row.name, session=session.upper())
        if feature in disabled:
            return reasons.DISABLED.about(feature=row.name, session=session.upper())
    return None


def check_immediate(root: Root, is_open: bool, sessions: Designation, name: str) -> Reason | None:
    """Rule 5.31(b)(2): what must trade at once cannot queue."""
    if not is_open:
        return reasons.NOT_OPEN.about(feature=name)
    if not trades_in(sessions, root.session):
        return reasons.OUTSIDE_DESIGNATION.about(feature=name, session=root.session.upper())
    return None


def check_timing(
    root: Root, is_open: bool, sessions: Designation, tif: TimeInForce
) -> Reason | None:
    if tif == "ioc" or tif == "fok":
        return check_immediate(root, is_open, sessions, tif.upper())
    if tif == "opg" and is_open and root.session != "gth":
        return reasons.NO_OPENING  # from GTH, the RTH opening is still to come
    return None
