"""Participation entitlements and small-order priority (Rule 5.32(a)(2)(B) and (C))."""

from typing import Final

from curbside.matcher.allocation.base import Claim, allocate, nearest
from curbside.matcher.book.order import Order
from curbside.rulebook.settings import SessionRules

# By the number of other non-customers at the price: one, two, more.
_LEAD_PERCENTS: Final = (50, 40, 30)
_PREFERRED_PERCENTS: Final = (50, 40, 40)


def is_entitled(taker: Order, maker: Order) -> bool:
    """Whether an overlay may put this maker ahead. None does in GTH or Curb."""
    root = taker.series.root
    if root.session != "rth" or maker.id is not None:
        return False
    overlays = root.rules.overlays
    if "entitlement" in overlays and maker.firm.name == taker.terms.preferred:
        return True
    small = "small_order" in overlays and taker.qty <= root.rules.small_order_size
    return (small or "entitlement" in overlays) and _leads(maker, root.rules)


def allocate_with_overlays(claims: list[Claim], qty: int, taker: Order) -> None:
    """Share `qty` among the non-customers at a price, entitled market makers first."""
    rules = taker.series.root.rules
    entitled = [claim for claim in claims if is_entitled(taker, claim.order)]
    leads = [claim for claim in entitled if _leads(claim.order, rules)]
    preferred = [claim for claim in entitled if claim.order.firm.name == taker.terms.preferred]
    served: list[Claim] = []
    for overlay in rules.overlays:
        if overlay == "small_order" and taker.qty <= rules.small_order_size:
            qty -= allocate(leads, qty, rules.allocation)
        elif overlay == "entitlement" and entitled:
            served = preferred or leads
            percents = _PREFERRED_PERCENTS if preferred else _LEAD_PERCENTS
            qty -= allocate(served, _share(served, claims, qty, percents, rules), rules.allocation)
    qty -= allocate([claim for claim in claims if claim not in served], qty, rules.allocation)
    allocate(served, qty, rules.allocation)


def _share(
    served: list[Claim],
    claims: list[Claim],
    qty: int,
    percents: tuple[int, int, int],
    rules: SessionRules,
) -> int:
    """The greater of the base algorithm's share and the percentage. Several LMMs share one."""
    firms = {claim.order.firm.name for claim in served}
    others = len({claim.order.firm.name for claim in claims} - firms)
    trial = [Claim(claim.order, claim.size) for claim in claims]
    allocate(trial, qty, rules.allocation)
    base = sum(tried.qty for tried, claim in zip(trial, claims, strict=True) if claim in served)
    return max(base, nearest(qty * percents[min(others, 3) - 1], 100)) if others else base


def _leads(maker: Order, rules: SessionRules) -> bool:
    return maker.firm.name == rules.dpm or maker.firm.name in rules.lmm
