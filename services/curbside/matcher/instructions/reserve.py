"""Reserve orders (Rule 5.6(c))."""

from hashlib import blake2b

from curbside.matcher.book.order import PLAIN, Order
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons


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
    unit.report.restated(order, reasons.REPLENISHED)


def _jitter(unit: Unit, order: Order) -> int:
    """Random Replenishment, drawn from a hash of the seed so that a replay repeats it."""
    spread = order.terms.replenish_range
    if not spread:
        return 0
    draw = blake2b(f"{unit.rules.seed}:{order.priority}".encode(), digest_size=8).digest()
    return int.from_bytes(draw, "big") % (2 * spread + 1) - spread
