import csv
import json
import sys
from datetime import date, timedelta
from itertools import pairwise

import pytest

from curbside.cli.main import main
from curbside.rulebook.calendar import Calendar
from curbside.rulebook.config import make_rulebook
from curbside_schemas.times import HOUR, format_time, parse_time, to_eastern
from tests.support.shared import shared_path

CBOE = Calendar(make_rulebook({"roots": {"AAPL": {}}}))
# Holiday sessions were approved before Curb began, so the filing's examples have no Curb.
HOLIDAY_FILING = Calendar(make_rulebook({"rules_as_of": "2022-06-01", "hours": {"curb": False}}))
EDGX = Calendar(make_rulebook({"rulebook": "edgx"}))
ONE_DAY = timedelta(days=1)

# By year: the domestic holidays, the international ones, and the early closes.
HOLIDAYS = {
    2022: ("01-17 02-21 05-30 06-20 07-04 09-05 11-24", "04-15 12-26", "11-25"),
    2023: ("01-16 02-20 05-29 06-19 07-04 09-04 11-23", "01-02 04-07 12-25", "07-03 11-24"),
    2024: ("01-15 02-19 05-27 06-19 07-04 09-02 11-28", "01-01 03-29 12-25", "07-03 11-29 12-24"),
    2025: ("01-20 02-17 05-26 06-19 07-04 09-01 11-27", "01-01 04-18 12-25", "07-03 11-28 12-24"),
    2026: ("01-19 02-16 05-25 06-19 07-03 09-07 11-26", "01-01 04-03 12-25", "11-27 12-24"),
    2027: ("01-18 02-15 05-31 06-18 07-05 09-06 11-25", "01-01 03-26 12-24", "11-26"),
}


def describe(day, root="SPX"):
    return [
        f"{each.session} {to_eastern(each.opens):%a %H:%M}-{to_eastern(each.closes):%a %H:%M}"
        for each in day.roots[root].sessions
    ]


def sessions(trade_date, root="SPX", calendar=CBOE):
    (day,) = calendar.between(date.fromisoformat(trade_date), date.fromisoformat(trade_date))
    return describe(day, root)


def expected_sessions(day, listed):
    """SPX's sessions, worked out afresh from the list of trading days."""
    eve, early = day - ONE_DAY, listed[day]["status"] == "early_close"
    gth_ends = "09:25" if day >= date(2024, 8, 26) else "09:15"
    found, closed = [], eve
    while closed in listed and listed[closed]["status"] == "closed":
        name = listed[closed]["holiday_name"]
        domestic = name not in ("", "New Year's Day", "Good Friday", "Christmas Day")
        if domestic and day >= date(2022, 5, 30):
            ends = gth_ends if "Mourning" in name else "11:30"
            found.append(f"gth {closed - ONE_DAY:%a} 20:15-{closed:%a} {ends}")
        closed -= ONE_DAY
    opens = f"{eve:%a} 20:15"
    if day < date(2021, 11, 22):
        opens = f"{day:%a} 03:00"
    elif day < date(2022, 5, 30) and listed[eve]["holiday_name"]:
        opens = f"{day:%a} 00:00"
    found.append(f"gth {opens}-{day:%a} {gth_ends}")
    found.append(f"rth {day:%a} 09:30-{day:%a} {'13:15' if early else '16:15'}")
    if day >= date(2022, 4, 25) and not early:
        found.append(f"curb {day:%a} 16:15-{day:%a} 17:00")
    return found


def test_every_day_of_the_new_york_calendar():
    with shared_path("data/trading_days.csv").open() as file:
        listed = {date.fromisoformat(row["date"]): row for row in csv.DictReader(file)}
    days = list(CBOE.between(min(listed), max(listed)))
    trade_dates = [day for day, row in listed.items() if row["status"] != "closed"]
    assert [day.trade_date for day in days] == trade_dates
    for day in days:
        today = day.trade_date
        assert describe(day) == expected_sessions(today, listed), today
        closes = "13:00" if listed[today]["status"] == "early_close" else "16:00"
        assert describe(day, "AAPL") == [f"rth {today:%a} 09:30-{today:%a} {closes}"], today
    assert all(day.ends < following.begins for day, following in pairwise(days))


