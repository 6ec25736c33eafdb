"""Opens a series (Rules 5.31(e)(3), (f) and (h)).

While a series is not open nothing in it trades, so its queued orders may cross one another. To let
them in one by one would give the earliest the best prices. The opening trades them together at one
price instead. It is used at the start of GTH and of RTH, and after a halt. Curb needs none, since
it carries on with RTH's book.

The root decides when the rotation starts (`sessions.py`), and each series then opens by itself:

1. Is there a market to trust? The composite market is the best of the market makers' quotes and
   the away quotes. If it is crossed, or is too wide while some order could be harmed, the series
   waits (`composite.py`). It needs no timer: `reevaluate` asks again after each change to it.
2. At what price? Within a collar around the composite's midpoint, the price that trades the most
   contracts wins, and then the one that leaves the least imbalance (`price.py`).
3. Who trades? Each side is allocated that volume separately, from its best limit down. The two
   lists are then paired off, so an opening trade has no aggressor (`pairing.py`). Stop, held and
   AON orders take no part, and MTP is not enforced.
4. What is left? OPG orders are cancelled. The others enter the book oldest first, as arriving
   orders would, but with their timestamps. So orders that cross outside the collar, that a risk
   trip has left crossed at another price, or that could fill an AON order, trade now under the
   ordinary rules.

The first two steps change nothing, which lets `updates.py` run them beforehand to publish the
expected opening. When the desk forces a series open, only the last step is taken.
"""

from msgspec import structs

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.book.order_state import is_active
from curbside.matcher.book.series import Series
from curbside.matcher.book.switches import is_eligible
from curbside.matcher.opening.composite import Collar, Queue
from curbside.matcher.opening.pairing import Pairing, pair_off
from curbside.matcher.opening.price import Match, opening_match
from curbside.matcher.recorded import sides
from curbside.matcher.trading import drill_through
from curbside.matcher.trading.execution import execute
from curbside.matcher.trading.fills import trade
from curbside.matcher.trading.market_orders import limit_leftovers
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside_schemas import conditions, events


def try_to_open(unit: Unit, series: Series) -> None:
    queue = Queue(series, series.root.session)
    if queue.condition() == "would_open":
        _open(unit, queue, opening_match(queue), queue.collar(), forced=False)


def open_idle(unit: Unit, series: Series) -> None:
    """With no interest and no quote there is nothing to check, cross or show."""
    series.open = True
    unit.writer.emit(
        events.Opened,
        symbol=series.symbol,
        opening=series.root.opening,
        price=None,
        qty=0,
        forced=False,
    )


def force_open(unit: Unit, series: Series) -> None:
    """There is no auction trade: the queue enters the book in time order."""
    _open(unit, Queue(series, series.root.session), match=None, collar=None, forced=True)


def _open(
    unit: Unit, queue: Queue, match: Match | None, collar: Collar | None, forced: bool
) -> None:
    series, root = queue.series, queue.series.root
    series.open = True
    series.note_nbbo(unit.now)
    pairings = [] if match is None else pair_off(queue, match)
    unit.writer.emit(
        events.Opened,
        symbol=series.symbol,
        opening=root.opening,
        price=None if match is None else match.price,
        qty=sum([pairing.qty for pairing in pairings]),
        forced=forced,
    )
    queued = [order for order in series.orders.values() if is_eligible(order, root.session)]
    for order in oldest_first(queued):
        if order.stop:  # first, so that the opening trade can elect it
            series.watch_stop(order)
        if order.terms is not PLAIN and order.terms.iso:  # Rule 5.31(b)(2)
            order.terms = structs.replace(order.terms, iso=False)
    if match is not None:
        _cross(unit, series, match.price, pairings)
    for order in queued:
        if order.leaves and order.tif == "opg":
            unit.cancel(order, reasons.OPENING_OVER)
    limit_leftovers(unit, series, queued)
    # The recorded quote goes first, so that members take it at its own prices.
    sides.enter(unit, series, series.bids)
    sides.enter(unit, series, series.asks)
    for order in queued:
        if order.leaves and not order.stop and not order.firm.is_market and is_active(order):
            drill_through.limit_drill(order, _drill_reference(order, collar))
            execute(unit, order, opening=True)


def _drill_reference(order: Order, collar: Collar | None) -> int:
    if collar is None:
        return order.series.side(not order.buy).national_best
    return collar.high if order.buy else collar.low


def _cross(unit: Unit, series: Series, price: int, pairings: list[Pairing]) -> None:
    """MTP is not enforced here (Rule 5.31(b)(2))."""
    condition = conditions.REOPENING if series.root.opening == "halt" else conditions.AUTOMATIC
    for buy, sell, qty in pairings:
        trade(unit, buy, sell, price, qty, None, condition)
