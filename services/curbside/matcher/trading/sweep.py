"""Works out what an order would do to the other side of the book, and changes nothing.

Planning first is what lets AON, FOK and Minimum Quantity orders trade all at once or not at all.
"""

from curbside.matcher.allocation.base import Participant, allocate
from curbside.matcher.allocation.entitlement import allocate_with_overlays, is_entitled
from curbside.matcher.book.level import Level
from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.instructions import mtp


class Step:
    """A fill of `qty`, or the cancels with which MTP prevents one."""

    def __init__(self, maker: Order, qty: int, taker_cut: int = 0, maker_cut: int = 0) -> None:
        self.maker = maker
        self.qty = qty
        self.taker_cut = taker_cut
        self.maker_cut = maker_cut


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
        sign = 1 if taker.buy else -1
        oldest_first(orders).sort(key=lambda order: (sign * order.price, not order.customer))
        return orders[::-1]

    def _take_level(self, level: Level) -> None:
        spares = self.spares_market_makers or self.spares_recorded
        if self.taker.series.root.price_time and not spares:
            order = level.first
            while order is not None and self.wanted:
                self._take(order, order.shown)
                order = order.behind
        elif self.wanted:
            self._share([Participant(order, order.shown) for order in self._takeable(level)], True)
        if self.wanted and level.leaves > level.shown:
            # To have come this far, MTP has cancelled any order of the taker's own.
            reserves = [
                Participant(order, order.leaves - order.shown)
                for order in self._takeable(level)
                if order.leaves > order.shown and not mtp.conflicts(self.taker, order)
            ]
            self._share(reserves, False)

    def _takeable(self, level: Level) -> list[Order]:
        orders = level.orders()
        if self.spares_recorded:
            return [order for order in orders if not order.firm.is_market]
        if not self.spares_market_makers:
            return orders
        others = [order for order in orders if order.capacity != "M"]
        self.met_market_maker = len(others) < len(orders)
        return others

    def _share(self, participants: list[Participant], shown: bool) -> None:
        """Rule 5.32(a): Priority Customers by time, any entitlement, then the base algorithm."""
        rules = self.taker.series.root.rules
        if rules.overlays:
            self._take_in_turn(
                [participant for participant in participants if participant.order.customer]
            )
            participants = [
                participant for participant in participants if not participant.order.customer
            ]
        entitled = shown and any(
            is_entitled(self.taker, participant.order) for participant in participants
        )
        if rules.allocation == "price_time" and not entitled:
            self._take_in_turn(participants)
            return
        # These all trade at once, so MTP is settled before any of them does.
        self._take_in_turn(
            [
                participant
                for participant in participants
                if mtp.conflicts(self.taker, participant.order)
            ]
        )
        participants = [
            participant
            for participant in participants
            if not mtp.conflicts(self.taker, participant.order)
        ]
        if entitled:
            allocate_with_overlays(participants, self.wanted, self.taker)
        else:
            allocate(participants, self.wanted, rules.allocation)
        for participant in participants:
            if participant.qty:
                self._take(participant.order, participant.qty)

    def _take_in_turn(self, participants: list[Participant]) -> None:
        for participant in participants:
            if self.wanted:
                self._take(participant.order, participant.size)

    def _take_whole(self, maker: Order) -> None:
        if maker.leaves <= self.wanted and not (
            self.spares_market_makers and maker.capacity == "M"
        ):
            self._take(maker, maker.leaves)

    def _take(self, maker: Order, size: int) -> None:
        if mtp.conflicts(self.taker, maker):
            taker_cut, maker_cut = mtp.cuts(self.taker, self.wanted, maker)
            self.steps.append(Step(maker, 0, taker_cut, maker_cut))
            self.wanted -= taker_cut
            self.cut_by_mtp = self.cut_by_mtp or taker_cut > 0
        else:
            qty = min(size, self.wanted)
            self.steps.append(Step(maker, qty))
            self.wanted -= qty
            self.filled += qty
