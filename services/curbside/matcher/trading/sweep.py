"""Works out what an order would do to the other side of the book, and changes nothing.

Most books match as they go: take the best order, trade, and repeat. That fails once an order has
a condition on its total. An AON, FOK or Minimum Quantity order must know how much it would get
before it trades at all, and adding up the size within its limit gives the wrong answer. Some of
that size is in AON orders too large for it, some is its own firm's, where Match Trade Prevention
(MTP) may cancel it, and a quote may not take another market maker's. A second routine to predict
all this would have to agree with the first for ever.

So there is one routine, and it only plans. A `Sweep` walks the book and writes down `Step`s, each
a fill or an MTP cancel. The caller looks at `filled`, and then either gives the plan to
`fills.carry_out` or drops it. A plan is good only until the book next changes. Resting AON orders,
the legs of a complex order and the recorded market all use the same walk.

The walk goes from the best price to `reach`. That is the order's limit, or its drill-through price
or the away market's if one of those is nearer. At each price the order of service is (Rule
5.32(a)):

1. Shown size. Where the overlays apply, Priority Customers go first, by time, and then any
   entitled market maker. The rest share by time or pro rata.
2. Reserve size, in the same way, but with no entitlement.
3. AON orders, Priority Customers first and then by time. Each trades whole or is passed over.

A reserve order may therefore have two steps at one price. It is refilled, and goes to the back,
only after the whole plan has been carried out, so the queue cannot move under the walk.

The plan also foresees risk limits (Rule 5.34(c)). A fill that will trip a maker's firm takes that
firm's other orders out of the walk, and one that will trip the taker's own firm ends it. So
`filled` is what will really trade, and a trip never leaves an order short of its minimum.
"""

from curbside.matcher.allocation.base import Participant, allocate
from curbside.matcher.allocation.entitlement import allocate_with_overlays, is_entitled
from curbside.matcher.book.level import Level
from curbside.matcher.book.order import Order, oldest_first, price_rank
from curbside.matcher.instructions import mtp
from curbside.matcher.risk.forecast import Forecast


class Step:
    """A fill of `qty`, or the cancels with which MTP prevents one."""

    def __init__(self, maker: Order, qty: int, taker_cut: int = 0, maker_cut: int = 0) -> None:
        self.maker = maker
        self.qty = qty
        self.taker_cut = taker_cut
        self.maker_cut = maker_cut


def rank_aons(orders: list[Order]) -> list[Order]:
    """The AON orders of one side, by price, then Priority Customers first, then by time."""
    return sorted(oldest_first(orders), key=_aon_rank)


def _aon_rank(order: Order) -> tuple[int, bool]:
    return price_rank(order), not order.customer


