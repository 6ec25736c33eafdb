"""`curbside report`."""

import sys
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Final, Literal

import typer

from curbside.cli.options import LogUrl, parse_date, parse_option
from curbside.cli.reading import Figure, Format, parse_at, print_json, read_log, say, show

if TYPE_CHECKING:
    from curbside.tools.inspection.recording import Recording
    from curbside.tools.reports.clearing import Clearing, ClearingLine
    from curbside.tools.reports.quoting import FirmQuoting, QuotingReport, QuotingRow

app = typer.Typer(
    help="Report positions and profit, a day's trades by firm, or its quoting obligations.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

_Date = Annotated[
    str | None,
    typer.Option("--date", metavar="DATE", help="The trade date; the last to end if left out."),
]
_Firm = Annotated[str | None, typer.Option("--firm", metavar="FIRM", help="Only this firm.")]
_TableOrData = Annotated[Literal["table", "csv", "json"], typer.Option(help="The output.")]
_PARTIAL: Final = "The log has only part of this trading day."
_FIRST_LINES: Final = 10
_EXCLUSIONS: Final = {
    "adjusted": "adjusted series",
    "quarterly": "quarterly series",
    "add_on": "added today",
    "long_dated": "over {days} days to expiry",
    "class_not_quoted": "class not quoted today",
    "session_not_quoted": "session not quoted in",
    "before_first_quote": "before its first quote",
}


@app.command()
def positions(
    log: LogUrl,
    firm: _Firm = None,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="As of this time; the log's end if left out.")
    ] = None,
    format: _TableOrData = "table",
) -> None:
    """Each firm's positions, their marks, and its profit in dollars."""
    from curbside.cli.positions import print_positions
    from curbside.tools.reports.logged_positions import positions_report

    ts = parse_at(at)
    report = read_log(log, lambda recording: positions_report(recording, ts, firm))
    if format == "table":
        print_positions(report)
    else:
        (report.write_csv if format == "csv" else report.write_json)(sys.stdout.buffer)


@app.command()
def quoting(log: LogUrl, date: _Date = None, firm: _Firm = None, format: Format = "table") -> None:
    """Each market maker's quoted and eligible time, and whether it met its obligation."""
    from curbside.tools.reports.quoting import quoting_report

    day = None if date is None else parse_option("--date", date, parse_date)
    report = read_log(log, lambda recording: quoting_report(recording, day, firm))
    if format == "json":
        print_json(report)
    else:
        _print_quoting(report)


def _print_quoting(report: "QuotingReport") -> None:
    share = Decimal(report.series_percent * report.time_percent) / 100
    made_of = f" ({report.series_percent}% of series for {report.time_percent}% of the time)"
    say(
        f"Quoting on trade date {report.trade_date}, in series-seconds.",
        f"Rule {report.rule} requires two-sided quotes for {share}% of eligible time"
        + (f"{made_of}." if report.time_percent < 100 else "."),
        *([] if report.whole_day else [_PARTIAL]),
    )
    if not report.firms:
        say("", "No firm has an appointment or has quoted.")
        return
    columns = ("Firm", "Result", "Eligible", "Required", "Quoted", "Share")
    coverage = f"Time with {report.series_percent}% of series"
    show("Results", (*columns, coverage), map(_result_row, report.firms))
    for firm in report.firms:
        lines = sorted(firm.lines, key=lambda line: line.excluded is not None)
        if lines:
            columns = ("Class", "Session", "Series", "Open", "Quoted", "Share")
            show(firm.firm, (*columns, "Left out as"), [_line_row(x, report) for x in lines])


def _result_row(firm: "FirmQuoting") -> tuple[object, ...]:
    seconds = firm.eligible_seconds, firm.required_seconds, firm.quoted_seconds
    share = _share(firm.quoted_seconds, firm.eligible_seconds)
    coverage = _share(firm.covered_seconds, firm.duty_seconds)
    result = "FAIL" if firm.result == "fail" else firm.result
    return firm.firm, result, *map(round, seconds), share, coverage


