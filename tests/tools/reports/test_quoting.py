"""Market makers' quoting obligations."""

from collections import Counter
from contextlib import aclosing
from datetime import date

import pytest

from curbside.errors import InputError
from curbside.log.sqlite.log import SqliteLog
from curbside.matcher.book.order import trades_in
from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.inspection.recording import Recording
from curbside.tools.inspection.replica import unit_of
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.staging import Staging
from curbside.tools.reports.quote_switches import QuoteSwitches
from curbside.tools.reports.quote_time import QuoteTime
from curbside.tools.reports.quoting import quoting_report
from curbside.tools.reports.spans import length
from curbside.tools.sample import SAMPLE_DAY
from curbside_schemas.frames import GATEWAY
from curbside_schemas.inputs import BulkQuote, ListSeries, QuoteEntry
from curbside_schemas.prices import CENT
from tests.tools.inspection.support import at, recorded


def lines(firm):
    return [
        (x.option_class, x.session, x.excluded, x.series, x.open_seconds, x.quoted_seconds)
        for x in firm.lines
    ]


async def test_the_example_of_the_edgx_filing(tmp_path):
    """SR-CboeEDGX-2019-027: ten classes of 2,000 series, and 3,330 of XSP in GTH and RTH.

    Series open 30 seconds into each session, and the firm quotes 60% of them throughout.
    """
    sizes = {f"CLS{letter}": 2000 for letter in "ABCDEFGHIJ"} | {"XSP": 3330}
    chains = [[f"{root}190816C{n + 1:05d}000" for n in range(sizes[root])] for root in sizes]
    left_out = ["XSP190930C00300000", "XSP200619C00300000"]
    rulebook = make_rulebook(
        {
            "rulebook": "edgx",
            "hours": {"gth_opens": "08:30:30"},
            "roots": {root: {} for root in sizes},
            "firms": {"MM": {"appointments": list(sizes)}},
        }
    )
    exchange, ts = Lockstep(1, publishes=False), at("08:00", "2019-06-11")
    async with (
        SqliteLog(tmp_path / "log", 1) as log,
        aclosing(await log.claim([GATEWAY])) as writer,
    ):
        exchange.staging = Staging(writer.epoch, {})  # no feed or snapshot, which take longest
        exchange.start(rulebook, ts)
        for chain in [*chains, left_out]:
            quotes = [
                QuoteEntry(s, 5 * CENT, 1, 25 * CENT, 1) for s in chain[: len(chain) * 3 // 5]
            ]
            for symbol in chain:
                exchange.submit(ListSeries(ts, symbol))
            for n in range(0, len(quotes), 1000):
                sessions = "all" if chain[0].startswith("XSP") else "rth"
                exchange.submit(BulkQuote(ts, "MM", quotes[n : n + 1000], sessions))
        exchange.run_until(at("16:15", "2019-06-11"))
        await writer.append(exchange.staging.take())
        report = await quoting_report(await Recording.of(log))
    [firm] = report.firms
    assert (report.rule, report.whole_day) == ("22.6(d)", True)
    assert (firm.eligible_seconds, firm.required_seconds) == (557_110_200, 334_266_120)
    assert (firm.quoted_seconds, firm.result) == (334_266_120, "pass")
    assert [line[1:5] for line in lines(firm) if line[0] == "XSP" and not line[2]] == [
        *(("gth", None, 3330, 8_891_100), ("rth", None, 3330, 80_819_100)),
    ]


@pytest.mark.parametrize(("until", "result"), [("10:09", "pass"), ("10:08:59.999999999", "fail")])
async def test_cboe_asks_for_60_percent_of_series_90_percent_of_the_time(tmp_path, until, result):
    symbols = [f"SPXW231215C0450{n}000" for n in range(5)]
    story = "2023-09-12 10:00 "
    story += "".join(f"order A/{n} buy 1@0.05 symbol={s}\n" for n, s in enumerate(symbols))
    story += "".join(f"quote MM 1@1.00 1@1.20 symbol={s}\n" for s in symbols[:3])
    async with recorded(tmp_path, f"{story}{until} mass_cancel firm=MM\n10:10") as log:
        report = await quoting_report(log)
    assert (report.firms[0].required_seconds, report.firms[0].result) == (1620, result)
    assert not report.whole_day


async def test_time_counts_while_open_and_both_sides_are_live(tmp_path):
    story = """
        2023-09-12 09:20 quote MM 2@1.00 2@1.20
        09:31:30 order A/a1 buy 1@1.20
        09:32:30 order A/a2 buy 1@1.20
        09:40 quote MM 2@1.00 2@1.20
        09:41 halt root=SPXW officials=["Ames","Bell"] officer=Cole
        09:50 resume root=SPXW officials=["Ames","Bell"] officer=Cole
        09:51 quote MM 2@1.00 2@1.21
        10:00
    """
    async with recorded(tmp_path, story) as log:
        [firm] = (await quoting_report(log)).firms
    assert lines(firm) == [("SPX", "rth", None, 1, 630 + 600, 120 + 60 + 60)]


EXCLUSIONS = """
    | roots.SPX1 = {underlying = "SPX", kind = "index"}
    | roots.SPXA = {underlying = "SPX", kind = "index", adjusted = true}
    | firms.MM.appointments = ["SPX", "VIX"]
    | firms.IDLE.appointments = ["VIX"]
    2024-01-09 16:10 quote MM 1@1.00 1@1.20 symbol=SPXW240216C04500000
    order A/a1 buy 1@1.00 symbol=SPX1240216C04500000
    order A/a2 buy 1@1.00 symbol=SPXA240216C04500000
    order A/a3 buy 1@1.00 symbol=SPXW240328C04500000
    order A/a4 buy 1@1.00 symbol=SPXW241005C04500000
    order A/a5 buy 1@1.00 symbol=SPXW241006C04500000
    order A/a6 buy 1@1.00 symbol=VIX240214C00020000
    list_series symbol=SPXW240216C04600000
    2024-01-10 09:27 quote MM 1@1.00 1@1.20 symbol=SPXW240216C04500000
    17:00
"""


async def test_exclusions(tmp_path):
    """Good Friday made 28 March the quarter's last business day. 5 October is 270 days off."""
    async with recorded(tmp_path, EXCLUSIONS) as log:
        idle, firm = (await quoting_report(log, date(2024, 1, 9))).firms
        [next_day] = (await quoting_report(log, firm="MM")).firms
        with pytest.raises(InputError, match="the market makers are 'IDLE', 'MM'"):
            await quoting_report(log, firm="A")
        with pytest.raises(InputError, match="has the trade dates 2024-01-09 to 2024-01-10"):
            await quoting_report(log, date(2024, 1, 11))
    assert idle.result == "exempt"
    assert lines(firm) == [
        ("SPX", "rth", None, 2, 600, 300),
        ("SPX", "rth", "add_on", 1, 300, 0),
        ("SPX", "rth", "adjusted", 2, 600, 0),
        ("SPX", "rth", "long_dated", 1, 300, 0),
        ("SPX", "rth", "quarterly", 1, 300, 0),
        ("SPX", "curb", "session_not_quoted", 5, 5 * 2700, 0),
        ("VIX", "rth", "class_not_quoted", 1, 300, 0),
        ("VIX", "curb", "class_not_quoted", 1, 2700, 0),
    ]
    assert [line[:4] for line in lines(next_day) if not line[2]] == [("SPX", "rth", None, 4)]


async def test_each_gth_session_of_a_holiday_is_judged_by_itself(tmp_path):
    story = """
        2023-09-03 20:00 order A/a1 buy 1@0.05 tif=gtc
        2023-09-04 21:15 quote MM 1@1.00 0 sessions=all
        22:15
    """
    async with recorded(tmp_path, story) as log:
        report = await quoting_report(log)
    assert (report.trade_date, report.firms[0].result) == (date(2023, 9, 5), "fail")
    assert [(x.session_number, x.excluded, x.open_seconds) for x in report.firms[0].lines] == [
        *((1, "session_not_quoted", 54_900), (2, None, 3600), (2, "before_first_quote", 3600)),
    ]


LATE_START = """
    2023-09-11 20:01 list_series symbol=SPXW231215C04500000
    2023-09-12 09:00 quote MM 1@1.00 1@1.20 sessions=all
    16:00 mass_cancel firm=MM
    16:50 quote MM 1@1.00 1@1.20 sessions=rth_curb
    17:30
"""


async def test_gth_and_curb_count_from_the_firms_first_quote_in_each(tmp_path):
    async with recorded(tmp_path, LATE_START) as log:
        [firm] = (await quoting_report(log)).firms
    assert firm.result == "pass"
    assert lines(firm) == [
        ("SPX", "gth", None, 1, 900, 900),
        ("SPX", "gth", "before_first_quote", 1, 45_900, 0),
        ("SPX", "rth", None, 1, 24_270, 23_370),
        ("SPX", "curb", None, 1, 600, 600),
        ("SPX", "curb", "before_first_quote", 1, 2100, 0),
    ]


async def test_a_late_start_excuses_nothing_on_edgx(tmp_path):
    story = """
        | rulebook = "edgx"
        series XSP231215C00450000
        2023-09-12 08:00 order A/a1 buy 1@0.05
        09:00 quote MM 1@1.00 1@1.20 sessions=all
        09:15
    """
    async with recorded(tmp_path, story) as log:
        [firm] = (await quoting_report(log)).firms
    assert (firm.result, lines(firm)) == ("fail", [("XSP", "gth", None, 1, 2700, 900)])


async def test_the_time_with_60_percent_of_series_is_shown_and_does_not_decide(tmp_path):
    """All five series for six minutes, three for one, and two for three."""
    symbols = [f"SPXW231215C0450{n}000" for n in range(5)]
    story = "2023-09-12 10:00 "
    story += "".join(f"quote MM 1@1.00 1@1.20 symbol={s}\n" for s in symbols)
    for time, symbol in zip(("10:06", "10:06", "10:07"), symbols, strict=False):
        story += f"{time} quote MM 1@1.00 0 symbol={symbol}\n"
    async with recorded(tmp_path, f"{story}10:10") as log:
        [firm] = (await quoting_report(log)).firms
    assert (firm.result, firm.duty_seconds, firm.covered_seconds) == ("pass", 600, 420)


async def test_a_quote_does_not_count_while_quotes_are_switched_off(tmp_path):
    story = """
        | roots.SPXW.curb.disabled = ["quote"]
        2023-09-12 16:00 quote MM 1@1.00 1@1.20 sessions=all
        16:05 rule_change settings={"roots":{"SPXW":{"rth":{"disabled":["quote"]}}}}
        16:07 rule_change settings={"roots":{"SPXW":{"rth":{"disabled":[]}}}}
        17:00
    """
    async with recorded(tmp_path, story) as log:
        [firm] = (await quoting_report(log)).firms
    assert lines(firm) == [
        *(("SPX", "rth", None, 1, 900, 780), ("SPX", "curb", "session_not_quoted", 1, 2700, 0)),
    ]


async def test_nor_does_one_whose_instruction_is_switched_off(tmp_path):
    story = """
        | roots.SPXW.curb.disabled = ["post_only"]
        2023-09-12 16:00 quote MM 1@1.00 1@1.20 sessions=all post_only=true
        quote MM 1@1.00 1@1.20 sessions=all symbol=SPXW231215C04600000
        17:00
    """
    async with recorded(tmp_path, story) as log:
        [firm] = (await quoting_report(log)).firms
    assert lines(firm)[1] == ("SPX", "curb", None, 2, 5400, 2700)


def test_the_events_give_what_the_books_held_on_the_sample_day():
    day, exchange, records = (
        date(2024, 10, 15),
        Lockstep(1, False),
        [*Merged([Source(str(SAMPLE_DAY))])],
    )
    exchange.start(make_rulebook({}), records[0].ts)
    opened, quoted, measured = (
        Counter(),
        Counter(),
        QuoteTime(day, QuoteSwitches(make_rulebook({}).on(day))),
    )

    def pass_time(until):
        for root in unit_of(exchange.matchers[0]).roots.values():
            for series in root.series.values() if root.day.trade_date == day else ():
                elapsed = (until - exchange.now) * series.open
                opened[series.symbol] += elapsed
                for firm, bid in series.bids.quotes.items():
                    if firm in series.asks.quotes and trades_in(bid.sessions, root.session):
                        quoted[firm, series.symbol] += elapsed
        exchange.fire_timers(until)

    for record in records:
        while exchange.now < record.ts:
            pass_time(min(exchange.next_due(), record.ts))
        exchange.submit(record)
    for event in exchange.events:
        measured.add(event)
    assert quoted.total()
    for (symbol, _), spans in measured.open.items():
        opened[symbol] -= length(spans.since(0))
    for (firm, symbol, _), spans in measured.quoted.items():
        quoted[firm, symbol] -= length(spans.since(0))
    assert {*opened.values(), *quoted.values()} == {0}
