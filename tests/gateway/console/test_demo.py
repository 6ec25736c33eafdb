"""`curbside demo`, without a browser."""

import socket
from datetime import date, time, timedelta

import httpx
import pytest

from curbside.cli.live.demo import demo_rulebook, opening_time, port_or_any
from curbside.rulebook.calendar import Calendar
from curbside_schemas.times import HOUR, at_eastern, format_time
from tests.gateway.console.support import Demo
from tests.support.cli import curbside, order, write_records
from tests.support.live import wait_for


@pytest.fixture(scope="module")
def calendar():
    return Calendar(demo_rulebook())


def test_it_starts_inside_rth_on_every_day_of_a_year(calendar):
    for offset in range(365):
        day = date(2027, 1, 1) + timedelta(days=offset)
        now = at_eastern(day, time(4)) + offset % 20 * HOUR
        start = opening_time(calendar, now)
        for root in ("SPX", "SPXW", "VIX"):
            sessions = calendar.day_at(start).roots[root].sessions
            (rth,) = (hours for hours in sessions if hours.session == "rth")
            assert rth.opens < start < rth.closes - HOUR, day
        assert abs(start - now) <= 48 * HOUR, day


@pytest.mark.parametrize(
    ("today", "nearest"),
    [
        ("2027-03-02", "2027-03-02"),
        ("2027-03-06", "2027-03-05"),  # Saturday
        ("2027-03-07", "2027-03-08"),  # Sunday
        ("2027-03-26", "2027-03-25"),  # Good Friday
    ],
)
def test_it_picks_the_nearest_trading_day(calendar, today, nearest):
    noon = at_eastern(date.fromisoformat(today), time(12))
    assert format_time(opening_time(calendar, noon)).startswith(f"{nearest}T10:00:00")


def test_a_port_that_is_taken_gives_way_to_any():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert port_or_any(port) == 0
    assert port_or_any(port) == port


def test_with_no_set_up_it_trades_quietly_and_leaves_nothing_behind(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    with Demo(tmp_path, "--port", 0, env={"TMPDIR": str(scratch)}) as demo:
        wait_for(demo.volume, "a trade")
        roles = {role: demo.call(role, "status")["role"] for role in demo.tokens}
        assert roles == {"firm": "firm", "desk": "desk", "signals": "signals"}
        with httpx.Client(base_url=demo.url, trust_env=False, timeout=30) as anyone:
            page = anyone.get("/")
            assert "default-src 'none'" in page.headers["content-security-policy"]
            assert "unsafe" not in page.headers["content-security-policy"]
            assert anyone.get("/console/%2e%2e/routes.py").status_code == 404
            assert anyone.get("/v1/status").status_code == 401
        assert list(scratch.iterdir())
        greeting = demo.text()
        assert demo.interrupt() == 0
    assert demo.text() == greeting
    assert "Ctrl-C" in greeting and "{" not in greeting
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["demo.out", "scratch"]


def test_it_leaves_alone_a_log_that_is_not_a_demos(tmp_path):
    log = tmp_path / "mine.log"
    records = write_records(tmp_path / "in.jsonl", [order("10:00:00", "a", "buy")])
    curbside("replay", records, "--log", log)
    before = log.read_bytes()
    refusal = curbside("demo", "--log", log, "--port", 0, status=2).stderr
    assert "the demo did not begin this log" in refusal
    assert log.read_bytes() == before
