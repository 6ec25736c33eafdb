"""Match Trade Prevention (Rule 5.6(c))."""

from curbside.matcher.book.interest import PLAIN, Interest
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.values import MtpModifier


def modifier_of(order: Interest) -> MtpModifier | None:
    """On an AON or FOK order every modifier acts as MCN."""
    modifier = order.terms.mtp
    if modifier is not None and (order.aon or order.tif == "fok"):
        return "mcn"
    return modifier


def conflicts(taker: Interest, maker: Interest) -> bool:
    """Whether both are marked, and come from the same unique identifier."""
    ours, theirs = taker.terms, maker.terms
    if ours is PLAIN or ours.mtp is None or theirs.mtp is None:
        return False
    if ours.mtp_group and theirs.mtp_group and ours.mtp_group != theirs.mtp_group:
        return False
    return ours.mtp_level == theirs.mtp_level and _identifier(taker) == _identifier(maker)


def _identifier(order: Interest) -> str:
    rules = order.firm.rules
    if order.terms.mtp_level == "member" and rules is not None and rules.member is not None:
        return rules.member
    return order.firm.name


def cuts(taker: Interest, wanted: int, maker: Interest) -> tuple[int, int]:
    """How many contracts to cancel from the incoming order, and from the resting one."""
    modifier, resting = modifier_of(taker), maker.leaves
    if modifier == "mcn":
        return wanted, 0
    if modifier == "mco":
        return 0, resting
    if modifier == "mcb" or wanted == resting:
        return wanted, resting
    if modifier == "mcs":
        return (wanted, 0) if wanted < resting else (0, resting)
    opted_out = taker.firm.rules is not None and taker.firm.rules.mdc_always_decrements
    if wanted < resting and modifier_of(maker) != "mdc" and not opted_out:
        return wanted, resting
    return min(wanted, resting), min(wanted, resting)


def reason(taker: Interest) -> Reason:
    return reasons.SELF_TRADE.about(modifier=str(modifier_of(taker)).upper())