def _line_row(line: "QuotingRow", report: "QuotingReport") -> tuple[object, ...]:
    from curbside.tools.inspection.words import SESSIONS

    number = f" {line.session_number}" if line.session_number > 1 else ""
    return (
        *(line.option_class, SESSIONS[line.session] + number, line.series),
        *(round(line.open_seconds), round(line.quoted_seconds)),
        None if line.excluded else _share(line.quoted_seconds, line.open_seconds),
        line.excluded and _EXCLUSIONS[line.excluded].format(days=report.longest_days),
    )


def _share(part: Decimal, whole: Decimal) -> Figure | None:
    """Rounded down, so that a firm that just fails does not seem to pass."""
    return Figure(f"{part * 1000 // whole / 10:.1f}%") if whole else None


@app.command()
def clearing(
    log: LogUrl, date: _Date = None, firm: _Firm = None, format: _TableOrData = "table"
) -> None:
    """A trade date's trades by firm, with totals and corrections."""
    from curbside.tools.reports.clearing import clearing_report

    day = None if date is None else parse_option("--date", date, parse_date)

    async def write(recording: "Recording") -> None:
        async with clearing_report(recording, day, firm) as report:
            if format == "table":
                _print_clearing(report, in_full=firm is not None)
            else:
                (report.write_csv if format == "csv" else report.write_json)(sys.stdout.buffer)

    read_log(log, write)


def _print_clearing(report: "Clearing", in_full: bool) -> None:
    from curbside_schemas.prices import to_decimal

    factor = min(report.multipliers) if len(report.multipliers) == 1 else "the root's multiplier"
    say(f"Clearing for trade date {report.day.trade_date}. Premium is price x size x {factor}.")
    if not report.day.whole:
        say(_PARTIAL)
    if not report.firms:
        say("", "There are no trades.")
        return
    for totals in report.firms:
        _print_lines(report, totals.firm, totals.trades + totals.busted, in_full)
    rows = [
        (
            *(t.firm, t.trades, t.bought, t.sold),
            *map(to_decimal, (t.paid, t.received, t.net_premium)),
            *(t.adjusted or None, t.busted or None),
        )
        for t in report.firms
    ]
    sizes = ("Firm", "Trades", "Bought", "Sold")
    show("Totals", (*sizes, "Paid", "Received", "Net premium", "Adjusted", "Busted"), rows)


def _print_lines(report: "Clearing", firm: str, count: int, in_full: bool) -> None:
    """Unless in full: the first few, and every one that was corrected."""
    terms = ("Side", "Size", "Symbol", "Price", "Premium")
    columns = ("Trade", "Eastern", "Session", "Id", *terms, "Contra", "Correction")
    if in_full:
        for number, page in enumerate(report.pages(firm)):
            show(f"{firm}, continued" if number else firm, columns, map(_trade_row, page))
        return
    lines = (line for page in report.pages(firm) for line in page)
    shown = [line for index, line in enumerate(lines) if index < _FIRST_LINES or line.correction]
    show(firm, columns, map(_trade_row, shown))
    if count > len(shown):
        say(f"and {count - len(shown):,} more, which --firm or --format csv lists")


def _trade_row(line: "ClearingLine") -> tuple[object, ...]:
    from curbside.cli.tables import clock
    from curbside.tools.inspection.words import SESSIONS
    from curbside_schemas.prices import format_price, optional_decimal, to_decimal

    note = "awaits the close" if line.premium is None else None
    if line.correction is not None:
        was = f" from {format_price(line.traded_price)}" if line.status == "adjusted" else ""
        note = f"{line.status}{was} ({line.correction})"
    return (
        *(Figure(line.trade_id), clock(line.ts), SESSIONS[line.session], line.id or "(quote)"),
        *(line.side, line.qty, line.symbol, to_decimal(line.price), optional_decimal(line.premium)),
        *(line.contra_firm, note),
    )
