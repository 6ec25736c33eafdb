"""Market makers' continuous quoting obligation (Rule 5.52(d); EDGX Rule 22.6(d))."""

from collections import defaultdict
from contextlib import aclosing
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from curbside.errors import InputError
from curbside.rulebook.business_days import BusinessDays
from curbside.rulebook.settings import Rules
from curbside.tools.inspection.recording import Recording
from curbside.tools.reports.days import LoggedDay, choose_day
from curbside.tools.reports.quote_switches import QuoteSwitches
from curbside.tools.reports.quote_time import Period, QuoteTime
from curbside.tools.reports.spans import Span, Spans, coverage, length
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.times import SECOND
from curbside_schemas.values import SESSIONS, Session

Exclusion = Literal[
    "adjusted",
    "quarterly",
    "add_on",
    "long_dated",
    "class_not_quoted",
    "session_not_quoted",
    "before_first_quote",
]
Result = Literal["pass", "fail", "exempt"]


class QuotingRow(Struct):
    """Series of one class in one session. They count unless they are `excluded`."""

    option_class: str
    session: Session
    session_number: int
    excluded: Exclusion | None
    series: int
    open_seconds: Decimal
    quoted_seconds: Decimal


class FirmQuoting(Struct):
    """A firm with no eligible time is `exempt`.

    The last two figures are in seconds of the clock, and do not decide the result: how long any
    eligible series was open, and how much of that the firm had `series_percent` of them quoted.
    """

    firm: str
    result: Result
    eligible_seconds: Decimal
    required_seconds: Decimal
    quoted_seconds: Decimal
    lines: list[QuotingRow]  # its name is a key of `--format json`
    duty_seconds: Decimal
    covered_seconds: Decimal


class QuotingReport(Struct):
    trade_date: date
    whole_day: bool
    rule: str
    series_percent: int
    time_percent: int
    longest_days: int
    firms: list[FirmQuoting]


async def quoting_report(
    recording: Recording, trade_date: date | None = None, firm: str | None = None
) -> QuotingReport:
    day = await choose_day(recording, trade_date)
    switches = QuoteSwitches(day.rules)
    await switches.read_instructions(recording)
    time = QuoteTime(day.trade_date, switches)
    async with aclosing(recording.events()) as logged:
        async for event in logged:
            time.add(event)
    time.finish(recording.ends)
    appointed = _appointments(day.rules, time)
    if firm is not None and firm not in appointed:
        makers = f"the market makers are {', '.join(map(repr, appointed))}"
        raise InputError(
            f"{firm!r} has no appointment on {day.trade_date}; "
            + (makers if appointed else "no firm has one")
        )
    excluded = {symbol: _series_exclusion(symbol, day, time) for symbol, _ in time.open}
    firms = [
        _judge(name, day.rules, _lines(name, roots, day.rules, time, excluded))
        for name, roots in appointed.items()
        if firm in (None, name)
    ]
    duty = day.rules.obligations
    return QuotingReport(
        trade_date=day.trade_date,
        whole_day=day.whole,
        rule=duty.rule,
        series_percent=duty.series_percent,
        time_percent=duty.time_percent,
        longest_days=duty.longest_days,
        firms=firms,
    )


def _appointments(rules: Rules, time: QuoteTime) -> dict[str, set[str]]:
    """Each firm's roots. One that is not configured is appointed in the classes it has quoted."""
    names = {firm: set(each.appointments) for firm, each in rules.firms.items()}
    for firm, root in time.ever_quoted:
        if firm not in rules.firms:
            names.setdefault(firm, set()).add(rules.roots[root].underlying)
    return {
        firm: {root for root, spec in rules.roots.items() if {root, spec.underlying} & named}
        for firm, named in sorted(names.items())
        if named
    }


