"""Who trades with an agency order (Rules 5.37(e), 5.38(e), 5.73(e)). This only plans.

The best price goes first. At each price the turns are:

1. Priority Customers on the book, by time. FLEX has no book, so there it is their responses.
2. The contras, at the final price alone: the one at which the agency order can be completed.
3. Firms that were shown at the national best as the auction started, if the class gives them
   priority, up to the size that they showed.
4. All other shown size and responses, pro rata by firm.
5. Reserve size, Priority Customers first, by time.
6. The contras, for whatever is left.

The contras take part at the stop, and at any better price that they auto-match. At a matched price
that is not the final one, they take as much as all the others together.
"""

from typing import NamedTuple

from curbside.matcher.allocation.base import Share, allocate
from curbside.matcher.book.auction import Auction, Pair
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.paired.interest import PriceLevel, is_resting
from curbside.rulebook.rounding import divide_up


class Fill(NamedTuple):
    order: Interest | None  # None for the contras together
    level: PriceLevel
    qty: int


def has_customer_priority(auction: Auction, order: Interest) -> bool:
    return order.customer and (is_resting(order) or auction.flex is not None)


def size_of(levels: list[PriceLevel]) -> int:
    return sum([order.leaves for level in levels for order in level.orders])


def plan(auction: Auction, pair: Pair, levels: list[PriceLevel], entitled: bool) -> list[Fill]:
    """Fills for the whole agency order. Contras not `entitled` have only the last turn."""
    agency = auction.order
    fills: list[Fill] = []
    left = agency.leaves
    for level in levels:
        turns, size = _Turns(auction, pair, level, left), size_of([level])
        limit = pair.auto_match
        matches = entitled and limit is not None and not agency.beyond(limit, level.price)
        if level.price == agency.limit or (matches and 2 * size >= left):
            turns.share_final_price(entitled)
        else:
            turns.share(matched=size if matches else 0)
        fills += turns.fills()
        left = turns.left
        if not left:
            break
    return fills


def _shown(order: Interest) -> int:
    if isinstance(order, Order):
        return order.shown
    assert isinstance(order, CustomOrder)
    return order.shown


class _Turns:
    """The sharing of `left` contracts at one price."""

    def __init__(self, auction: Auction, pair: Pair, level: PriceLevel, left: int) -> None:
        self.auction = auction
        self.pair = pair
        self.rules = auction.order.root.rules
        self.level = level
        self.left = left
        orders = level.orders
        self.customers = [order for order in orders if has_customer_priority(auction, order)]
        self.others = [order for order in orders if not has_customer_priority(auction, order)]
        self.to_contras = 0
        self.from_shown = dict.fromkeys(orders, 0)
        self.from_reserve = dict.fromkeys(self.customers + self.others, 0)

    def share(self, matched: int) -> None:
        self._serve_customers()
        self._serve_contras(matched)
        self._serve_others()

    def share_final_price(self, entitled: bool) -> None:
        self._serve_customers()
        if entitled:
            self._serve_contras(self._entitlement())
        self._serve_others()
        self._serve_contras(self.left)

    def fills(self) -> list[Fill]:
        """The contras' two turns make one fill."""
        level = self.level
        fills = [Fill(order, level, self.from_shown[order]) for order in self.customers]
        fills.append(Fill(None, level, self.to_contras))
        fills += [Fill(order, level, self.from_shown[order]) for order in self.others]
        fills += [Fill(order, level, qty) for order, qty in self.from_reserve.items()]
        return [fill for fill in fills if fill.qty]

    def _take(self, wanted: int) -> int:
        taken = min(wanted, self.left)
        self.left -= taken
        return taken

    def _serve_customers(self) -> None:
        for order in self.customers:
            self.from_shown[order] = self._take(_shown(order))

    def _serve_contras(self, qty: int) -> None:
        self.to_contras += self._take(qty)

    def _entitlement(self) -> int:
        """A percentage of what the customers left, but one contract at least."""
        rivals = {order.firm.name for order in self.others} - {self.auction.order.firm.name}
        against_one, against_more = self.rules.aim_percents
        percent = against_more if len(rivals) > 1 else against_one
        if self.rules.aim_rounds_up:
            return divide_up(self.left * percent, 100)
        return max(self.left * percent // 100, 1)

    def _serve_others(self) -> None:
        firms: dict[str, list[Interest]] = {}
        for order in self.others:
            firms.setdefault(order.firm.name, []).append(order)
        groups = list(firms.values())
        if self.pair.priority_sizes:
            self._pro_rata(groups, [self.pair.priority_sizes.get(name, 0) for name in firms])
        if self.rules.paired_size_cap:
            self._pro_rata(groups, [self.auction.qty] * len(groups))
        else:
            self._pro_rata([[each] for each in self.others], [each.leaves for each in self.others])
        for order in self.from_reserve:
            self.from_reserve[order] = self._take(order.leaves - _shown(order))

    def _pro_rata(self, groups: list[list[Interest]], caps: list[int]) -> None:
        """Each group counts as one, up to its cap. What it gets goes to its orders by time."""
        sizes = [sum([self._unfilled(order) for order in group]) for group in groups]
        shares = [Share(min(size, cap)) for size, cap in zip(sizes, caps, strict=True)]
        self.left -= allocate(shares, self.left, "pro_rata")
        for group, share in zip(groups, shares, strict=True):
            for order in group:
                given = min(share.qty, self._unfilled(order))
                share.qty -= given
                self.from_shown[order] += given

    def _unfilled(self, order: Interest) -> int:
        return _shown(order) - self.from_shown[order]
