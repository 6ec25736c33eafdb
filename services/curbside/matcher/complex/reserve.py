"""Complex reserve orders (Rule 5.33(b)(5)).

As in the simple book, an order whose shown size is used up is refilled only once the order that
took it has finished. Until then it trades from its hidden size.
"""

from msgspec import structs

from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.instructions.reserve import jitter
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside_schemas import events


def use_shown(order: CustomOrder, units: int) -> None:
    """A fill comes out of the shown size first."""
    if not order.booked or not order.floor_left:
        return
    order.floor_left = max(order.floor_left - units, 0)
    if not order.floor_left:
        order.instrument.used_up.append(order)


def replenish(unit: Unit, strategy: CustomInstrument) -> None:
    """Each order whose shown size is used up is refilled, and goes to the back of its price."""
    used_up, strategy.used_up = strategy.used_up, []
    for order in used_up:
        if order.booked and order.floor_left == 0:
            _refill(unit, order)


def _refill(unit: Unit, order: CustomOrder) -> None:
    order.instrument.take_off_book(order)
    order.priority = unit.stamp()
    order.instrument.book(order)
    if order.max_floor:
        floor = order.max_floor + jitter(unit, order) * abs(order.scale)
        order.floor_left = min(floor, order.leaves)
    why = reasons.REPLENISHED
    unit.writer.emit(
        events.Restated,
        firm=order.firm.name,
        id=order.id,
        order_id=order.number,
        symbol=order.symbol,
        price=order.limit,
        shown=order.shown,
        reason=why.code,
        rule=why.rule,
        text=why.text,
    )


def change_floor(order: CustomOrder, max_floor: int) -> None:
    """A lower Max Floor cuts the shown size at once. A higher one, or 0, waits for a refill."""
    order.terms = structs.replace(order.terms, max_floor=max_floor)
    if order.floor_left is not None:
        order.floor_left = min(order.floor_left, order.announced)
