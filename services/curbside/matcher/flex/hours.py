"""When a FLEX order may be entered, and when it may trade (Rules 5.70, 5.71)."""

from curbside.matcher.book.root import Root
from curbside.matcher.entry import checks
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY, Feature
from curbside.rulebook.order_kinds import FLEX
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.times import SECOND


def is_open(root: Root) -> bool:
    """FLEX needs no rotation, so in RTH it begins with the first value of the underlying."""
    return root.state != "closed" and root.rotates_at != 0 and not root.halts


def check_open(root: Root, order: FlexOrder) -> Reason | None:
    if not is_open(root):
        return reasons.FLEX_NOT_OPEN.about(root=root.name)
    return checks.check_immediate(root, True, order.sessions, "FLEX")


def features_of(order: FlexOrder) -> list[Feature]:
    """A strategy has whatever any of its legs has."""
    features: list[Feature] = ["flex"]
    for series in order.series():
        features += [each for each in FLEX.instructions_of(series) if each not in features]
    return features


def check_features(unit: Unit, root: Root, order: FlexOrder) -> Reason | None:
    features = features_of(order)
    cliquet = order.settlement == "cliquet" and "cliquet_hours" in unit.rules.corrections
    if cliquet and "percent_strike" in features:
        # It is not bound to RTH as other percentage strikes are, but it can be switched off.
        features.remove("percent_strike")
        session = checks.first_session(root, order.sessions)
        if "percent_strike" in root.spec.during(session).disabled:
            name = AVAILABILITY["percent_strike"].name
            return reasons.DISABLED.about(feature=name, session=session.upper())
    return checks.check_features(root, order.sessions, features)


def is_switched_off(root: Root, order: FlexOrder) -> bool:
    """Rule 5.6(a), for an order that was accepted before its feature was switched off."""
    if root.switches is None:
        return False
    return not root.switches.during(root.session).disabled.isdisjoint(features_of(order))


def check_length(unit: Unit, root: Root, order: FlexOrder, starts_now: bool) -> Reason | None:
    least, most = unit.rules.flex.shortest_auction, unit.rules.flex.longest_auction
    length, hours = order.auction_seconds * SECOND, root.session_hours
    ends_in_time = hours is not None and unit.now + length < hours.closes
    if least <= length <= most and (ends_in_time or not starts_now):
        return None
    return reasons.BAD_AUCTION_LENGTH.about(least=least // SECOND, most=most // SECOND)
