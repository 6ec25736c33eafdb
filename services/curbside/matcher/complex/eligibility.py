"""Which live complex orders may trade in the present session (Rules 5.6(a), 5.33(b)(5))."""

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.order import trades_in
from curbside.matcher.book.switches import restricts_aon
from curbside.rulebook.availability import Feature
from curbside.rulebook.order_kinds import SIMPLE
from curbside_schemas.values import Session


def in_session(order: CustomOrder) -> bool:
    """Whether it may be shown and traded once its strategy is open."""
    return order.tif != "opg" and is_eligible(order)


def is_eligible(order: CustomOrder) -> bool:
    """Otherwise it is dormant: it keeps its priority, and is neither shown nor traded."""
    session = order.instrument.root.session
    return trades_in(order.sessions, session) and switched_off(order, session) is None


def switched_off(order: CustomOrder, session: Session) -> Feature | None:
    """The first of an order's features that the root of any leg has switched off."""
    for leg in order.instrument.legs:
        spec = leg.series.root.switches
        if spec is None:
            continue
        if order.aon and restricts_aon(spec, leg.series.symbol):
            return "aon"
        for feature in live_features(order):
            if feature in spec.during(session).disabled:
                return feature
    return None


def live_features(order: CustomOrder) -> list[Feature]:
    """Its terms are kept in the form of a simple order's."""
    basics: list[Feature] = ["complex", "market" if order.market else "limit", order.tif]
    return basics + SIMPLE.instructions_of(order.terms)
