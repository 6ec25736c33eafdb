"""What the unit is told by the scheduler, the halt controller and the desk."""

from msgspec import structs

from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.listing import find_series
from curbside.matcher.opening import delay, rotation
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.risk.changes import adopt_limits
from curbside.matcher.sessions import sync
from curbside.matcher.switching import change_switches
from curbside.matcher.unit import Unit
from curbside.rulebook import desk, reasons
from curbside.rulebook.editions import Rulebook
from curbside.rulebook.reasons import Reason
from curbside_schemas import control, events, inputs
from curbside_schemas.prices import format_price
from curbside_schemas.values import HaltReason


def rules(unit: Unit, record: control.RulesInForce) -> None:
    """The roots take up the new rules with the timetable that follows.

    Their switches change at once, so that a snapshot taken between the two has no order in the
    book that its own rulebook forbids.
    """
    rulebook = unit.rulebook = Rulebook(record.layers)
    for firm in unit.firms.values():
        firm.rules = unit.rules.firms.get(firm.name)
    adopt_limits(unit)
    for root in unit.roots.values():
        change_switches(unit, root, rulebook.on(root.day.trade_date))


def timetable(unit: Unit, record: control.Timetable) -> None:
    assert unit.rulebook is not None
    unit.timetable = record
    day = record.day_at(unit.now)
    rules = unit.rulebook.on(day.trade_date)
    for name, spec in rules.roots.items():
        if name in unit.roots:
            sync(unit, unit.roots[name])
        elif unit.rules.unit_for(spec.underlying) == unit.number:
            root = Root(name, rules, day)
            root.halts = _market_wide_halts(unit)
            unit.roots[name] = root
            sync(unit, root, starting=True)


def _market_wide_halts(unit: Unit) -> dict[HaltReason, control.Halt]:
    """The halt controller will declare these for a new root too, but not before it has opened."""
    other = next(iter(unit.roots.values()), None)
    if other is None:
        return {}
    return {why: held for why, held in other.halts.items() if why.startswith("level")}


def halt(unit: Unit, record: control.Halt) -> None:
    root = unit.roots.get(record.root)
    if root is not None:
        unit.writer.emit(
            events.HaltDeclared,
            root=root.name,
            reason=record.reason,
            earliest_end=record.earliest_end,
            text=record.text,
        )
        # A halt keeps the time that it began when its earliest end moves.
        earlier = root.halts.get(record.reason)
        began = unit.now if earlier is None else earlier.ts
        root.halts[record.reason] = structs.replace(record, ts=began)
        if earlier is None:
            sync(unit, root)


def resume(unit: Unit, record: control.Resume) -> None:
    root = unit.roots.get(record.root)
    if root is not None and record.reason in root.halts:
        unit.writer.emit(events.HaltLifted, root.name, record.reason, record.text)
        del root.halts[record.reason]
        sync(unit, root)


def refusal(unit: Unit, record: control.Refusal) -> None:
    if unit.number == 0:  # every unit hears of it, and one reports it
        unit.writer.rejected(None, None, None, Reason(record.reason, record.rule, record.text))


def determination(unit: Unit, record: control.Determination) -> None:
    root = None if record.root is None else unit.roots.get(record.root)
    if root is not None and record.opens_at is not None:
        _delay_rotation(unit, root, record.opens_at, record.text)
    elif record.root is None or root is not None:
        unit.writer.emit(events.Notice, record.action, record.root, record.text)


def _delay_rotation(unit: Unit, root: Root, opens_at: int, announcement: str) -> None:
    if delay.put_back(root, opens_at):
        unit.writer.emit(events.Notice, "delay_opening", root.name, announcement)
        sync(unit, root)
    else:
        problem = f"Give a later opens_at, for a {root.name} session that has yet to open"
        unit.writer.rejected(None, None, None, reasons.BAD_CALENDAR_CHANGE.about(problem=problem))


def list_series(unit: Unit, record: inputs.ListSeries) -> None:
    seq = unit.writer.seq
    series = find_series(unit, record.symbol, may_list=True)
    if not isinstance(series, Series):
        unit.writer.rejected(None, None, record.symbol, series)
    elif unit.writer.seq == seq:  # it was listed already, and the desk still needs its answer
        unit.writer.emit(events.Listing, symbol=series.symbol, active=True)


def force_open(unit: Unit, decision: inputs.ForceOpen) -> None:
    """Rule 5.31(h). If the root is still waiting for its index, the rotation runs first."""
    root = unit.roots.get(decision.root)
    why = _check_force_open(unit, root, decision)
    if root is None or why is not None:
        unit.writer.rejected(None, None, decision.symbol, why or reasons.UNKNOWN_ROOT)
        return
    text = f"The desk has forced {decision.symbol or root.name} open."
    unit.writer.emit(events.Notice, "force_open", root.name, text, desk.signatures(decision))
    if root.state == "queuing":
        root.rotates_at = unit.now
        sync(unit, root)
    only = None if decision.symbol is None else unit.series[decision.symbol]
    for series in root.series.values():
        if not series.open and (only is None or series is only):
            rotation.force_open(unit, series)
            reevaluate(unit, series)


def _check_force_open(unit: Unit, root: Root | None, decision: inputs.ForceOpen) -> Reason | None:
    if root is None:
        return reasons.UNKNOWN_ROOT.about(root=decision.root)
    if not desk.is_signed(decision):
        return reasons.NEEDS_OFFICIALS.under("5.31(h)")
    hours = root.session_hours
    if hours is None or unit.now < hours.opens or root.halts:
        return reasons.NOTHING_TO_OPEN.about(root=root.name, state=root.state)
    if decision.symbol is not None:
        series = unit.series.get(decision.symbol)
        if series is None or series.root is not root:
            return reasons.NOT_LISTED.about(symbol=decision.symbol)
    return None


def opening_widths(unit: Unit, record: inputs.OpeningWidths) -> None:
    """Rule 5.31(a): the desk may change either figure during an opening, and says so."""
    root = unit.roots.get(record.root)
    given = {"maximum composite width": record.max_composite_width, "collar": record.opening_collar}
    figures = {name: figure for name, figure in given.items() if figure is not None}
    if root is None:
        unit.writer.rejected(None, None, None, reasons.UNKNOWN_ROOT.about(root=record.root))
    elif root.state == "closed":
        unit.writer.rejected(None, None, None, reasons.CLOSED.about(root=root.name))
    elif not figures or min(figures.values()) < 0:
        unit.writer.rejected(None, None, None, reasons.BAD_WIDTH)
    else:
        root.max_width = figures.get("maximum composite width", root.max_width)
        root.collar = figures.get("collar", root.collar)
        changes = ", ".join(f"{name} {format_price(figure)}" for name, figure in figures.items())
        unit.writer.emit(events.Notice, "opening_widths", root.name, f"This session: {changes}.")
        sync(unit, root)
