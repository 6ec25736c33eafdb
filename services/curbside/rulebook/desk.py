"""Who must sign a desk decision (Rules 5.20(a), 5.20(b), 5.31(h))."""

from curbside_schemas.inputs import DeskDecision


def is_signed(decision: DeskDecision) -> bool:
    """Two floor officials and a senior officer: three different people."""
    officer = decision.officer.strip()
    officials = {name.strip() for name in decision.officials} - {"", officer}
    return bool(officer) and len(officials) >= 2


def signatures(decision: DeskDecision) -> str:
    return f"floor officials {' and '.join(decision.officials)} with officer {decision.officer}"
