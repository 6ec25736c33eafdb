"""Foresees risk trips for a complex order that has a minimum (Rules 5.33(b), 5.34(c)).

A simple order is planned whole before it trades. A complex order is not: each execution moves the
legs' markets, and so decides the next. To learn whether a trip would leave it short, it is
rehearsed. The rehearsal makes the moves that `matching.match` would make, on the real books, but it
changes only sizes and places, and puts them all back afterwards.
"""

from typing import NamedTuple

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.complex.allocation import share_complex
from curbside.matcher.complex.leg_plan import plan_legs
from curbside.matcher.complex.legging import Offer
from curbside.matcher.complex.meeting import Meeting
from curbside.matcher.complex.next_move import next_move
from curbside.matcher.instructions import mtp, reserve
from curbside.matcher.risk.forecast import Forecast
from curbside.matcher.unit import Unit


def survives_trips(
    unit: Unit, order: CustomOrder, responses: list[CustomOrder], minimum: int
) -> bool:
    """Whether an order for which there are `minimum` units would get them, trips and all."""
    if not any(firm.monitor is not None for firm in unit.firms.values()):
        return True
    rehearsal = _Rehearsal(unit, order, responses)
    if not any(each.firm.monitor is not None for each in rehearsal.interest):
        return True
    enough_left = order.leaves - minimum
    while order.leaves > enough_left and rehearsal.move():
        pass
    survives = order.leaves <= enough_left
    rehearsal.undo()
    return survives


class _Place(NamedTuple):
    """How an order stood in a leg's book."""

    leaves: int
    shown: int
    priority: int
    old_floor: int


class _Rehearsal:
    def __init__(self, unit: Unit, order: CustomOrder, responses: list[CustomOrder]) -> None:
        self.unit = unit
        self.order = order
        self.responses = responses
        self.forecast = Forecast()
        self.interest: list[Interest] = [order, *responses, *order.instrument.side(not order.buy)]
        for leg in order.instrument.legs:
            self.interest += [each for each in leg.series.orders.values() if each.level is not None]
        # What `undo` puts back. A reserve order's refill takes a timestamp and gives an event.
        self.places: dict[Order, _Place] = {}
        self.sizes: dict[CustomOrder, tuple[int, int | None]] = {}
        self.stamps, self.seq, self.events = unit.stamps, unit.writer.seq, len(unit.writer.events)

    def move(self) -> bool:
        """Take the order's next step. False if there is none, or it is not sure to go on."""
        move = next_move(self.order, self.responses, self.order.leaves)
        if move is None:
            return False
        trips = len(self.forecast.tripped)
        traded = self._leg_in(move) if isinstance(move, Offer) else self._meet(move)
        if self.forecast.has_tripped(self.order.firm):
            return False
        if len(self.forecast.tripped) > trips:
            self._remove_tripped()
        return traded

    def _leg_in(self, offer: Offer) -> bool:
        plan = plan_legs(self.order, offer.units)
        if plan.meets_own:  # MTP would cancel the order
            return False
        for execution in plan.executions(self.forecast):
            self._reduce_custom(self.order, execution.units)
            execution.foresee(self.forecast)
            for step in execution.all_steps:
                self._reduce(step.maker, step.qty)
            for step in execution.all_steps:
                reserve.replenish(self.unit, step.maker)
        return True

    def _meet(self, meeting: Meeting) -> bool:
        order, rules, forecast = self.order, self.order.root.rules, self.forecast
        if any(mtp.conflicts(order, maker) for maker in meeting.makers):
            return False
        shares = share_complex(meeting.makers, order.leaves, rules.allocation, bool(rules.overlays))
        for maker, units in shares:
            self._reduce_custom(order, units)
            self._reduce_custom(maker, units)
            for leg, price in zip(order.instrument.legs, meeting.prices, strict=True):
                forecast.trade(order, maker, leg.series, price, units * abs(leg.ratio))
            if forecast.has_tripped(order.firm) or forecast.has_tripped(maker.firm):
                break
        return True

    def _remove_tripped(self) -> None:
        for each in self.interest:
            if each.leaves and self.forecast.has_tripped(each.firm):
                if isinstance(each, Order):
                    self._reduce(each, each.leaves)
                elif isinstance(each, CustomOrder):
                    self._reduce_custom(each, each.leaves)

    def _reduce(self, order: Order, qty: int) -> None:
        if order not in self.places:
            self.places[order] = _Place(order.leaves, order.shown, order.priority, order.old_floor)
        resize(order, order.leaves - qty, max(order.shown - qty, 0))
        if not order.leaves:
            _lift(order)

    def _reduce_custom(self, order: CustomOrder, units: int) -> None:
        if order not in self.sizes:
            self.sizes[order] = (order.leaves, order.floor_left)
        order.leaves -= units
        if order.floor_left:
            order.floor_left = max(order.floor_left - units, 0)

    def undo(self) -> None:
        for order, place in self.places.items():
            _lift(order)
            order.leaves, order.shown, order.priority, order.old_floor = place
            order.series.book(order, place.shown)
        for custom, (leaves, floor_left) in self.sizes.items():
            custom.leaves, custom.floor_left = leaves, floor_left
        self.unit.stamps, self.unit.writer.seq = self.stamps, self.seq
        del self.unit.writer.events[self.events :]


def _lift(order: Order) -> None:
    """Out of its level, and nothing more: its ranked price and its timers stay."""
    if order.level is not None:
        order.series.side(order.buy).remove(order, order.level)