def _series_exclusion(symbol: str, day: LoggedDay, time: QuoteTime) -> Exclusion | None:
    osi = parse_symbol(symbol)
    assert osi is not None
    root = day.rules.roots[osi.root]
    if root.adjusted or osi.root[-1].isdigit():
        return "adjusted"
    if root.quarterlies and _ends_quarter(osi.expiry, BusinessDays(day.rules)):
        return "quarterly"
    if symbol in time.add_ons:
        return "add_on"
    too_far = (osi.expiry - day.trade_date).days > day.rules.obligations.longest_days
    return "long_dated" if too_far else None


def _ends_quarter(expiry: date, days: BusinessDays) -> bool:
    return (
        not expiry.month % 3 and days.is_open(expiry) and days.after(expiry).month != expiry.month
    )


@dataclass
class _Line:
    """The time behind one row."""

    series: int = 0
    open: list[Span] = field(default_factory=list)
    quoted: list[Span] = field(default_factory=list)

    def add(self, open: list[Span], quoted: list[Span]) -> None:
        if open:
            self.series += 1
            self.open += open
            self.quoted += quoted


_Lines = dict[tuple[str, Period, Exclusion | None], _Line]  # by class


def _lines(
    firm: str, roots: set[str], rules: Rules, time: QuoteTime, excluded: dict[str, Exclusion | None]
) -> _Lines:
    classes, began = set(), dict[Period, int]()
    for (name, root, period), ts in time.first_quoted.items():
        if name == firm:
            classes.add(rules.roots[root].underlying)
            began[period] = min(ts, began.get(period, ts))
    lines: _Lines = defaultdict(_Line)
    for (symbol, period), open in time.open.items():
        if (root := root_of(symbol)) not in roots:
            continue
        option_class, why, counts_from = rules.roots[root].underlying, excluded[symbol], 0
        if rules.obligations.only_where_quoting:  # Rule 5.52(d)(2)(E)
            if option_class not in classes:
                why = "class_not_quoted"
            elif period.session != "rth" and period not in began:
                why = "session_not_quoted"
            elif period.session != "rth" and why is None:
                counts_from = began[period]
        quoted = time.quoted.get((firm, symbol, period), Spans())
        lines[option_class, period, "before_first_quote"].add(open.before(counts_from), [])
        lines[option_class, period, why].add(open.since(counts_from), quoted.since(counts_from))
    return {key: line for key, line in lines.items() if line.series}


def _rows(lines: _Lines) -> list[QuotingRow]:
    rows = [
        QuotingRow(
            option_class=option_class,
            session=period.session,
            session_number=period.number,
            excluded=why,
            series=line.series,
            open_seconds=_seconds(length(line.open)),
            quoted_seconds=_seconds(length(line.quoted)),
        )
        for (option_class, period, why), line in lines.items()
    ]
    return sorted(rows, key=_in_order)


def _in_order(row: QuotingRow) -> tuple[str, int, int, str]:
    return row.option_class, SESSIONS.index(row.session), row.session_number, row.excluded or ""


def _judge(firm: str, rules: Rules, lines: _Lines) -> FirmQuoting:
    """All classes and sessions are taken together, so a share of series trades off against time."""
    counted, duty = [line for (_, _, why), line in lines.items() if why is None], rules.obligations
    open = [span for line in counted for span in line.open]
    quoted = [span for line in counted for span in line.quoted]
    eligible_seconds, quoted_seconds = _seconds(length(open)), _seconds(length(quoted))
    required_seconds = eligible_seconds * duty.series_percent * duty.time_percent / 10_000
    result: Result = "pass" if quoted_seconds >= required_seconds else "fail"
    on_duty, covered = coverage(open, quoted, duty.series_percent)
    return FirmQuoting(
        firm=firm,
        result=result if open else "exempt",
        eligible_seconds=eligible_seconds,
        required_seconds=required_seconds,
        quoted_seconds=quoted_seconds,
        lines=_rows(lines),
        duty_seconds=_seconds(on_duty),
        covered_seconds=_seconds(covered),
    )


def _seconds(ns: int) -> Decimal:
    return Decimal(ns) / SECOND
