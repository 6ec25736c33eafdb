"""What may trade with an agency order, and at what price (Rules 5.37(c)(5), (e), 5.38(e)).

That is the responses and the other side of the instrument's own book, at the stop or better. A
complex auction does not leg, and AON orders sit every auction out.

Interest may be priced better than the agency order could lawfully trade: a seller may offer less
than another buyer is already bidding. It then counts at the best price that is lawful, the cap.
"""

from typing import Final, NamedTuple

from curbside.matcher.auctions.steps import steps_in
from curbside.matcher.book.auction import Auction, Pair, market_of
from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.book.series import Series
from curbside.matcher.complex.eligibility import in_session
from curbside.matcher.complex.leg_prices import leg_prices, net_range
from curbside.matcher.complex.synthetic import customer_at_best
from curbside.rulebook.rounding import round_down, round_up

_STEPS_TRIED: Final = 4  # an edge of the legs' markets may be barred, or not reachable in pennies


class PriceLevel(NamedTuple):
    price: int
    leg_prices: list[int]  # of a complex auction alone
    orders: list[Interest]  # oldest first


def price_of(order: Interest) -> int:
    return order.price if isinstance(order, Order) else order.limit


def is_resting(order: Interest) -> bool:
    """Else it is a response."""
    return not isinstance(order, CustomOrder) or order.booked


def passes_stop(order: Interest, agency: CustomOrder) -> bool:
    """Whether an order would have priority over the agency order, if it rested on the same side."""
    price = price_of(order)
    return agency.beyond(price, agency.limit) or (price == agency.limit and order.customer)


def resting_complex(strategy: CustomInstrument, buy: bool, reach: int) -> list[CustomOrder]:
    """The shown complex orders of one side that are priced at `reach` or better."""
    orders = []
    for order in strategy.side(buy):
        if order.beyond(reach, order.limit):
            break
        if in_session(order) and not order.aon:
            orders.append(order)
    return orders


def is_overtaken(agency: CustomOrder) -> bool:
    """Whether an order that passes the stop is resting in the agency order's own book."""
    instrument, market = agency.instrument, market_of(agency.instrument)
    rivals: list[Interest] = []
    if market == "complex":
        rivals.extend(resting_complex(instrument, agency.buy, agency.limit))
    elif market == "simple":
        best = instrument.legs[0].series.side(agency.buy).top
        if best is not None:
            rivals.extend(best.orders())
    return any(passes_stop(order, agency) for order in rivals)


def gather(auction: Auction, pair: Pair) -> list[PriceLevel] | None:
    """Best first, and ending with the stop. None if the legs have no prices that make the stop."""
    agency = auction.order
    at_stop = _level_at(agency.instrument, agency.limit)
    if at_stop is None:
        return None
    levels = {at_stop.price: at_stop}
    cap = _cap(agency, pair)
    for order in sorted(_within_stop(auction), key=_oldest):
        price = price_of(order)
        if cap is not None and agency.beyond(cap, price):
            price = cap
        _level_for(agency, price, levels).orders.append(order)
    return [levels[price] for price in sorted(levels, reverse=not agency.buy)]


def _oldest(order: Interest) -> int:
    return order.priority


def _within_stop(auction: Auction) -> list[Interest]:
    agency, instrument = auction.order, auction.order.instrument
    orders: list[Interest] = [
        response
        for response in auction.responses
        if response.leaves and not agency.beyond(response.limit, agency.limit)
    ]
    market = market_of(instrument)
    if market == "complex":
        orders.extend(resting_complex(instrument, not agency.buy, agency.limit))
    elif market == "simple":
        for level in reversed(instrument.legs[0].series.side(not agency.buy).levels):
            if agency.beyond(level.price, agency.limit):
                break
            orders.extend(level.orders())
    return orders


def _level_at(instrument: CustomInstrument, price: int) -> PriceLevel | None:
    if market_of(instrument) != "complex":
        return PriceLevel(price, [], [])
    prices = leg_prices(instrument, price)
    return None if prices is None else PriceLevel(price, prices, [])


def _level_for(agency: CustomOrder, price: int, levels: dict[int, PriceLevel]) -> PriceLevel:
    """The level at this price or, if that cannot trade, the nearest one towards the stop."""
    for _ in range(_STEPS_TRIED):
        if agency.beyond(price, agency.limit):
            break
        level = levels.get(price) or _level_at(agency.instrument, price)
        if level is not None:
            return levels.setdefault(price, level)
        price = _step_past(agency, price)
    return levels[agency.limit]


def _cap(agency: CustomOrder, pair: Pair) -> int | None:
    market = market_of(agency.instrument)
    if market == "flex":
        return None
    if market == "simple":
        caps = _simple_caps(agency, pair, agency.instrument.legs[0].series)
    else:
        caps = _complex_caps(agency)
    if not caps:
        return None
    return _on_step(agency, max(caps) if agency.buy else min(caps))


def _simple_caps(agency: CustomOrder, pair: Pair, series: Series) -> list[int]:
    """The book's best on the agency order's side, and the national best at the start."""
    side, caps = series.side(agency.buy), []
    if side.best:
        caps.append(_book_cap(agency, side.best, customer_at_best(side)))
    national, at_start = side.national_best, pair.best_at_start
    has_retreated = not national or side.better(at_start, national)
    if has_retreated and not series.root.rules.paired_within_start_nbbo:
        at_start = national
    if at_start and pair.best_at_start:
        caps.append(at_start)
    return caps


def _complex_caps(agency: CustomOrder) -> list[int]:
    """The legs' markets, and the complex book but for an order that has just ended the auction."""
    low, high = net_range(agency.instrument)
    edge = low if agency.buy else high
    caps = [edge]
    for order in resting_complex(agency.instrument, agency.buy, edge):
        if not passes_stop(order, agency):
            caps.append(_book_cap(agency, order.limit, order.customer))
    return caps


def _book_cap(agency: CustomOrder, price: int, customer: bool) -> int:
    """The cap that an order resting on the agency order's side sets."""
    if customer or agency.root.rules.paired_cap_betters_book:
        return _step_past(agency, price)
    return price


def _step_past(agency: CustomOrder, price: int) -> int:
    """The next step that is worse for the agency order."""
    return _on_step(agency, price + 1 if agency.buy else price - 1)


def _on_step(agency: CustomOrder, price: int) -> int:
    step = steps_in(agency.instrument).at(abs(price))
    return round_up(price, step) if agency.buy else round_down(price, step)
