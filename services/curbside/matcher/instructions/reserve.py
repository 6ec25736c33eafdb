"""Reserve orders (Rule 5.6(c))."""

from hashlib import blake2b

from msgspec import structs

from curbside.matcher.book.interest import PLAIN, Interest
from curbside.matcher.book.level import resize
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
    if order.terms is PLAIN:
        return order.leaves
    floor = order.old_floor or order.terms.max_floor
    return min(floor, order.leaves) if floor else order.leaves


def change_floor(order: Order, max_floor: int) -> None:
    """A lower Max Floor holds at once. A higher one, or 0 for none, waits for the next refill.

    The order keeps its priority, so to show more now would put hidden size ahead of shown size.
    """
    in_force = order.old_floor or order.terms.max_floor
    order.terms = structs.replace(order.terms, max_floor=max_floor)
    order.old_floor = 0
    if "max_floor_at_refill" not in order.root.corrections:
        if order.level is not None:
            resize(order, order.leaves, display_size(order))
    elif 0 < max_floor < in_force:
        resize(order, order.leaves, min(order.shown, max_floor))
    else:
        order.old_floor = in_force


def replenish(unit: Unit, order: Order) -> None:
    """Refill an order whose shown size is used up. It goes to the back of its price."""
    level = order.level
    if level is None or order.shown:
        return
    level.remove(order)
    order.priority = unit.stamp()
    order.old_floor = 0
    floor = order.terms.max_floor or order.leaves  # a replace may have done away with it
    order.shown = min(floor + jitter(unit, order), order.leaves)
    level.add(order)
    unit.writer.restated(order, reasons.REPLENISHED)


def jitter(unit: Unit, order: Interest) -> int:
    """Random Replenishment, from a hash of the seed so that a replay repeats it.

    Order numbers and priorities stay out of it, since they depend on what else shares the unit.
    """
    spread = order.terms.replenish_range
    if not spread:
        return 0
    key = f"{unit.rules.seed}:{unit.now}:{order.firm.name}:{order.id}:{order.leaves}"
    draw = blake2b(key.encode(), digest_size=8).digest()
    return int.from_bytes(draw, "big") % (2 * spread + 1) - spread
