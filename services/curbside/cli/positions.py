"""The tables of `curbside report positions`."""

from itertools import groupby
from typing import Final

from curbside.cli.reading import say, show
from curbside.tools.inspection.words import compact, count, moment
from curbside.tools.reports.logged_positions import PositionsReport
from curbside.tools.reports.marks import Source
from curbside.tools.reports.positions import PositionRow
from curbside_schemas.prices import CENT, DOLLAR, optional_decimal, to_decimal
from curbside_schemas.times import SECOND

_SOURCES: Final[dict[Source, str]] = {
    "market_quote": "recorded quote",
    "bbo": "our midpoint",
    "away_quote": "away midpoint",
    "last_trade": "last trade",
    "settlement_value": "settlement value",
    "index_close": "underlying's close",
    "underlying_trade": "underlying's last trade",
}
_MONEY: Final = ("Realised", "Unrealised", "Profit")
_AVERAGE_STEP: Final = DOLLAR // 10_000


def print_positions(report: PositionsReport) -> None:
    say(f"Positions at {moment(report.at)} Eastern. Profit is in dollars, before any fees.")
    if not report.rows:
        say("", "No member has traded.")
        return
    terms = ("Symbol", "Size", "Multiplier", "Average", "Mark")
    columns = (*terms, *_MONEY, "Status", "Marked by", "As of")
    shows_multiplier = any(row.multiplier != 100 for row in report.rows)
    for firm, rows in groupby(report.rows, lambda row: row.firm):
        show(firm, columns, [_cells(row, report.at, shows_multiplier) for row in rows])
    totals = [
        (firm, *_money(sums["realised"], sums["pnl"])) for firm, sums in report.totals().items()
    ]
    show("Totals", ("Firm", *_MONEY), totals)
    _print_cautions(report.rows)


def _cells(row: PositionRow, at: int, shows_multiplier: bool) -> tuple[object, ...]:
    average = row.average_price and _nearest(row.average_price, _AVERAGE_STEP)
    money = (None, None, None) if row.pnl is None else _money(row.realised or 0, row.pnl)
    return (
        *(compact(row.symbol), row.qty, row.multiplier if shows_multiplier else None),
        *(optional_decimal(average), optional_decimal(row.mark), *money),
        *(row.status.replace("_", " "), row.mark_source and _SOURCES[row.mark_source]),
        row.marked_at and moment(row.marked_at - row.marked_at % SECOND, at),
    )


def _money(realised: int, pnl: int) -> tuple[object, ...]:
    """To the cent, and still adding up."""
    realised, pnl = _nearest(realised, CENT), _nearest(pnl, CENT)
    return to_decimal(realised), to_decimal(pnl - realised), to_decimal(pnl)


def _nearest(amount: int, step: int) -> int:
    return (amount + step // 2) // step * step


def _print_cautions(rows: list[PositionRow]) -> None:
    if unsettled := sum(row.status == "unsettled" for row in rows):
        say(
            "",
            f"Unsettled: {count(unsettled, 'position')} expired with no value in the log, so the "
            "profit is at the last mark.",
            "Replay a settlement_value for the root and expiry into the log or, for a PM-settled "
            "series, that day's index_close.",
        )
    if waiting := sum(row.status == "awaiting_close" for row in rows):
        say(
            "",
            f"Left out of the totals: {count(waiting, 'FLEX position')} priced as a percentage of "
            "a close that the log lacks. An index_close fixes the price.",
        )
