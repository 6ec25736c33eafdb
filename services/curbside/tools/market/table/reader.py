"""Any table of quotes, trades, bars or an underlying's prices: a vendor's, or the user's own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Final, Literal

from curbside.errors import InputError
from curbside.tools.files.source import Source
from curbside.tools.market.formats import Context, Glimpse, Reader, Turn
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table.columns import Columns, NoPrices
from curbside.tools.market.table.header import Header, Unclear, listed
from curbside.tools.market.table.rows import Rows
from curbside.tools.market.table.shared import AllTables
from curbside.tools.market.table.snapshot import day_of_snapshot
from curbside.tools.market.table.table import Table
from curbside.tools.market.unrecognised import Unrecognised
from curbside_schemas.values import Record

_BETWEEN_SECONDS: Final = re.compile(r":\d\d[.,]0*[1-9]|^\d{10}(?!0*$)\d{3}")


def recognise(glimpse: Glimpse, context: Context) -> Reader | None:
    source, options = glimpse.source, context.options
    try:
        columns = _columns(glimpse, options)
    except NoPrices as error:
        raise Unrecognised(f"{source.name} is a table that {error}") from None
    except Unclear as error:
        raise InputError(f"{source.name} {error}") from None
    if columns is None:
        return None
    is_moved = _is_moved(source, columns, context)
    timing = "snapshot" if is_moved else _timing(source, columns, options)
    tables = context.shared(AllTables)
    tables.mapped.update(columns.header.mapped)
    tables.given.update(columns.given)
    tables.has_plain_table |= not columns.layout.vendor
    return Reader(
        _format(columns),
        partial(_read, source, context, timing == "snapshot"),
        timing,
        ordered=timing == "snapshot",
        turn=_turn(columns),
    )


def _columns(glimpse: Glimpse, options: MarketOptions) -> Columns | None:
    """Columns are counted only in a table that cannot be read by its headings."""
    if not glimpse.rows:
        return None
    has_numbers = any(heading.isdecimal() for heading in options.columns.values())
    header = Header(glimpse.rows, options, by_number=False)
    try:
        if header.length:
            return Columns(header, options.values, glimpse.source.name)
    except Unclear:
        if not has_numbers:
            raise
    if not has_numbers:
        return None
    header = Header(glimpse.rows, options, by_number=True)
    return Columns(header, options.values, glimpse.source.name)


def _is_moved(source: Source, columns: Columns, context: Context) -> bool:
    """--market-at makes a snapshot of quotes that are all of one instant or one date."""
    options = context.options
    if options.at is None or not columns.quotes:
        return False
    table = Table(source, columns, options.reading)
    if not table.has_times or (day := day_of_snapshot(table, options)) is None:
        return False
    context.shared(AllTables).move(source.name, day)
    return True


def _timing(
    source: Source, columns: Columns, options: MarketOptions
) -> Literal["ticks", "bars", "snapshot"]:
    """Quotes that are sampled on the second count as bars, so that the close's is not lost."""
    clock = next((name for name in ("ts", "time", "ms_of_day") if name in columns), None)
    if clock is None:
        if not columns.quotes or options.at is None:
            snapshot = ", or give --market-at if it is a snapshot" * bool(columns.quotes)
            raise InputError(
                f"{source.name} has no time; name its column with --market-column ts=HEADING"
                f"{snapshot}. {columns.header.described()}"
            )
        return "snapshot"
    if columns.has_bars or options.bar is not None:
        return "bars"
    sample = columns.sample(clock)
    if clock == "ms_of_day":
        return "bars" if all(text.endswith("000") for text in sample) else "ticks"
    return "ticks" if any(map(_BETWEEN_SECONDS.search, sample)) else "bars"


def _format(columns: Columns) -> str:
    if not columns.has_series:
        held = "an underlying's prices"
    elif columns.quotes:
        held = "quotes and trades" if columns.has_trades else "quotes"
    else:
        held = "trade bars" if columns.has_bars else "trades"
    vendor = columns.layout.vendor
    return f"a table of {held} from {vendor}" if vendor else f"a table of {held}"


def _turn(columns: Columns) -> Turn:
    if not columns.has_series:
        return Turn.UNDERLYING
    return Turn.TRADES if columns.has_bars and not columns.quotes else Turn.QUOTES


def _read(source: Source, context: Context, is_snapshot: bool) -> Iterator[Record]:
    """The columns are found again, so that thousands of files need not keep their first rows."""
    columns = _columns(Glimpse(source), context.options)
    if columns is None:
        raise InputError(f"{source.name} has changed since the run began")
    tables = context.shared(AllTables)
    options = tables.options_for(columns.layout, context.options)
    if not is_snapshot:
        options = replace(options, at=None)
    for note in _notes(columns, options):
        source.account.note(note)
    return iter(Rows(Table(source, columns, options.reading), options, tables.classes))


def _notes(columns: Columns, options: MarketOptions) -> Iterator[str]:
    yield from columns.notes
    if columns.quotes and not any(name.endswith(("_qty", "_sizes")) for name in columns.places):
        yield f"It has no sizes, so each quote has {options.size:,}; --market-size gives another."
    if not columns.layout.vendor and any(columns.unread):
        yield f"These columns are not read: {listed(columns.unread)}."
