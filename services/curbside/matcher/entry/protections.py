"""Price checks on entry (Rule 5.34). Drill-through is in `trading/drill_through.py`."""

from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.opening.composite import composite_price
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.prices import format_price


def check_limit(series: Series, buy: bool, price: int) -> Reason | None:
    """The put check and the fat finger check."""
    market = _opposite_market(series, buy)
    return check_put(series, buy, price) or check_fat_finger(
        series.root, series.open, buy, price, market
    )


def check_fat_finger(
    root: Root, is_open: bool, buy: bool, price: int, market: int | None
) -> Reason | None:
    in_rth = is_open and root.session == "rth"
    buffers = root.rules.fat_finger if in_rth else root.rules.fat_finger_outside_rth
    return _check_through(buy, price, market, buffers.at(abs(price)))


def check_quote(series: Series, buy: bool, price: int) -> Reason | None:
    """While a series queues, a quote may cross another (Rule 5.31(b))."""
    why = check_put(series, buy, price)
    if why is not None or not series.open:
        return why
    buffer = series.root.rules.quote_through.at(price)
    why = _check_through(buy, price, _opposite_market(series, buy), buffer)
    return None if why is None else why.under("5.34(a)")


def check_put(series: Series, buy: bool, price: int) -> Reason | None:
    if buy and series.put and price >= series.osi.strike:
        return reasons.PUT_ABOVE_STRIKE.about(strike=format_price(series.osi.strike))
    return None


def _opposite_market(series: Series, buy: bool) -> int | None:
    """A queuing series shows nothing, so its composite market stands in for the NBBO."""
    opposite = series.side(not buy)
    if series.open:
        return opposite.national_best or None
    return composite_price(opposite, series.root.session) or None


def _check_through(buy: bool, price: int, market: int | None, buffer: int) -> Reason | None:
    if market is None:
        return None
    through = price - market if buy else market - price
    if through <= buffer:
        return None
    return reasons.FAT_FINGER.about(
        price=format_price(price), buffer=format_price(buffer), market=format_price(market)
    )


def check_market(series: Series, buy: bool) -> Reason | None:
    """The no-bid, no-offer and NBBO width checks."""
    bid, ask = series.bids.national_best, series.asks.national_best
    if not series.side(not buy).national_best:
        return check_other_side(series, buy)
    most = series.root.rules.market_order_width.at((bid + ask) // 2)
    if ask - bid > most:
        return reasons.MARKET_TOO_WIDE.about(width=format_price(ask - bid), most=format_price(most))
    return None


def check_other_side(series: Series, buy: bool) -> Reason | None:
    """The no-bid and no-offer checks."""
    if series.side(not buy).national_best:
        return None
    if buy:
        return reasons.NO_OFFER
    return None if sells_at_lowest_tick(series) else reasons.NO_BID


def sells_at_lowest_tick(series: Series) -> bool:
    """A sell market order in a nearly worthless series with no bid becomes a limit order."""
    return is_nearly_worthless(series.root, series.bids.national_best, series.asks.national_best)


def is_nearly_worthless(root: Root, bid: int, ask: int) -> bool:
    return not bid and 0 < ask <= root.rules.no_bid_offer.at(ask)
