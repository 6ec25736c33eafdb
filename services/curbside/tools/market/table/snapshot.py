"""Tells whether a table is of one instant or one date, so that --market-at can move it."""

from contextlib import suppress
from datetime import date

from curbside.core.decoding.style import Ambiguous
from curbside.errors import InputError
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table.table import Table
from curbside.tools.market.table.times import Times
from curbside_schemas.times import to_eastern


def day_of_snapshot(table: Table, options: MarketOptions) -> date | None:
    """None if its rows have several times."""
    columns = table.columns
    places = [columns.places[n] for n in ("ts", "date", "time", "ms_of_day") if n in columns]
    times = Times(columns, options.zone, table.style)
    found: tuple[date, int | None] | None = None
    last = None
    for row in table.ahead():
        if (cells := [row[place] for place in places]) == last:
            continue
        last = cells
        with suppress(ValueError):  # the row's own turn will say why
            taken = _taken(table, times, row)
            if found not in (None, taken):
                return None
            found = taken
    return None if found is None else found[0]


def _taken(table: Table, times: Times, row: list[str]) -> tuple[date, int | None]:
    """The date of a row, and its time unless it is of the whole day."""
    columns = table.columns
    try:
        if "ts" in columns:
            text = row[columns.places["ts"]]
            if day := times.day(text) if columns.layout.closes else times.whole_day(text):
                return day, None
        ts = times.reader()(row)
    except Ambiguous as cause:
        raise InputError(f"{table.source.name}: {cause}, or give {cause.option}") from None
    return to_eastern(ts).date(), ts
