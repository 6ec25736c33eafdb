"""What must hold in a unit between any two records.

The matcher keeps many facts twice, for speed: a level's totals, each side's best price, and the
indexes by which it finds orders. `check_unit` works each of them out again and compares. It visits
every order, so a running matcher does not call it. The tests do after each record, and a snapshot
must pass it when it is restored.
"""

from typing import NoReturn

from curbside.core.machine import BrokenInvariant
from curbside.matcher import clock
from curbside.matcher.book.custom import Auction, CustomInstrument, CustomOrder, rank
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.level import Level
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import is_active, state_of
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.unit import Unit


def check_unit(unit: Unit) -> None:
    """Raise `BrokenInvariant`, naming the first thing that is wrong."""
    orders: list[Interest] = []
    for root in unit.roots.values():
        for series in root.series.values():
            _check_series(unit, series)
            orders.extend(series.orders.values())
    for symbol, series in unit.series.items():
        if series.root.series.get(series.symbol) is not series:
            _fail(symbol, "the unit lists it, but its root does not")
    for instrument in unit.custom_instruments.values():
        _check_custom_instrument(unit, instrument)
        orders.extend(instrument.orders.values())
    for auction in unit.auctions.values():
        _check_auction(unit, auction)
    for firm in unit.firms.values():
        _check_firm(unit, firm)
    _check_timers(unit, orders)
    # `to_review` may hold work, since strategies wait for the last part of a partial quote.
    if unit.changed_legs:
        _fail(f"unit {unit.number}", "legs that have traded were not reevaluated")


def _fail(subject: str, problem: str) -> NoReturn:
    raise BrokenInvariant(f"{subject}: {problem}")


def _fail_order(order: Interest, problem: str) -> NoReturn:
    _fail(f"order {order.number} of {order.firm.name} in {order.symbol}", problem)


def _check_series(unit: Unit, series: Series) -> None:
    bids, asks = series.bids, series.asks
    if unit.series.get(series.symbol) is not series:
        _fail(series.symbol, "its root lists it, but the unit does not")
    if series.open and series.root.state != "open":
        _fail(series.symbol, f"it is open while its root is {series.root.state}")
    in_levels = _check_side(series, bids) | _check_side(series, asks)
    for order in series.orders.values():
        if (order.level is not None) != (order.number in in_levels):
            _fail_order(order, "it names a level that does not hold it")
        _check_interest(unit, order)
        _check_owner(order)
        _check_state(order)
        _check_ranking(order)
    for order in series.stops.values():
        _check_live(series, order, "the stops")
    for order in series.adjusted.values():
        _check_live(series, order, "the adjusted orders")
    for symbol, strategy in series.strategies.items():
        if unit.custom_instruments.get(symbol) is not strategy:
            _fail(series.symbol, f"it is a leg of {symbol}, which the unit does not know")
    _check_market(series)


def _check_market(series: Series) -> None:
    bids, asks = series.bids, series.asks
    published = (series.bid, series.bid_qty, series.ask, series.ask_qty)
    if published != (bids.best, bids.best_qty, asks.best, asks.best_qty):
        _fail(series.symbol, "the published best bid and offer are not the book's")
    if series.nbb != bids.national_best or series.nbo != asks.national_best:
        _fail(series.symbol, "the noted NBBO is out of date")
    # Only a recorded quote may be locked or crossed, since it is a fact.
    if bids.recorded is None and asks.recorded is None and 0 < asks.best <= bids.best:
        _fail(series.symbol, "the book is locked or crossed")


def _check_side(series: Series, side: BookSide) -> set[int]:
    """Returns the numbers of the orders in its levels."""
    numbers: set[int] = set()
    top: Level | None = None
    for level in side.levels:
        if top is not None and not side.better(level.price, top.price):
            _fail(series.symbol, "its levels are out of price order")
        _check_level(series, side, level, numbers)
        top = level
    best = 0 if top is None else top.price
    if side.top is not top or side.best != best:
        _fail(series.symbol, "a side's best price is not that of its best level")
    for order in side.aons.values():
        _check_live(series, order, "the AON orders")
    for order in side.quotes.values():
        _check_live(series, order, "the quotes")
    if side.recorded is not None and side.recorded.leaves:
        _check_live(series, side.recorded, "the recorded quote")
    return numbers


def _check_level(series: Series, side: BookSide, level: Level, numbers: set[int]) -> None:
    shown = leaves = 0
    ahead: Order | None = None
    order = level.first
    while order is not None:
        _check_live(series, order, "a level")
        if order.ahead is not ahead:  # which also ends the walk of a list that loops
            _fail_order(order, "its link to the order ahead is broken")
        if order.level is not level or order.price != level.price or order.buy != side.buy:
            _fail_order(order, "it is in the wrong level")
        if ahead is not None and ahead.priority >= order.priority:
            _fail_order(order, "it is behind a newer order")
        numbers.add(order.number)
        shown += order.shown
        leaves += order.leaves
        ahead, order = order, order.behind
    if ahead is None:
        _fail(series.symbol, "it has an empty level")
    if level.last is not ahead:
        _fail_order(ahead, "it ends its level, but the level names another as last")
    if level.shown != shown or level.leaves != leaves:
        kept, found = f"{level.shown} shown of {level.leaves}", f"{shown} of {leaves}"
        _fail(series.symbol, f"a level's totals are {kept}, but its orders have {found}")


def _check_live(series: Series, order: Order, index: str) -> None:
    if series.orders.get(order.number) is not order:
        _fail_order(order, f"it is in {index}, but is not live")


