"""Lists series, and takes them away when they expire (Rules 4.13, 5.1(b))."""

from datetime import date

from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas import events
from curbside_schemas.osi import Osi, parse_symbol


def find_series(unit: Unit, symbol: str, may_list: bool = False) -> Series | Reason:
    """The series of that name, listed now if it is new and the rulebook allows."""
    series = unit.series.get(symbol)
    if series is not None:
        return series
    osi = parse_symbol(symbol)
    if osi is None:
        return reasons.UNKNOWN_SYMBOL.about(symbol=symbol)
    if osi.symbol in unit.series:
        return unit.series[osi.symbol]
    root = unit.roots.get(osi.root)
    if root is None:
        if osi.root in unit.rules.roots:
            return reasons.OTHER_UNIT
        return reasons.UNKNOWN_ROOT.about(root=osi.root)
    if osi.expiry <= root.expired_through:
        return reasons.SERIES_EXPIRED.about(symbol=symbol)
    if not (may_list or unit.rules.auto_list):
        return reasons.NOT_LISTED.about(symbol=symbol)
    series = add_series(unit, root, osi)
    add_on = may_list and _has_opened(unit, root)
    unit.writer.emit(events.Listing, symbol=series.symbol, active=True, add_on=add_on)
    reevaluate(unit, series)
    return series


def _has_opened(unit: Unit, root: Root) -> bool:
    return not root.day_over and any(each.opens <= unit.now for each in root.hours.sessions)


def add_series(unit: Unit, root: Root, osi: Osi) -> Series:
    series = Series(root, osi)
    root.series[series.symbol] = series
    unit.series[series.symbol] = unit.series[series.symbol.replace(" ", "")] = series
    return series


def expire_series(unit: Unit, root: Root) -> None:
    """Orders die with their series."""
    through = _expired_through(root, unit.now)
    if through <= root.expired_through:
        return
    root.expired_through = through
    for series in [each for each in root.series.values() if each.osi.expiry <= through]:
        series.end_recorded_quote()
        for order in list(series.orders.values()):
            unit.cancel(order, reasons.EXPIRED)
        for strategy in series.strategies.values():
            for complex_order in list(strategy.orders.values()):
                unit.cancel_custom(complex_order, reasons.EXPIRED)
        unit.writer.bbo(series)
        unit.writer.emit(events.Listing, symbol=series.symbol, active=False)
        del root.series[series.symbol], unit.series[series.symbol]
        unit.series.pop(series.symbol.replace(" ", ""), None)


def _expired_through(root: Root, now: int) -> date:
    """PM-settled series stop on their expiry date, AM-settled ones as the day before it ends."""
    day, hours = root.day, root.hours
    if root.spec.settlement == "am":
        return day.settles_next if now >= hours.day_ends else day.settles_today
    if now >= root.expiring_close:
        return day.settles_today
    return day.settled_before
