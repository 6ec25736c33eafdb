"""Features that are switched off, as they bind interest that is already live (Rule 5.6(a)).

A new order that has such a feature is rejected. One that was accepted earlier is dormant: it
keeps its priority, and is neither shown nor traded until a session or a rule change allows it.
"""

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order, trades_in
from curbside.rulebook.availability import Feature
from curbside.rulebook.order_kinds import SIMPLE
from curbside.rulebook.settings import RootRules, Rules
from curbside_schemas.values import SESSIONS, Session


def switches_of(rules: Rules, root: str) -> RootRules | None:
    """The root's settings, if they switch off anything that a live order could have."""
    spec = rules.roots[root]
    if "disabled_resting" not in rules.corrections:
        return None
    if spec.rth.aon_restricted or any(spec.during(session).disabled for session in SESSIONS):
        return spec
    return None


def is_eligible(order: Order, session: Session) -> bool:
    """Whether both its designation and its root's switches let an order trade in a session."""
    if not trades_in(order.sessions, session):
        return False
    return order.series.root.switches is None or switched_off(order, session) is None


def switched_off(order: Order, session: Session) -> Feature | None:
    """The first of an order's features that keeps it out of a session."""
    spec = order.series.root.switches
    if spec is None or order.firm.is_market:
        return None
    if order.aon and restricts_aon(spec, order.symbol):
        return "aon"
    disabled = spec.during(session).disabled
    if disabled:
        for feature in live_features(order):
            if feature in disabled:
                return feature
    return None


def restricts_aon(spec: RootRules, symbol: str) -> bool:
    """AON alone can be switched off series by series."""
    unpadded = symbol.replace(" ", "")
    return any(each.replace(" ", "") == unpadded for each in spec.rth.aon_restricted)


def live_features(order: Order) -> list[Feature]:
    """Those that it still has. An ISO's mark is spent on entry, and a stop once it is elected."""
    basics: list[Feature] = ["quote"]
    if order.id is not None:
        basics = ["market" if order.market else "limit", order.tif]
    if order.terms is PLAIN:
        return basics
    spent = ["iso"] if order.stop else ["iso", "stop", "stop_limit"]
    return [each for each in SIMPLE.features_of(order.terms, basics) if each not in spent]
