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
   lists are then paired off, so an opening trade has no aggressor. Stop, held and AON orders take
   no part, and MTP is not enforced.
4. What is left? OPG orders are cancelled. The others enter the book oldest first, as arriving
   orders would, but with their timestamps. So orders that cross outside the collar, or that could
   fill an AON order, trade now under the ordinary rules.

The first two steps change nothing, which lets `updates.py` run them beforehand to publish the
expected opening. When the desk forces a series open, only the last step is taken.
"""

from itertools import groupby

from msgspec import structs

from curbside.matcher.allocation.base import Participant, allocate
from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order, oldest_first, trades_in
from curbside.matcher.book.order_state import is_active
from curbside.matcher.book.series import Series
from curbside.matcher.instructions.reserve import display_size
from curbside.matcher.opening.composite import Collar, Queue
from curbside.matcher.opening.price import Match, opening_match
from curbside.matcher.recorded import sides
from curbside.matcher.trading import drill_through
from curbside.matcher.trading.execution import execute
from curbside.matcher.trading.fills import trade
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.settings import SessionRules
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
    unit.writer.emit(
        events.Opened,
        symbol=series.symbol,
        opening=root.opening,
        price=None if match is None else match.price,
        qty=0 if match is None else match.volume,
        forced=forced,
    )
    queued = [order for order in series.orders.values() if trades_in(order.sessions, root.session)]
    for order in oldest_first(queued):
        if order.stop:  # first, so that the opening trade can elect it
            series.watch_stop(order)
        if order.terms is not PLAIN and order.terms.iso:  # Rule 5.31(b)(2)
            order.terms = structs.replace(order.terms, iso=False)
    if match is not None:
        _cross(unit, queue, match)
    for order in queued:
        if order.leaves and order.tif == "opg":
            unit.cancel(order, reasons.OPENING_OVER)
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


def _cross(unit: Unit, queue: Queue, match: Match) -> None:
    """MTP is not enforced here (Rule 5.31(b)(2))."""
    after_halt = queue.series.root.opening == "halt"
    condition = conditions.REOPENING if after_halt else conditions.AUTOMATIC
    sells = _fills(queue.crossing_sells, match.volume, queue.rules)[::-1]
    for buy in _fills(queue.crossing_buys, match.volume, queue.rules):
        while buy.qty:
            sell = sells[-1]
            qty = min(buy.qty, sell.qty)
            trade(unit, buy.order, sell.order, match.price, qty, None, condition)
            buy.qty -= qty
            sell.qty -= qty
            if not sell.qty:
                sells.pop()


def _fills(orders: list[Order], volume: int, rules: SessionRules) -> list[Participant]:
    """Market orders, then each price from the best; shown size before reserve at each."""
    fills: list[Participant] = []
    for _, group in groupby(sorted(oldest_first(orders), key=_best_first), key=_best_first):
        at_price = list(group)
        shown = [Participant(order, display_size(order)) for order in at_price]
        hidden = [Participant(order, order.leaves - display_size(order)) for order in at_price]
        for participants in (shown, hidden):
            ahead = [each for each in participants if rules.overlays and each.order.customer]
            others = [each for each in participants if not (rules.overlays and each.order.customer)]
            volume -= allocate(ahead, volume, "price_time")
            volume -= allocate(others, volume, rules.opening_allocation or rules.allocation)
            fills += [each for each in ahead + others if each.qty]
    return fills


def _best_first(order: Order) -> int:
    return -order.limit if order.buy else order.limit
