"""Moves a root through its trading day and its halts (Rules 5.1, 5.20, 5.31(d) and (g))."""

from datetime import date
from typing import Final

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order, trades_in
from curbside.matcher.book.root import Root
from curbside.matcher.book.switches import is_eligible
from curbside.matcher.complex import eligibility
from curbside.matcher.instructions import on_close
from curbside.matcher.listing import expire_series
from curbside.matcher.opening import delay, rotation, updates
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.switching import wake
from curbside.matcher.trading.market_orders import work_after_waiting
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside_schemas import events
from curbside_schemas.control import SessionHours
from curbside_schemas.times import NEVER
from curbside_schemas.values import HaltReason, RootState

_BY_SEVERITY: Final[tuple[HaltReason, ...]] = (
    "level_3",
    "level_2",
    "level_1",
    "desk",
    "cme_limit_state",
    "cme_circuit_breaker",
)


def sync(unit: Unit, root: Root, starting: bool = False) -> None:
    """Bring a root to where the timetable and its halts say that it should be now."""
    was, old_hours, old_date = root.state, root.session_hours, root.day.trade_date
    _follow_timetable(unit, root)
    hours = root.session_hours
    new_session = _identity(hours) != _identity(old_hours)
    if new_session:
        root.rotates_at = 0
        root.max_width = root.collar = None
    if starting and hours is not None and hours.opens <= unit.now:
        root.rotates_at = unit.now  # a run that begins inside a session begins with it open
    root.state = _state(unit, root)
    if starting or new_session or root.state != was or root.day.trade_date != old_date:
        unit.writer.emit(
            events.Status,
            root=root.name,
            state=root.state,
            session=None if hours is None else hours.session,
            trade_date=root.day.trade_date,
            reason=_reason(root, was, starting),
        )
        _change_state(unit, root, was)
    updates.review(unit, root)
    for series in root.series.values():
        if series.is_idle and series.symbol not in root.updates.sent:  # as most of a chain is
            if root.state == "open" and not series.open:
                rotation.open_idle(unit, series)
            continue
        reevaluate(unit, series)
        for order in on_close.waking(series, unit.now):
            if order.leaves:  # an earlier one's trade may have tripped its firm's risk limit
                _release_for_close(unit, order)
    for auction in unit.auctions.values():
        unit.to_review[auction.order.symbol] = auction.order.instrument
    for instrument in unit.custom_instruments.values():
        if instrument.root is root:  # a DAC order waits in its FLEX series with no auction
            unit.to_review[instrument.symbol] = instrument
    root.next_due = _next_due(unit, root)
    unit.wake_at(root.next_due)


def _release_for_close(unit: Unit, order: Order) -> None:
    if order.market and order.root.spec.underlying in unit.limit_states:
        unit.cancel(order, reasons.UNDERLYING_LIMIT_STATE)
        return
    order.series.release(order, unit.stamp())
    unit.writer.restated(order, reasons.CLOSE_IS_NEAR)
    work_after_waiting(unit, order)
    reevaluate(unit, order.series)


def observe_underlying(unit: Unit, root: Root, price: int) -> None:
    """Rule 5.31(d)(1): the first index value or trade of RTH sets off the rotation."""
    root.underlying_price = price
    hours = root.session_hours
    if hours is not None and not root.rotates_at and unit.now >= hours.opens:
        root.rotates_at = unit.now + root.rules.rotation_delay
        sync(unit, root)


def _follow_timetable(unit: Unit, root: Root) -> None:
    assert unit.timetable is not None and unit.rulebook is not None
    now, day = unit.now, unit.timetable.day_at(unit.now)
    sessions = day.roots[root.name].sessions
    hours = next((each for each in sessions if each.queues <= now < each.closes), None)
    if _identity(hours) != _identity(root.session_hours):
        for series in root.series.values():
            if series.bids.recorded is not None or series.asks.recorded is not None:
                series.end_recorded_quote()
    elif hours is not None:
        hours = delay.keep_delay(root, hours)
    if day.trade_date != root.day.trade_date:
        _forget_other_markets(unit, root)
        _end_day_orders(unit, root, rth_over=True, day_over=True)
        root.rth_over = root.day_over = False
        root.underlying_close = 0
        _forget_old_trades(unit, root.day.trade_date)
    root.enter_day(day, unit.rulebook.on(day.trade_date))
    expire_series(unit, root)
    if now >= root.hours.day_ends and not root.day_over:
        _forget_other_markets(unit, root)
    _end_day_orders(unit, root, now >= root.hours.rth_closes, now >= root.hours.day_ends)
    root.enter_session(hours)


