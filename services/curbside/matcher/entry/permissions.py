"""What a firm is allowed to send (Rules 3.61, 5.34(c), 5.50, 9.20)."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.root import Root
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.values import MARKET_FIRM, Capacity, Designation


def check_firm(
    unit: Unit, firm: Firm, root: Root, sessions: Designation, capacity: Capacity
) -> Reason | None:
    if is_reserved(unit, firm.name):
        return reasons.RESERVED_FIRM
    if firm.lockouts and (None in firm.lockouts or root.spec.underlying in firm.lockouts):
        if None in firm.desk_lockouts or root.spec.underlying in firm.desk_lockouts:
            return reasons.LOCKED_OUT.saying("The trade desk has locked the firm out; call it.")
        if None in firm.risk_lockouts:
            return reasons.LOCKED_OUT.saying(reasons.FIRM_RISK_LIMIT.text)
        if root.spec.underlying in firm.risk_lockouts:
            return reasons.LOCKED_OUT.saying(reasons.RISK_LIMIT.text)
        return reasons.LOCKED_OUT
    rules = firm.rules
    if rules is None or sessions == "rth":
        return None
    if sessions == "all" and not rules.gth and unit.rules.permissions.gth_authorisation:
        return reasons.NO_GTH_AUTHORISATION
    if capacity in ("C", "U") and not rules.disclosure:  # a Professional is a customer too
        return reasons.NO_DISCLOSURE
    return None


def is_reserved(unit: Unit, name: str) -> bool:
    return name == MARKET_FIRM and "market_firm" in unit.rules.corrections


def check_open_orders(firm: Firm) -> Reason | None:
    if (
        firm.rules is None
        or len(firm.orders) + len(firm.custom_orders) < firm.rules.max_open_orders
    ):
        return None
    return reasons.TOO_MANY_ORDERS.about(most=f"{firm.rules.max_open_orders:,}")


def check_appointment(firm: Firm, root: Root) -> Reason | None:
    """An appointment names a root, or an underlying and so all of its roots."""
    if firm.rules is None:
        return None
    appointments = firm.rules.appointments
    if root.name in appointments or root.spec.underlying in appointments:
        return None
    return reasons.NOT_APPOINTED.about(root=root.name)