@pytest.mark.parametrize("year", HOLIDAYS)
def test_the_holidays_of_a_year(year):
    domestic, international, early = (set(each.split()) for each in HOLIDAYS[year])
    mourning = {"01-09"} if year == 2025 else set()
    before_holiday_sessions = {"01-17", "02-21"} if year == 2022 else set()
    days = list(CBOE.between(date(year, 1, 1), date(year, 12, 31)))
    dates = (date(year, 1, 1) + offset * ONE_DAY for offset in range(366))
    weekdays = {f"{day:%m-%d}" for day in dates if day.year == year and day.weekday() < 5}

    def closing_at(clock):
        closes = (to_eastern(each.closes) for day in days for each in day.roots["SPX"].sessions)
        return {f"{moment:%m-%d}" for moment in closes if f"{moment:%H:%M}" == clock}

    closed = weekdays - {f"{day.trade_date:%m-%d}" for day in days}
    assert closed == domestic | international | mourning
    assert closing_at("11:30") == domestic - before_holiday_sessions
    assert closing_at("13:15") == early
    assert not (closing_at("09:15") | closing_at("09:25")) & (domestic | international)
    assert not closing_at("17:00") & early


@pytest.mark.parametrize(
    ("trade_date", "gth"),
    [
        ("2022-05-31", ["gth Sun 20:15-Mon 11:30", "gth Mon 20:15-Tue 09:15"]),
        ("2025-07-07", ["gth Thu 20:15-Fri 11:30", "gth Sun 20:15-Mon 09:15"]),
        ("2022-04-18", ["gth Sun 20:15-Mon 09:15"]),
        ("2024-12-26", ["gth Wed 20:15-Thu 09:15"]),
    ],
    ids=["Memorial Day", "Independence Day on a Friday", "Good Friday", "Christmas midweek"],
)
def test_the_examples_of_the_holiday_filing(trade_date, gth):
    weekday = f"{date.fromisoformat(trade_date):%a}"
    rth = f"rth {weekday} 09:30-{weekday} 16:15"
    assert sessions(trade_date, calendar=HOLIDAY_FILING) == [*gth, rth]


def test_the_examples_of_the_curb_filing():
    assert sessions("2024-12-23")[-1] == "curb Mon 16:15-Mon 17:00"
    assert sessions("2024-12-24")[-1] == "rth Tue 09:30-Tue 13:15"
    thursday = CBOE.trading_day(date(2023, 9, 14))
    assert format_time(thursday.ends).startswith("2023-09-14T17:00:00")
    assert format_time(thursday.pm_expiry).startswith("2023-09-14T16:00:00")
    assert thursday.settles_today < date(2023, 9, 15) <= thursday.settles_next


@pytest.mark.parametrize(
    ("moment", "trade_date"),
    [
        ("2021-11-23T19:59:59.999999999", "2021-11-23"),
        ("2021-11-23T20:00", "2021-11-24"),
        ("2021-11-23T23:59", "2021-11-24"),
        ("2021-11-24T00:00", "2021-11-24"),
        ("2023-09-02T12:00", "2023-09-01"),
        ("2023-09-03T20:15", "2023-09-05"),
        ("2023-09-04T15:00", "2023-09-05"),
        ("2023-12-31T21:00", "2023-12-29"),
        ("2024-01-01T21:00", "2024-01-02"),
    ],
)
def test_the_trade_date_of_a_moment(moment, trade_date):
    assert str(CBOE.day_at(parse_time(moment)).trade_date) == trade_date


@pytest.mark.parametrize(
    ("root", "trade_date", "expected"),
    [
        ("SPX", "2021-11-19", "gth Fri 03:00-Fri 09:15"),
        ("SPX", "2021-11-22", "gth Sun 20:15-Mon 09:15"),
        ("SPX", "2021-11-26", "gth Fri 00:00-Fri 09:15"),
        ("SPX", "2021-12-27", "gth Sun 20:15-Mon 09:15"),
        ("SPX", "2022-01-18", "gth Tue 00:00-Tue 09:15"),
        ("SPX", "2022-05-31", "gth Sun 20:15-Mon 11:30"),
        ("XSP", "2022-12-09", "rth Fri 09:30-Fri 16:15"),
        ("XSP", "2022-12-12", "gth Sun 20:15-Mon 09:15"),
        ("SPX", "2024-08-23", "gth Thu 20:15-Fri 09:15"),
        ("SPX", "2024-08-26", "gth Sun 20:15-Mon 09:25"),
        ("RUT", "2026-02-06", "rth Fri 09:30-Fri 16:15"),
        ("RUT", "2026-02-09", "gth Sun 20:15-Mon 09:25"),
    ],
)
def test_the_first_session_on_each_side_of_an_effective_date(root, trade_date, expected):
    assert sessions(trade_date, root)[0] == expected


