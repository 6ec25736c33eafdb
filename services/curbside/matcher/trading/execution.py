"""An order meets the book: it trades what it may, and the rest is booked or cancelled."""

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import is_active
from curbside.matcher.instructions import mtp, price_adjust, reserve
from curbside.matcher.paired.early_end import make_way
from curbside.matcher.trading import drill_through
from curbside.matcher.trading.fills import carry_out
from curbside.matcher.trading.sweep import Sweep
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas import conditions
from curbside_schemas.prices import format_price


def work(unit: Unit, order: Order, iso: bool = False) -> None:
    """Put a queued order wherever it now belongs. A risk trip may have cancelled it meanwhile."""
    if not order.leaves or not is_active(order):
        return
    series = order.series
    if order.stop:
        series.watch_stop(order)
        return
    if order.drill or series.root.protections:
        reference = 0 if iso else series.side(not order.buy).national_best
        drill_through.limit_drill(order, reference)
    execute(unit, order, iso)


def execute(unit: Unit, order: Order, iso: bool = False, opening: bool = False) -> None:
    sweep = plan(order, iso, opening)
    minimum = 1 if order.terms is PLAIN and order.tif != "fok" else _minimum(order)
    why: Reason | None = None
    if minimum > 1 and (sweep is None or sweep.filled < minimum):
        if sweep is not None and sweep.cut_by_mtp:
            why = mtp.reason(order)
        elif _is_immediate(order):
            why = reasons.MINIMUM_NOT_MET.about(qty=minimum)
    elif sweep is not None:
        carry_out(unit, sweep, conditions.INTERMARKET_SWEEP if iso else conditions.AUTOMATIC)
        if sweep.met_market_maker:
            why = reasons.WOULD_TAKE_QUOTE
    if not order.leaves:
        return
    if why is not None:
        unit.cancel(order, why)
    elif _is_immediate(order):
        unit.cancel(order, drill_through.stopped_short(order) or reasons.UNFILLED)
    else:
        _rest(unit, order, iso)


def plan(order: Order, iso: bool = False, opening: bool = False) -> Sweep | None:
    """What the order could take without trading through an away quote (Rule 5.66)."""
    opposite = order.series.side(not order.buy)
    reach = price_adjust.working_limit(order)
    if opposite.away and not iso and order.beyond(reach, opposite.away):
        reach = opposite.away
    if not opposite.aons and (opposite.top is None or order.beyond(opposite.best, reach)):
        return None
    if order.terms is not PLAIN and order.terms.post_only:
        return None
    # A quote takes nothing from another market maker, except as a series opens.
    spares_market_makers = order.id is None and not opening
    sweep = Sweep(order, order.leaves, spares_market_makers)
    sweep.plan(reach)
    return sweep


def _minimum(order: Order) -> int:
    if order.aon or order.tif == "fok":
        return order.leaves
    return order.terms.min_qty if order.tif == "ioc" else 1


def _is_immediate(order: Order) -> bool:
    return order.market or order.tif == "ioc" or order.tif == "fok"


def _rest(unit: Unit, order: Order, iso: bool) -> None:
    locking = price_adjust.locking_price(order, iso)
    order.price = price_adjust.permitted_price(order, locking)
    if locking and (not order.price or price_adjust.cancels_back(order)):
        unit.cancel(order, reasons.WOULD_LOCK.about(price=format_price(locking)))
        return
    if order.drill and drill_through.cancels_back(order):
        unit.cancel(order, drill_through.reason(order))
        return
    if order.series.auctions and not order.aon:
        make_way(unit, order)
        if not order.leaves:
            return
    if order.aon:
        order.series.book_aon(order)
    else:
        order.series.book(order, reserve.display_size(order))
    if locking:
        price_adjust.note_adjustment(order, locking)
        unit.writer.restated(order, reasons.PRICE_ADJUSTED)
    elif order.drill:
        drill_through.start_period(unit, order)
        unit.writer.restated(order, reasons.DRILL_PRICE)
