"""The two base algorithms (Rule 5.32(a)(1))."""

from typing import TypeVar

from curbside.matcher.book.order import Order
from curbside.rulebook.rounding import divide_to_nearest
from curbside.rulebook.settings import Allocation


class Share:
    """Interest at a price: `size` contracts still wanted, `qty` given so far."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.qty = 0

    def give(self, qty: int) -> int:
        given = min(qty, self.size)
        self.size -= given
        self.qty += given
        return given


class Participant(Share):
    def __init__(self, order: Order, size: int) -> None:
        super().__init__(size)
        self.order = order


S = TypeVar("S", bound=Share)


def allocate(participants: list[S], qty: int, algorithm: Allocation) -> int:
    """Share `qty` among participants that are in time order. Returns how many were given."""
    total = sum(participant.size for participant in participants)
    if algorithm == "pro_rata" and qty < total:
        _pro_rata(participants, qty, total)
    else:
        left = qty
        for participant in participants:
            left -= participant.give(left)
    return min(qty, total)


def _pro_rata(participants: list[S], qty: int, total: int) -> None:
    """By size, then time. A half rounds up, and what is left goes to those rounded down."""
    left = qty
    rounded_down = []
    for participant in sorted(participants, key=_largest_first):
        share = divide_to_nearest(qty * participant.size, total)
        if share * total < qty * participant.size:
            rounded_down.append(participant)
        left -= participant.give(min(share, left))
    for participant in rounded_down[:left]:
        participant.give(1)


def _largest_first(participant: Share) -> int:
    return -participant.size
