"""Whether the rules refuse an order, a quote or a replace."""

from datetime import time

from curbside_schemas.times import to_eastern
from tests.matcher.reference.model import CENT, TICKS

NO_BID_OFFER = 50 * CENT


def refuses_order(market, order):
    return (
        refuses_entry(market, order)
        or _has_conflict(order)
        or _is_wrong_for_session(market, order)
        or (order.stop is not None and order.stop not in TICKS)
        or (order.tif == "gtd" and order.expire_at <= market.now)
        or (is_priced_through(market, order) if order.limit else _lacks_market(market, order))
    )


def refuses_entry(market, order):
    outlives_day = order.tif in ("gtc", "gtd")
    return (
        market.state == "closed"
        or (market.session == "curb" and order.sessions == "rth" and not outlives_day)
        or is_switched_off(market, order)
        or not 1 <= order.total <= 999_999
        or (order.limit is not None and order.limit not in TICKS)
    )


def _has_conflict(order):
    at_market = order.limit is None
    return (
        (order.post_only and (at_market or order.all_or_none or order.tif == "ioc"))
        or (order.max_floor and (at_market or order.aon))
        or (order.stop and order.tif not in ("day", "gtc", "gtd"))
        or (order.iso and at_market)
    )


def _is_wrong_for_session(market, order):
    trades_now = order.trades_in(market.session)
    rth_only = order.limit is None or order.aon or order.stop or order.tif == "close"
    return (
        (rth_only and order.sessions != "rth")
        or (order.iso and trades_now and market.session != "rth")
        or (order.tif in ("ioc", "fok") and not (market.is_open and trades_now))
        or (order.tif == "opg" and market.is_open and market.session != "gth")
    )


def is_priced_through(market, order):
    """The fat finger check (Rule 5.34(c)(1))."""
    exempt = order.stop or order.tif == "close" or (order.id is None and not market.is_open)
    facing = (market.national_best if market.is_open else market.composite)(not order.buy)
    if exempt or facing is None or not market.settings.protections:
        return False
    return order.keenness(order.limit) - order.keenness(facing) > market.settings.fat_finger


def _meets_no_one(market, order):
    """A market order that would trade at once, with no price opposite."""
    at_once = market.is_open and market.session == "rth" and not order.stop and order.tif != "close"
    checked = order.limit is None and at_once and market.settings.protections
    return checked and market.national_best(not order.buy) is None


def _lacks_market(market, order):
    return _meets_no_one(market, order) and not sells_at_lowest_tick(market, order)


def sells_at_lowest_tick(market, order):
    return _meets_no_one(market, order) and is_low(market.national_best(False))


def is_low(offer):
    return offer is not None and offer <= NO_BID_OFFER


def is_switched_off(market, order):
    """In the first session that it can trade in."""
    session = market.session if order.trades_in(market.session) else "rth"
    return bool(order.features & market.disabled[session])


def refuses_cancel(market, order):
    late_window = time(17, 0) <= to_eastern(market.now).time() < time(17, 15)
    return market.state == "closed" and not (late_window and order.tif in ("gtc", "gtd"))


def refuses_replace(market, order, request):
    return (
        market.state == "closed"
        or not 0 <= (request.qty or 0) <= 999_999
        or (request.price is not None and (order.limit is None or request.price not in TICKS))
        or (request.stop_price is not None and not (order.stop and request.stop_price in TICKS))
        or (request.max_floor is not None and not order.max_floor)
    )
