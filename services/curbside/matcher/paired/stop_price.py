"""Where a pair may be stopped (Rules 5.37(b) and (f), 5.38(b), 5.39(b), 5.40(b)).

A stop is on a step, so to be inside a price at all is to be a step inside it. FLEX has no market
to measure a stop against.
"""

from typing import Final

from curbside.matcher.auctions.steps import steps_in
from curbside.matcher.book.auction import market_of
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.complex import entry as complex_entry
from curbside.matcher.complex.leg_prices import leg_prices
from curbside.matcher.complex.synthetic import customer_at_best, has_customer, synthetic
from curbside.matcher.entry import checks, protections
from curbside.matcher.paired.interest import resting_complex
from curbside.matcher.paired.terms import PairTerms
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.prices import format_price

# By whether the price is a bid, and whether the stop must be inside it.
_BOUNDS: Final = {
    (True, True): "above the {} bid of {}",
    (True, False): "at or above the {} bid of {}",
    (False, True): "below the {} offer of {}",
    (False, False): "at or below the {} offer of {}",
}


def check_stop(terms: PairTerms) -> Reason | None:
    for leg in terms.instrument.legs:
        if 0 < leg.series.asks.national_best < leg.series.bids.national_best:
            return reasons.CROSSED_MARKET.about(symbol=leg.series.symbol)
    market = market_of(terms.instrument)
    if market == "simple":
        return _check_simple(terms, terms.instrument.legs[0].series)
    return _check_complex(terms) if market == "complex" else None


def _check_simple(terms: PairTerms, series: Series) -> Reason | None:
    root = series.root
    steps = root.ticks if terms.is_customer_cross else steps_in(terms.instrument)
    why = checks.check_price(steps, terms.stop)
    if root.protections:
        why = why or protections.check_put(series, terms.buy, terms.stop)
    for side in (series.bids, series.asks):
        why = why or _check_side(terms, series, side)
    return why


def _check_side(terms: PairTerms, series: Series, side: BookSide) -> Reason | None:
    improves = side.buy != terms.buy and _must_improve(terms, series)
    why = _check_bound(terms, side.buy, side.national_best or None, improves, "national best")
    ahead = _is_ahead(terms, side.buy, customer_at_best(side))
    return why or _check_bound(terms, side.buy, side.best or None, ahead, "resting")


def _must_improve(terms: PairTerms, series: Series) -> bool:
    """A small AIM must better the far side of a market that is one tick wide."""
    root, bid, ask = series.root, series.bids.national_best, series.asks.national_best
    if terms.request.kind != "aim" or terms.is_customer_cross or not bid:
        return False
    return terms.qty < root.rules.aim_improves_below and root.ticks.ceiling(bid + 1) == ask


def _is_ahead(terms: PairTerms, bid: bool, customer: bool) -> bool:
    """Whether resting interest has a better claim to its own price than the pair has."""
    if terms.is_customer_cross:
        return customer
    if bid != terms.buy:
        return False  # it will take part in the auction
    betters = terms.instrument.root.rules.paired_betters_own_side
    return customer or (betters and terms.request.capacity != "C")


def _check_complex(terms: PairTerms) -> Reason | None:
    strategy, request = terms.instrument, terms.request
    why = complex_entry.check_price(
        strategy, terms.buy, request.price, terms.scale, request.sessions
    )
    always_inside = strategy.root.rules.paired_inside_synthetic and not terms.is_customer_cross
    for bid in (True, False):
        inside = always_inside or has_customer(strategy, bid)
        why = why or _check_bound(terms, bid, synthetic(strategy, bid), inside, "synthetic")
        for order in resting_complex(strategy, bid, terms.stop):
            ahead = _is_ahead(terms, bid, order.customer)
            why = why or _check_bound(terms, bid, order.limit, ahead, "complex")
    if why is None and leg_prices(strategy, terms.stop) is None:
        return reasons.BAD_STOP.about(bound="one that prices within the legs' markets add up to")
    return why


def _check_bound(
    terms: PairTerms, bid: bool, price: int | None, inside: bool, name: str
) -> Reason | None:
    """The stop must not be through a bid or an offer, nor at it if it must be `inside`."""
    if price is None:
        return None
    through = terms.stop < price if bid else terms.stop > price
    if through or (inside and terms.stop == price):
        return reasons.BAD_STOP.about(bound=_BOUNDS[bid, inside].format(name, format_price(price)))
    return None
