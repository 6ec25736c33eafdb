"""What follows every change to a series."""

from curbside.matcher.book.series import Series
from curbside.matcher.opening import updates
from curbside.matcher.opening.rotation import try_to_open
from curbside.matcher.trading.contingent import run_contingent
from curbside.matcher.unit import Unit


def reevaluate(unit: Unit, series: Series) -> None:
    """Open it if it was waiting and now can, let contingent orders react, and publish."""
    if not series.open and series.root.state == "open":
        try_to_open(unit, series)
    if series.open:
        run_contingent(unit, series)
    unit.writer.bbo(series)
    updates.note_change(unit, series)
    series.note_nbbo(unit.now)
    if series.strategies:
        unit.to_review.update(series.strategies)
