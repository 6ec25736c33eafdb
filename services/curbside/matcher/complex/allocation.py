"""Who gets what among complex interest at one price (Rules 5.33(d)(5), 5.33(e))."""

from curbside.matcher.auctions.sharing import share_out
from curbside.matcher.book.custom import CustomOrder
from curbside.rulebook.settings import Allocation

Fills = list[tuple[CustomOrder, int]]


def share_complex(
    orders: list[CustomOrder], qty: int, algorithm: Allocation, customers_first: bool
) -> Fills:
    """Shown size and responses first, and then what reserve orders hide. Each has one fill."""
    reserves = [order for order in orders if _hidden(order)]
    if not reserves:
        return share_out(orders, qty, algorithm, customers_first)
    given = dict(share_out(orders, qty, algorithm, customers_first, _not_hidden))
    left = qty - sum(given.values())
    for order, units in share_out(reserves, left, algorithm, customers_first, _hidden):
        given[order] = given.get(order, 0) + units
    return list(given.items())


def _hidden(order: CustomOrder) -> int:
    return 0 if order.floor_left is None else order.leaves - order.shown


def _not_hidden(order: CustomOrder) -> int:
    return order.leaves - _hidden(order)
