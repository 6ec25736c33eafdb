"""What follows every change to a series."""

from curbside.matcher.book.series import Series
from curbside.matcher.opening import updates
from curbside.matcher.opening.rotation import try_to_open
from curbside.matcher.trading.contingent import run_contingent
from curbside.matcher.unit import Unit


def settle(unit: Unit, series: Series) -> None:
    """Open it if it was waiting and now can, let contingent orders react, and publish."""
    if not series.open and series.root.state == "open":
        try_to_open(unit, series)
    if series.open:
        run_contingent(unit, series)
    unit.report.bbo(series)
    updates.note_change(unit, series)
    note_nbbo(series, unit.now)
    if series.strategies:
        unit.stirred.update(series.strategies)


def note_nbbo(series: Series, now: int) -> None:
    """Rule 6.5(b)(3) asks whether a wide quote was narrow a moment before."""
    bid = series.nbb = series.bids.national_best
    ask = series.nbo = series.asks.national_best
    wide = not ask or ask - bid >= series.root.wide_quote.at(bid)
    if wide and not series.wide:
        series.narrow_until = now
    series.wide = wide
