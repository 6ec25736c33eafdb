"""Participation entitlements and small-order priority (Rule 5.32(a)(2)(B) and (C))."""

from typing import Final

from curbside.matcher.allocation.base import Participant, allocate
from curbside.matcher.book.order import Order
from curbside.matcher.book.root import Root
from curbside.rulebook.rounding import divide_to_nearest
from curbside.rulebook.settings import Overlay, SessionRules

# By the number of other non-customers at the price: one, two, more.
_LEAD_PERCENTS: Final = (50, 40, 30)
_PREFERRED_PERCENTS: Final = (50, 40, 40)


def is_entitled(taker: Order, maker: Order) -> bool:
    """Whether an overlay may put this maker ahead."""
    if maker.id is not None:
        return False
    root = taker.series.root
    overlays = _overlays_in_force(root)
    if "entitlement" in overlays and maker.firm.name == taker.terms.preferred:
        return True
    small = "small_order" in overlays and taker.qty <= root.rules.small_order_size
    return (small or "entitlement" in overlays) and _leads(maker, root.rules)


def _overlays_in_force(root: Root) -> tuple[Overlay, ...]:
    """There is no participation entitlement in GTH or Curb, but small-order priority holds."""
    overlays = root.rules.overlays
    if root.session == "rth":
        return overlays
    if "small_order" in overlays and "small_order_sessions" in root.corrections:
        return ("small_order",)
    return ()


def allocate_with_overlays(participants: list[Participant], qty: int, taker: Order) -> None:
    """Share `qty` among the non-customers at a price, entitled market makers first."""
    rules = taker.series.root.rules
    entitled = [each for each in participants if is_entitled(taker, each.order)]
    leads = [each for each in entitled if _leads(each.order, rules)]
    preferred = [each for each in entitled if each.order.firm.name == taker.terms.preferred]
    served: list[Participant] = []
    for overlay in _overlays_in_force(taker.series.root):
        if overlay == "small_order" and taker.qty <= rules.small_order_size:
            qty -= allocate(leads, qty, rules.allocation)
        elif overlay == "entitlement" and entitled:
            served = preferred or leads
            percents = _PREFERRED_PERCENTS if preferred else _LEAD_PERCENTS
            entitlement = _share(served, participants, qty, percents, rules)
            qty -= allocate(served, entitlement, rules.allocation)
    others = [each for each in participants if each not in served]
    qty -= allocate(others, qty, rules.allocation)
    allocate(served, qty, rules.allocation)


def _share(
    served: list[Participant],
    participants: list[Participant],
    qty: int,
    percents: tuple[int, int, int],
    rules: SessionRules,
) -> int:
    """The greater of the base algorithm's share and the percentage. Several LMMs share one."""
    firms = {participant.order.firm.name for participant in served}
    others = len({participant.order.firm.name for participant in participants} - firms)
    trial = [Participant(participant.order, participant.size) for participant in participants]
    allocate(trial, qty, rules.allocation)
    base = sum(tried.qty for tried, each in zip(trial, participants, strict=True) if each in served)
    if not others:
        return base
    percent = percents[min(others, len(percents)) - 1]
    return max(base, divide_to_nearest(qty * percent, 100))


def _leads(maker: Order, rules: SessionRules) -> bool:
    return maker.firm.name == rules.dpm or maker.firm.name in rules.lmm
