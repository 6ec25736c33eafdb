"""Limit-on-close and market-on-close orders (Rule 5.6(d))."""

from typing import Final

from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.book.switches import switched_off
from curbside_schemas.times import MINUTE

_BEFORE_CLOSE: Final = 3 * MINUTE


def wake_times(root: Root) -> tuple[int, int]:
    """For most series, and for those that stop early because they expire today."""
    return root.hours.rth_closes - _BEFORE_CLOSE, root.expiring_close - _BEFORE_CLOSE


def is_time(series: Series, now: int) -> bool:
    usual, expiring = wake_times(series.root)
    if series.osi.expiry <= series.root.day.settles_today:
        return now >= expiring
    return now >= usual


def waking(series: Series, now: int) -> list[Order]:
    """The held orders whose time has come, in order of arrival."""
    if not series.orders or not is_time(series, now):
        return []
    held = [order for order in series.orders.values() if order.held]
    return oldest_first([order for order in held if switched_off(order, "rth") is None])
