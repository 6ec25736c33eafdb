"""Saves and restores firms' risk counters, their trips, and their runs of like orders."""

from curbside.matcher.risk.monitor import Monitor
from curbside.matcher.risk.saved import SavedCounter, SavedRisk
from curbside.matcher.unit import Unit


def save_risk(unit: Unit) -> list[SavedRisk]:
    saved = []
    for name in sorted(unit.firms):
        firm = unit.firms[name]
        counters = [] if firm.monitor is None else _save_counters(firm.monitor)
        if counters or firm.risk_lockouts or firm.repeats:
            saved.append(
                SavedRisk(name, firm.risk_lockouts, counters, firm.last_order, firm.repeats)
            )
    return saved


def _save_counters(monitor: Monitor) -> list[SavedCounter]:
    return [
        SavedCounter(
            underlying=level,
            place=place,
            total=str(counter.total),
            day=counter.day,
            entries=[(lapses, str(amount)) for lapses, amount in counter.entries],
        )
        for level in monitor.levels_in_order()
        for place, counter in enumerate(monitor.level(level))
        if counter.total
    ]


def load_risk(unit: Unit, saved: SavedRisk) -> None:
    firm = unit.firm(saved.firm)
    firm.risk_lockouts = saved.lockouts
    firm.last_order, firm.repeats = saved.last_order, saved.repeats
    for each in saved.counters:
        assert firm.monitor is not None
        counter = firm.monitor.level(each.underlying)[each.place]
        counter.total, counter.day = int(each.total), each.day
        counter.entries.extend([(lapses, int(amount)) for lapses, amount in each.entries])
