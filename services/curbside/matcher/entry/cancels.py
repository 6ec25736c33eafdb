"""Cancels, mass cancels and the kill switch (Rules 5.7, 5.34(c))."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.settle import settle
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas import events
from curbside_schemas.inputs import Cancel, KillSwitch, MassCancel, RiskReset


def cancel_order(unit: Unit, request: Cancel) -> None:
    firm, id = unit.firm(request.firm), request.id
    order: Interest | None = firm.orders.get(id) or firm.packages.get(id)
    if order is None:
        unit.report.rejected(firm.name, id, None, reasons.UNKNOWN_ORDER.about(id=id))
    elif not _may_cancel(order, unit.now):
        why = reasons.TOO_LATE_TO_CANCEL.about(root=order.root.name)
        unit.report.rejected(firm.name, id, order.symbol, why)
    elif isinstance(order, Order):
        unit.cancel(order, reasons.REQUESTED)
        settle(unit, order.series)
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
            for order in _interest(unit, firm, request.underlying)
            if _may_cancel(order, unit.now) and not (request.keep_gtc and order.outlives_day)
        ]
        _cancel_all(unit, orders, request, reasons.MASS_CANCEL)


def kill_switch(unit: Unit, request: KillSwitch) -> None:
    """Unlike a cancel it works at any hour, and the lockout lasts across sessions."""
    firm = unit.firm(request.firm)
    if _is_traded(unit, request):
        if request.underlying not in firm.lockouts:
            firm.lockouts.append(request.underlying)
        unit.report.emit(events.Lockout, firm.name, request.underlying, True)
        _cancel_all(unit, _interest(unit, firm, request.underlying), request, reasons.KILL_SWITCH)


def risk_reset(unit: Unit, request: RiskReset) -> None:
    firm, underlying = unit.firm(request.firm), request.underlying
    if not _is_traded(unit, request):
        return
    if underlying is not None and None in firm.lockouts:
        unit.report.rejected(firm.name, None, None, reasons.LOCKED_OUT_OF_ALL)
        return
    firm.lockouts = [each for each in firm.lockouts if underlying not in (None, each)]
    unit.report.emit(events.Lockout, firm.name, underlying, False)


def _is_traded(unit: Unit, request: MassCancel | KillSwitch | RiskReset) -> bool:
    """A misspelt underlying must not pass for a kill switch that worked."""
    underlying = request.underlying
    if underlying is None or unit.roots_on(underlying):
        return True
    why = reasons.UNKNOWN_UNDERLYING.about(underlying=underlying)
    unit.report.rejected(request.firm, None, None, why)
    return False


def _interest(unit: Unit, firm: Firm, underlying: str | None) -> list[Interest]:
    return [
        order
        for root in unit.roots.values()
        if underlying is None or root.spec.underlying == underlying
        for order in unit.interest_in(root)
        if order.firm is firm and order.root is root  # a strategy of two roots counts once
    ]


def _cancel_all(
    unit: Unit, orders: list[Interest], request: MassCancel | KillSwitch, why: Reason
) -> None:
    """All go before any series settles, so that none of them can trade in between."""
    for order in orders:
        unit.cancel_any(order, why)
    for series in {each.symbol: each.series for each in orders if isinstance(each, Order)}.values():
        settle(unit, series)
    unit.report.emit(events.MassCancelled, request.firm, request.underlying, len(orders))