def _forget_other_markets(unit: Unit, root: Root) -> None:
    """What other markets said ends with the trading day, and so does what they say after it."""
    if "stale_input" not in unit.rules.corrections:
        return
    root.underlying_price = 0
    for series in root.series.values():
        series.bids.away = series.asks.away = 0
    underlying = root.spec.underlying
    if underlying in unit.limit_states:
        # Another root on the same stock may close later.
        others = [each for each in unit.roots_on(underlying) if each is not root]
        if all(each.state == "closed" for each in others):
            unit.limit_states = [name for name in unit.limit_states if name != underlying]


def _forget_old_trades(unit: Unit, before: date) -> None:
    tape = unit.writer.tape
    tape.forget_before(before)
    unit.awaiting_close = {id: terms for id, terms in unit.awaiting_close.items() if tape.find(id)}


def _end_day_orders(unit: Unit, root: Root, rth_over: bool, day_over: bool) -> None:
    """Rule 5.6(d): RTH Only orders end with RTH, and the others with the trading day."""
    if (rth_over and not root.rth_over) or (day_over and not root.day_over):
        for order in unit.interest_in(root):
            if not order.outlives_day and (day_over or order.sessions == "rth"):
                unit.cancel_any(order, reasons.DAY_ENDED)
    root.rth_over, root.day_over = rth_over, day_over


def _identity(hours: SessionHours | None) -> tuple[str, int]:
    return ("", 0) if hours is None else (hours.session, hours.queues)


def _state(unit: Unit, root: Root) -> RootState:
    hours = root.session_hours
    if hours is None:
        return "closed"
    if unit.now < hours.opens:
        root.rotates_at = 0  # the desk may have put the opening back
    if unit.now < _rotation_time(root, hours):
        return "queuing"
    if not root.rotates_at:
        root.rotates_at = unit.now
        if hours.trigger == "underlying":
            text = (
                f"No value of {root.spec.underlying} has come, so the rotation starts without one."
            )
            unit.writer.emit(events.Notice, "index_wait", root.name, text)
    return "halted" if root.halts else "open"


def _rotation_time(root: Root, hours: SessionHours) -> int:
    wait = root.rules.index_wait if hours.trigger == "underlying" else 0
    return root.rotates_at or min(hours.opens + wait, NEVER)


def _reason(root: Root, was: RootState, starting: bool) -> str:
    if root.state == "halted":
        return next(reason for reason in _BY_SEVERITY if reason in root.halts)
    if starting:
        return "start"
    if root.day_over:
        return "day_ended"
    if was == "halted" and root.state == "open":
        return "resumed"
    return "schedule"


def _change_state(unit: Unit, root: Root, was: RootState) -> None:
    # Rule 5.31(d)(3): RTH flows into Curb with no rotation. All else goes through the queue.
    seamless = was == "open" and root.state == "open" and root.session == "curb"
    root.opening = "halt" if was == "halted" and root.state == "open" else root.session
    for series in root.series.values():
        series.open = series.open and seamless
    halted_now = was == "open" and root.state == "halted"
    no_markets = root.state == "open" and root.spec.underlying in unit.limit_states
    for order in unit.interest_in(root):
        eligible = _takes_part(order, root)
        if halted_now and eligible and order.firm.rules and order.firm.rules.cancel_on_halt:
            unit.cancel_any(order, reasons.HALTED)
        elif no_markets and eligible and order.market and not _waits(order):
            unit.cancel_any(order, reasons.UNDERLYING_LIMIT_STATE.under("5.31(i)"))
        elif isinstance(order, Order) and not (seamless and eligible):
            order.series.take_off_book(order)
    if seamless and root.switches is not None:  # Curb may allow what RTH did not
        for series in root.series.values():
            wake(unit, series)


def _takes_part(order: Interest, root: Root) -> bool:
    if isinstance(order, Order):
        return is_eligible(order, root.session)
    if isinstance(order, CustomOrder) and eligibility.switched_off(order, root.session) is not None:
        return False
    return trades_in(order.sessions, root.session)


def _waits(order: Interest) -> bool:
    return isinstance(order, Order) and (order.held or order.stop != 0)


def _next_due(unit: Unit, root: Root) -> int:
    assert unit.timetable is not None
    hours = root.hours
    moments = [
        *[ts for each in hours.sessions for ts in (each.queues, each.opens, each.closes)],
        *on_close.wake_times(root),
        *updates.start_times(root),
        root.expiring_close,
        hours.day_ends,
        unit.timetable.next_day_begins(unit.now) or NEVER,
    ]
    if root.session_hours is not None:
        moments.append(_rotation_time(root, root.session_hours))
    return min([ts for ts in moments if ts > unit.now])
