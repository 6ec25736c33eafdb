"""Who gets what at one price, outside the simple book (Rules 5.33(d)(5), 5.72(c)(3))."""

from collections.abc import Callable

from curbside.matcher.allocation.base import Share, allocate
from curbside.matcher.book.custom import CustomOrder
from curbside.rulebook.settings import Allocation


def leaves_of(order: CustomOrder) -> int:
    return order.leaves


def share_out(
    orders: list[CustomOrder],
    qty: int,
    algorithm: Allocation,
    customers_first: bool,
    size_of: Callable[[CustomOrder], int] = leaves_of,
) -> list[tuple[CustomOrder, int]]:
    """`orders` are in time order. A firm's responses count together, up to the auction's size."""
    groups: dict[object, list[CustomOrder]] = {}
    for order in orders:
        pooled = order.auction is not None and not order.customer
        groups.setdefault(order.firm.name if pooled else order.number, []).append(order)
    ahead = [group for group in groups.values() if customers_first and group[0].customer]
    others = [group for group in groups.values() if not (customers_first and group[0].customer)]
    fills: list[tuple[CustomOrder, int]] = []
    left = qty
    tiers: list[tuple[list[list[CustomOrder]], Allocation]]
    tiers = [(ahead, "price_time"), (others, algorithm)]
    for tier, tier_algorithm in tiers:
        shares = [Share(_size(group, size_of)) for group in tier]
        left -= allocate(shares, left, tier_algorithm)
        for group, share in zip(tier, shares, strict=True):
            for order in group:
                if given := min(share.qty, size_of(order)):
                    share.qty -= given
                    fills.append((order, given))
    return fills


def _size(group: list[CustomOrder], size_of: Callable[[CustomOrder], int]) -> int:
    size, auction = sum([size_of(order) for order in group]), group[0].auction
    return size if auction is None else min(size, auction.qty)