def test_curb_begins_in_april_2022():
    assert sessions("2022-04-22")[-1] == "rth Fri 09:30-Fri 16:15"
    assert sessions("2022-04-25")[-1] == "curb Mon 16:15-Mon 17:00"


@pytest.mark.parametrize("trade_date", ["2021-12-31", "2027-12-31"])
def test_new_years_day_on_a_saturday_is_not_observed(trade_date):
    assert "rth Fri 09:30-Fri 16:15" in sessions(trade_date)


@pytest.mark.parametrize(
    ("friday", "monday", "opens", "weekend_hours"),
    [
        (date(2024, 3, 8), date(2024, 3, 11), "2024-03-11T00:15Z", 50.25),
        (date(2023, 11, 3), date(2023, 11, 6), "2023-11-06T01:15Z", 52.25),
    ],
)
def test_hours_follow_the_eastern_clock_when_it_changes(friday, monday, opens, weekend_hours):
    gth = CBOE.trading_day(monday).roots["SPX"].sessions[0]
    assert gth.opens == parse_time(opens)
    assert gth.closes - gth.opens == 13 * HOUR
    assert (gth.opens - CBOE.trading_day(friday).ends) / HOUR == weekend_hours


@pytest.mark.parametrize(
    ("expiry", "settles"),
    [(date(2024, 3, 29), date(2024, 3, 28)), (date(2023, 9, 4), date(2023, 9, 5))],
    ids=["Good Friday", "a Monday"],
)
def test_an_expiry_on_a_holiday_moves_to_the_day_before_unless_it_is_a_monday(expiry, settles):
    day = CBOE.trading_day(settles)
    assert day.settled_before < expiry <= day.settles_today


def test_edgx_has_a_short_gth_in_xsp_alone_and_none_on_a_holiday():
    rth = "rth Tue 09:30-Tue 16:15"
    assert sessions("2023-09-05", "XSP", EDGX) == ["gth Tue 08:30-Tue 09:15", rth]
    assert sessions("2023-09-05", "SPX", EDGX) == [rth]


def test_the_configuration_can_close_a_day_or_shorten_it():
    settings = {"closed_days": ["2023-09-13"], "early_close_days": ["2023-09-14"]}
    days = Calendar(make_rulebook(settings)).between(date(2023, 9, 13), date(2023, 9, 14))
    assert [describe(day) for day in days] == [
        ["gth Wed 20:15-Thu 09:15", "rth Thu 09:30-Thu 13:15"]
    ]


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["curbside", "calendar", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


THANKSGIVING_CSV = """\
trade_date,session,opens,closes
2023-11-24,gth,2023-11-22T20:15:00-05:00,2023-11-23T11:30:00-05:00
2023-11-24,gth,2023-11-23T20:15:00-05:00,2023-11-24T09:15:00-05:00
2023-11-24,rth,2023-11-24T09:30:00-05:00,2023-11-24T13:15:00-05:00
"""


def test_the_command_prints_csv(command):
    assert command("2023-11-23", "2023-11-26", "--format", "csv") == (0, THANKSGIVING_CSV, "")


def test_the_command_prints_the_same_rows_as_json(command):
    status, out, _ = command("2023-11-24", "--format", "json")
    assert (status, json.loads(out)) == (0, list(csv.DictReader(THANKSGIVING_CSV.splitlines())))


def test_the_command_prints_a_table_for_a_root_under_a_configuration(command, tmp_path):
    config = tmp_path / "edgx.toml"
    config.write_text('rulebook = "edgx"')
    status, out, _ = command("2023-09-12", "--root", "xsp", "--config", config)
    assert status == 0
    assert [" ".join(line.split()) for line in out.splitlines() if "2023" in line] == [
        "Tue 2023-09-12 GTH Tue Sep 12 08:30 Tue Sep 12 09:15",
        "Tue 2023-09-12 RTH Tue Sep 12 09:30 Tue Sep 12 16:15",
    ]


def test_a_range_without_a_trade_date_is_no_error(command):
    assert "no trade date" in command("2023-12-25")[1]
    assert command("2023-12-25", "--format", "json") == (0, "[]\n", "")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("2023-02-30", "FROM"),
        ("2023-09-12 9999-12-31", "TO"),
        ("2023-09-12 2023-09-11", "before FROM"),
        ("2023-09-12 --root ZZZ", "unknown root ZZZ"),
        ("2023-09-12 --config absent.toml", "absent.toml"),
    ],
)
def test_the_command_refuses_bad_arguments(command, arguments, complaint):
    status, out, err = command(*arguments.split())
    assert (status, out) == (2, "")
    assert complaint in err
