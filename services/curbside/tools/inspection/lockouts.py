"""Which firms are locked out, and who or what did it (Rule 5.34(c))."""

from typing import Literal

from msgspec import Struct

from curbside.matcher.book.firm import Firm
from curbside.matcher.unit import Unit

SetBy = Literal["firm", "desk", "risk_limit"]


class LockoutView(Struct):
    """With no underlying, the firm is locked out of all of that unit's."""

    firm: str
    underlying: str | None
    unit: int
    set_by: SetBy


def lockout_views(units: list[Unit]) -> list[LockoutView]:
    return [
        LockoutView(name, underlying, unit.number, _set_by(firm, underlying))
        for unit in units
        for name, firm in sorted(unit.firms.items())
        for underlying in firm.lockouts
    ]


def _set_by(firm: Firm, underlying: str | None) -> SetBy:
    if underlying in firm.desk_lockouts:
        return "desk"
    return "risk_limit" if underlying in firm.risk_lockouts else "firm"
