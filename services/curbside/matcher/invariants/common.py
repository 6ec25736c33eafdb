"""What the checks share."""

from typing import NoReturn

from curbside.core.machine import BrokenInvariant
from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.unit import Unit


def fail(subject: str, problem: str) -> NoReturn:
    raise BrokenInvariant(f"{subject}: {problem}")


def fail_order(order: Interest, problem: str) -> NoReturn:
    fail(f"order {order.number} of {order.firm.name} in {order.symbol}", problem)


def check_interest(unit: Unit, order: Interest) -> None:
    if not 0 < order.leaves <= order.qty:
        fail_order(order, f"it has {order.leaves} open of {order.qty}")
    if order.number > unit.stamps or order.priority > unit.stamps:
        fail_order(order, "its number or priority has not been given out yet")


def is_live_custom(unit: Unit, order: CustomOrder) -> bool:
    instrument = unit.custom_instruments.get(order.symbol)
    return instrument is not None and instrument.orders.get(order.number) is order
