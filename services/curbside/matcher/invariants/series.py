"""What must hold of a series, its book and its orders."""

from curbside.matcher.book.level import Level
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import is_active, state_of
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.invariants.common import check_interest, fail, fail_order
from curbside.matcher.unit import Unit


def check_series(unit: Unit, series: Series) -> None:
    bids, asks = series.bids, series.asks
    if unit.series.get(series.symbol) is not series:
        fail(series.symbol, "its root lists it, but the unit does not")
    if series.open and series.root.state != "open":
        fail(series.symbol, f"it is open while its root is {series.root.state}")
    in_levels = _check_side(series, bids) | _check_side(series, asks)
    for order in series.orders.values():
        if (order.level is not None) != (order.number in in_levels):
            fail_order(order, "it names a level that does not hold it")
        check_interest(unit, order)
        _check_owner(order)
        _check_state(order)
        _check_ranking(order)
    for order in series.stops.values():
        _check_live(series, order, "the stops")
    for order in series.adjusted.values():
        _check_live(series, order, "the adjusted orders")
    for symbol, strategy in series.strategies.items():
        if unit.custom_instruments.get(symbol) is not strategy:
            fail(series.symbol, f"it is a leg of {symbol}, which the unit does not know")
    _check_market(series)


def _check_market(series: Series) -> None:
    bids, asks = series.bids, series.asks
    published = (series.bid, series.bid_qty, series.ask, series.ask_qty)
    if published != (bids.best, bids.best_qty, asks.best, asks.best_qty):
        fail(series.symbol, "the published best bid and offer are not the book's")
    if series.nbb != bids.national_best or series.nbo != asks.national_best:
        fail(series.symbol, "the noted NBBO is out of date")
    # Only a recorded quote may be locked or crossed, since it is a fact.
    if bids.recorded is None and asks.recorded is None and 0 < asks.best <= bids.best:
        fail(series.symbol, "the book is locked or crossed")


def _check_side(series: Series, side: BookSide) -> set[int]:
    """Returns the numbers of the orders in its levels."""
    numbers: set[int] = set()
    top: Level | None = None
    for level in side.levels:
        if top is not None and not side.better(level.price, top.price):
            fail(series.symbol, "its levels are out of price order")
        _check_level(series, side, level, numbers)
        top = level
    best = 0 if top is None else top.price
    if side.top is not top or side.best != best:
        fail(series.symbol, "a side's best price is not that of its best level")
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
            fail_order(order, "its link to the order ahead is broken")
        if order.level is not level or order.price != level.price or order.buy != side.buy:
            fail_order(order, "it is in the wrong level")
        if ahead is not None and ahead.priority >= order.priority:
            fail_order(order, "it is behind a newer order")
        numbers.add(order.number)
        shown += order.shown
        leaves += order.leaves
        ahead, order = order, order.behind
    if ahead is None:
        fail(series.symbol, "it has an empty level")
    if level.last is not ahead:
        fail_order(ahead, "it ends its level, but the level names another as last")
    if level.shown != shown or level.leaves != leaves:
        kept, found = f"{level.shown} shown of {level.leaves}", f"{shown} of {leaves}"
        fail(series.symbol, f"a level's totals are {kept}, but its orders have {found}")


def _check_live(series: Series, order: Order, index: str) -> None:
    if series.orders.get(order.number) is not order:
        fail_order(order, f"it is in {index}, but is not live")


def _check_owner(order: Order) -> None:
    side = order.series.side(order.buy)
    if order.firm.is_market:
        if side.recorded is not order:
            fail_order(order, "it is not its side's recorded quote")
    elif order.id is None:
        if side.quotes.get(order.firm.name) is not order:
            fail_order(order, "it is missing from the quotes")
    elif order.firm.orders.get(order.id) is not order:
        fail_order(order, "it is missing from its firm's orders")


def _check_state(order: Order) -> None:
    """The first table of `book/order_state.py`."""
    series, state, active = order.series, state_of(order), is_active(order)
    rests = state == "booked" or state == "aon"
    if rests and (not active or order.stop or order.market or order.tif in ("ioc", "fok")):
        fail_order(order, f"it is {state}, but may not rest now")
    if state == "queued" and active:
        fail_order(order, "it is queued in an open series")
    if (order.number in series.stops) != (state == "stop" and active):
        fail_order(order, f"it is {state}, and the stops disagree")
    if (order.number in series.side(order.buy).aons) != (rests and order.aon):
        fail_order(order, f"it is {state}, and the AON orders disagree")
    if not _shows_rightly(order):
        fail_order(order, f"it is {state}, and shows {order.shown} of {order.leaves}")


def _shows_rightly(order: Order) -> bool:
    if order.level is None:
        return order.shown == 0
    if order.terms.max_floor or order.old_floor:
        return 0 < order.shown <= order.leaves
    return order.shown == order.leaves


def _check_ranking(order: Order) -> None:
    held_back = order.drill_due != 0 or order.number in order.series.adjusted
    if order.beyond(order.price, order.limit):
        fail_order(order, "it is ranked beyond its limit")
    if order.price != order.limit and not held_back:
        fail_order(order, "it is ranked short of its limit, and nothing will move it back")
    if held_back and state_of(order) not in ("booked", "aon"):
        fail_order(order, "it waits for a better price, but does not rest")