def _check_interest(unit: Unit, order: Interest) -> None:
    if not 0 < order.leaves <= order.qty:
        _fail_order(order, f"it has {order.leaves} open of {order.qty}")
    if order.number > unit.stamps or order.priority > unit.stamps:
        _fail_order(order, "its number or priority has not been given out yet")


def _check_timers(unit: Unit, orders: list[Interest]) -> None:
    expiries, drills = unit.gtd_timers.pending(), unit.drill_timers.pending()
    for order in orders:
        expires = order.terms.expire_at
        if expires is not None and (expires, order.number) not in expiries:
            _fail_order(order, "no timer will expire it")
        drill_due = order.drill_due if isinstance(order, Order) else 0
        if drill_due and (drill_due, order.number) not in drills:
            _fail_order(order, "no timer will end its drill-through period")
    if unit.next_due > clock.next_due(unit):
        _fail(f"unit {unit.number}", "it would sleep through its next timer")


def _check_owner(order: Order) -> None:
    side = order.series.side(order.buy)
    if order.firm.is_market:
        if side.recorded is not order:
            _fail_order(order, "it is not its side's recorded quote")
    elif order.id is None:
        if side.quotes.get(order.firm.name) is not order:
            _fail_order(order, "it is missing from the quotes")
    elif order.firm.orders.get(order.id) is not order:
        _fail_order(order, "it is missing from its firm's orders")


def _check_state(order: Order) -> None:
    """The first table of `book/order_state.py`."""
    series, state, active = order.series, state_of(order), is_active(order)
    rests = state == "booked" or state == "aon"
    if rests and (not active or order.stop or order.market or order.tif in ("ioc", "fok")):
        _fail_order(order, f"it is {state}, but may not rest now")
    if state == "queued" and active:
        _fail_order(order, "it is queued in an open series")
    if (order.number in series.stops) != (state == "stop" and active):
        _fail_order(order, f"it is {state}, and the stops disagree")
    if (order.number in series.side(order.buy).aons) != (rests and order.aon):
        _fail_order(order, f"it is {state}, and the AON orders disagree")
    if not _shows_rightly(order):
        _fail_order(order, f"it is {state}, and shows {order.shown} of {order.leaves}")


def _shows_rightly(order: Order) -> bool:
    if order.level is None:
        return order.shown == 0
    if order.terms.max_floor:
        return 0 < order.shown <= order.leaves
    return order.shown == order.leaves


def _check_ranking(order: Order) -> None:
    held_back = order.drill_due != 0 or order.number in order.series.adjusted
    if order.beyond(order.price, order.limit):
        _fail_order(order, "it is ranked beyond its limit")
    if order.price != order.limit and not held_back:
        _fail_order(order, "it is ranked short of its limit, and nothing will move it back")
    if held_back and state_of(order) not in ("booked", "aon"):
        _fail_order(order, "it waits for a better price, but does not rest")


def _check_custom_instrument(unit: Unit, instrument: CustomInstrument) -> None:
    symbol = instrument.symbol
    if not instrument.orders:
        _fail(symbol, "it is kept with no orders")
    for leg in instrument.legs:
        series = leg.series
        if unit.series.get(series.symbol) is not series:
            _fail(symbol, f"its leg {series.symbol} is not listed")
        if series.strategies.get(symbol) is not instrument:
            _fail(symbol, f"its leg {series.symbol} does not know of it")
        if instrument.open and not series.open:
            _fail(symbol, f"it is open while its leg {series.symbol} is not")
    for order in instrument.orders.values():
        _check_custom_order(unit, order)
    booked = sorted([order for order in instrument.orders.values() if order.booked], key=rank)
    for buy in (True, False):
        if instrument.side(buy) != [order for order in booked if order.buy == buy]:
            _fail(symbol, "its book is not its booked orders, by price and time")
    for auction in instrument.auctions:
        if unit.auctions.get(auction.id) is not auction:
            _fail(symbol, f"it has auction {auction.id}, which is not running")


def _check_custom_order(unit: Unit, order: CustomOrder) -> None:
    _check_interest(unit, order)
    if order.firm.custom_orders.get(order.id or "") is not order:
        _fail_order(order, "it is missing from its firm's orders")
    if order.booked == (state_of(order) == "auction"):
        _fail_order(order, "it must be in the complex book or in an auction, and not both")
    auction = order.auction
    if auction is not None:
        takes_part = order is auction.order or order in auction.responses
        if not takes_part or unit.auctions.get(auction.id) is not auction:
            _fail_order(order, f"it is no part of a running auction {auction.id}")


def _check_auction(unit: Unit, auction: Auction) -> None:
    responses = [response for response in auction.responses if response.leaves]
    for order in [auction.order, *responses]:
        if order.auction is not auction or not _is_live_custom(unit, order):
            _fail_order(order, f"auction {auction.id} holds it, but it has left")
    if auction not in auction.order.instrument.auctions:
        _fail(auction.order.symbol, f"it does not know of its auction {auction.id}")


def _check_firm(unit: Unit, firm: Firm) -> None:
    for id, order in firm.orders.items():
        series = unit.series.get(order.symbol)
        if order.id != id or series is None or series.orders.get(order.number) is not order:
            _fail_order(order, f"its firm holds it as {id}, but no such order is live")
    for id, custom in firm.custom_orders.items():
        if custom.id != id or not _is_live_custom(unit, custom):
            _fail_order(custom, f"its firm holds it as {id}, but no such order is live")
    for underlying in firm.desk_lockouts:
        if underlying not in firm.lockouts:
            _fail(firm.name, "the desk has locked it out, but it is not locked out")


def _is_live_custom(unit: Unit, order: CustomOrder) -> bool:
    instrument = unit.custom_instruments.get(order.symbol)
    return instrument is not None and instrument.orders.get(order.number) is order