class Sweep:
    def __init__(
        self, taker: Order, wanted: int, spares_market_makers: bool, spares_recorded: bool = False
    ) -> None:
        self.taker = taker
        self.wanted = wanted
        self.spares_market_makers = spares_market_makers
        self.spares_recorded = spares_recorded  # the recorded market never trades with itself
        self.steps: list[Step] = []
        self.filled = 0
        self.cut_by_mtp = False
        self.met_market_maker = False
        # The legs of a complex execution turn this off: no trip can come between their fills.
        self.foresees_trips = True
        self.forecast: Forecast | None = None  # from the first fill of a firm that has limits
        self.taker_cut = 0

    def plan(self, reach: int, takes_aons: bool = True) -> None:
        """Go through the prices up to `reach`: shown size, then reserve, then AON at each."""
        taker = self.taker
        opposite = taker.series.side(not taker.buy)
        aons = self._aons(reach) if opposite.aons and takes_aons else []
        index = len(opposite.levels) - 1
        while index >= 0 and self.wanted:
            level = opposite.levels[index]
            if taker.beyond(level.price, reach):
                break
            while aons and taker.beyond(level.price, aons[-1].price):
                self._take_whole(aons.pop())
            self._take_level(level)
            if self.met_market_maker:
                return
            index -= 1
        while aons:
            self._take_whole(aons.pop())

    def _aons(self, reach: int) -> list[Order]:
        """The AON orders within reach, best last.

        One priced through the shown orders of the taker's own side is left alone: those were
        there first, and it will trade with them once there is size enough.
        """
        taker = self.taker
        ours = taker.series.side(taker.buy).best
        orders = [
            order
            for order in taker.series.side(not taker.buy).aons.values()
            if not taker.beyond(order.price, reach)
            and not (ours and taker.beyond(ours, order.price))
        ]
        return rank_aons(orders)[::-1]

    def _take_level(self, level: Level) -> None:
        spares = self.spares_market_makers or self.spares_recorded
        if self.taker.series.root.price_time and not spares:
            order = level.first
            while order is not None and self.wanted:
                self._take(order, order.shown)
                order = order.behind
        elif self.wanted:
            shown = [Participant(order, order.shown) for order in self._takeable(level)]
            self._share(shown, shown=True)
        if self.wanted and level.leaves > level.shown:
            # To have come this far, MTP has cancelled any order of the taker's own.
            reserves = [
                Participant(order, order.leaves - order.shown)
                for order in self._takeable(level)
                if order.leaves > order.shown and not mtp.conflicts(self.taker, order)
            ]
            self._share(reserves, shown=False)
        if self.met_market_maker and self.forecast is not None:
            self._takeable(level)  # looks again, since a trip may have taken the market maker away

    def _takeable(self, level: Level) -> list[Order]:
        orders = level.orders()
        if self.forecast is not None:
            orders = [order for order in orders if not self._is_gone(order)]
        if self.spares_recorded:
            return [order for order in orders if not order.firm.is_market]
        if not self.spares_market_makers:
            return orders
        others = [order for order in orders if order.capacity != "M"]
        self.met_market_maker = len(others) < len(orders)
        return others

    def _share(self, participants: list[Participant], shown: bool) -> None:
        """Rule 5.32(a): Priority Customers by time, any entitlement, then the base algorithm."""
        taker = self.taker
        rules = taker.series.root.rules
        if rules.overlays:
            self._take_in_turn([each for each in participants if each.order.customer])
            participants = [each for each in participants if not each.order.customer]
        if self.forecast is not None:
            participants = self._remaining(participants)
        entitled = shown and any(is_entitled(taker, each.order) for each in participants)
        if rules.allocation == "price_time" and not entitled:
            self._take_in_turn(participants)
            return
        # These all trade at once, so MTP acts before any of them does.
        self._take_in_turn([each for each in participants if mtp.conflicts(taker, each.order)])
        participants = [each for each in participants if not mtp.conflicts(taker, each.order)]
        if entitled:
            allocate_with_overlays(participants, self.wanted, taker)
        else:
            allocate(participants, self.wanted, rules.allocation)
        self._take_shares(participants)
        # The shares of a firm that tripped go to the others here, before any worse price.
        while self.forecast is not None and self.wanted and participants:
            participants = self._remaining(participants)
            allocate(participants, self.wanted, rules.allocation)
            self._take_shares(participants)

    def _take_shares(self, participants: list[Participant]) -> None:
        for participant in participants:
            if participant.qty and self.wanted:
                self._take(participant.order, participant.qty)

    def _remaining(self, participants: list[Participant]) -> list[Participant]:
        return [
            Participant(each.order, each.size)
            for each in participants
            if each.size and not self._is_gone(each.order)
        ]

    def _is_gone(self, order: Order) -> bool:
        return self.forecast is not None and self.forecast.has_tripped(order.firm)

    def _take_in_turn(self, participants: list[Participant]) -> None:
        for participant in participants:
            if self.wanted:
                self._take(participant.order, participant.size)

    def _take_whole(self, maker: Order) -> None:
        spared = self.spares_market_makers and maker.capacity == "M"
        if maker.leaves <= self.wanted and not spared:
            self._take(maker, maker.leaves)

    def _take(self, maker: Order, size: int) -> None:
        if self._is_gone(maker):
            return
        if mtp.conflicts(self.taker, maker):
            taker_cut, maker_cut = mtp.cuts(self.taker, self.wanted, maker)
            self.steps.append(Step(maker, 0, taker_cut=taker_cut, maker_cut=maker_cut))
            self.wanted -= taker_cut
            self.taker_cut += taker_cut
            if taker_cut:
                self.cut_by_mtp = True
        else:
            qty = min(size, self.wanted)
            self.steps.append(Step(maker, qty))
            self.wanted -= qty
            self.filled += qty
            if maker.firm.monitor is not None or self.taker.firm.monitor is not None:
                self._foresee(maker, qty)

    def _foresee(self, maker: Order, qty: int) -> None:
        if not self.foresees_trips:
            return
        if self.forecast is None:
            self.forecast = Forecast()
        self.forecast.trade(self.taker, maker, maker.series, maker.price, qty, self.taker_cut)
        if self._is_gone(self.taker):
            self.wanted = 0
