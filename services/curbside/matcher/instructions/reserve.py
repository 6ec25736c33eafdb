"""Reserve orders (Rule 5.6(c))."""

from hashlib import blake2b

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason


def check_reserve(max_floor: int, replenish_range: int) -> Reason | None:
    unset = max_floor == 0 and replenish_range == 0
    if unset or 0 <= replenish_range < max_floor:
        return None
    return reasons.BAD_RESERVE


def display_size(order: Order) -> int:
    if order.terms is PLAIN or not order.terms.max_floor:
        return order.leaves
    return min(order.terms.max_floor, order.leaves)


def replenish(unit: Unit, order: Order) -> None:
    """Refill an order whose shown size is used up. It goes to the back of its price."""
    level = order.level
    if level is None or order.shown:
        return
    level.remove(order)
    order.priority = unit.stamp()
    order.shown = min(order.terms.max_floor + _jitter(unit, order), order.leaves)
    level.add(order)
    unit.writer.restated(order, reasons.REPLENISHED)


def _jitter(unit: Unit, order: Order) -> int:
    """Random Replenishment, from a hash of the seed so that a replay repeats it.

    Order numbers and priorities stay out of it, since they depend on what else shares the unit.
    """
    spread = order.terms.replenish_range
    if not spread:
        return 0
    key = f"{unit.rules.seed}:{unit.now}:{order.firm.name}:{order.id}:{order.leaves}"
    draw = blake2b(key.encode(), digest_size=8).digest()
    return int.from_bytes(draw, "big") % (2 * spread + 1) - spread
