"""Cancels, mass cancels, the kill switch and the reset (Rules 5.7, 5.34(c))."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import is_committed
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.changes import start_afresh
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas import events
from curbside_schemas.inputs import Cancel, KillSwitch, MassCancel, RiskReset


def cancel_order(unit: Unit, request: Cancel) -> None:
    firm, id = unit.firm(request.firm), request.id
    order: Interest | None = firm.orders.get(id) or firm.custom_orders.get(id)
    if order is None:
        unit.writer.rejected(firm.name, id, None, reasons.UNKNOWN_ORDER.about(id=id))
    elif not _may_cancel(order, unit.now):
        why = reasons.TOO_LATE_TO_CANCEL.about(root=order.root.name)
        unit.writer.rejected(firm.name, id, order.symbol, why)
    elif isinstance(order, Order):
        unit.cancel(order, reasons.REQUESTED)
        reevaluate(unit, order.series)
    elif is_committed(order):
        unit.writer.rejected(firm.name, id, order.symbol, reasons.PAIR_IS_FIRM)
    else:
        unit.cancel_any(order, reasons.REQUESTED)


def _may_cancel(order: Interest, now: int) -> bool:
    """Rule 5.7(e): for a while after the close, GTC and GTD orders can still be cancelled."""
    root = order.root
    if root.state != "closed":
        return True
    return order.outlives_day and any(window.holds(now) for window in root.hours.late_cancels)


def mass_cancel(unit: Unit, request: MassCancel) -> None:
    firm = unit.firm(request.firm)
    if _is_traded(unit, request):
        orders = [
            order
            for order in unit.interest_of(firm, request.underlying)
            if _may_cancel(order, unit.now)
            and not is_committed(order)
            and not (request.keep_gtc and order.outlives_day)
        ]
        _cancel_all(unit, orders, request, reasons.MASS_CANCEL)


def kill_switch(unit: Unit, request: KillSwitch) -> None:
    """Unlike a cancel it works at any hour, and the lockout lasts across sessions."""
    firm, underlying, why = unit.firm(request.firm), request.underlying, reasons.KILL_SWITCH
    if not _is_traded(unit, request):
        return
    firm.lock_out(underlying, request.by_desk)
    if request.by_desk:
        why = why.saying("Cancelled by the trade desk's kill switch; only the desk can reset it.")
    unit.writer.emit(events.Lockout, firm=firm.name, underlying=underlying, active=True)
    _cancel_all(unit, unit.interest_of(firm, underlying), request, why)


def risk_reset(unit: Unit, request: RiskReset) -> None:
    firm, underlying = unit.firm(request.firm), request.underlying
    if not _is_traded(unit, request):
        return
    barred = _bearing_on(underlying, firm.desk_lockouts)
    if request.keep_counters and _bearing_on(underlying, firm.risk_lockouts):
        why = reasons.RISK_LIMIT.saying("A risk limit has tripped; reset without keep_counters.")
        unit.writer.rejected(firm.name, None, None, why)
    elif barred and not request.by_desk:
        if underlying is None and None not in barred:
            _end_own_lockouts(unit, firm)
            start_afresh(unit, firm, request)
        scope = "every underlying" if None in barred else ", ".join(map(str, barred))
        unit.writer.rejected(firm.name, None, None, reasons.LOCKED_OUT_BY_DESK.about(scope=scope))
    elif underlying is not None and None in firm.lockouts:
        unit.writer.rejected(firm.name, None, None, reasons.LOCKED_OUT_OF_ALL)
    else:
        firm.lockouts = _outside(underlying, firm.lockouts)
        firm.desk_lockouts = _outside(underlying, firm.desk_lockouts)
        unit.writer.emit(events.Lockout, firm=firm.name, underlying=underlying, active=False)
        start_afresh(unit, firm, request)


def _bearing_on(underlying: str | None, lockouts: list[str | None]) -> list[str | None]:
    return [each for each in lockouts if each is None or underlying in (None, each)]


def _outside(underlying: str | None, lockouts: list[str | None]) -> list[str | None]:
    return [each for each in lockouts if underlying not in (None, each)]


def _end_own_lockouts(unit: Unit, firm: Firm) -> None:
    """The desk's are announced again if the end of the firm's would seem to end them too."""
    own = [each for each in firm.lockouts if each not in firm.desk_lockouts]
    firm.lockouts = list(firm.desk_lockouts)
    for underlying in own:
        unit.writer.emit(events.Lockout, firm=firm.name, underlying=underlying, active=False)
    if None in own:
        for underlying in firm.desk_lockouts:
            unit.writer.emit(events.Lockout, firm=firm.name, underlying=underlying, active=True)


def _is_traded(unit: Unit, request: MassCancel | KillSwitch | RiskReset) -> bool:
    """A misspelt underlying must not pass for a kill switch that worked."""
    underlying = request.underlying
    if underlying is None or unit.roots_on(underlying):
        return True
    why = reasons.UNKNOWN_UNDERLYING.about(underlying=underlying)
    unit.writer.rejected(request.firm, None, None, why)
    return False


def _cancel_all(
    unit: Unit, orders: list[Interest], request: MassCancel | KillSwitch, why: Reason
) -> None:
    """All go before any series is reevaluated, so that none of them can trade in between."""
    for order in orders:
        unit.cancel_any(order, why)
    for series in {each.symbol: each.series for each in orders if isinstance(each, Order)}.values():
        reevaluate(unit, series)
    unit.writer.emit(events.MassCancelled, request.firm, request.underlying, len(orders))
