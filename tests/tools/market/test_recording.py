"""Many files as one recording: order, listing, filters, accounts and the feeds."""

import json
import resource
import subprocess
import zipfile

import pytest

from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.market.options import market_options
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.times import format_time
from tests.support.cli import (
    COMMAND,
    SYMBOL,
    curbside,
    json_lines,
    of_type,
    order,
    replay_events,
    write_records,
)
from tests.testing.test_strategy import PUT, quote, sale

APPLE = "AAPL231215C00180000"


def lean_zip(path, day, strike, minutes):
    """One series' quote bars, which are streamed rather than sorted."""
    member = f"{day}_spxw_minute_quote_european_call_{strike * 10_000}_20231215.csv"
    bar = "10000,10000,10000,10000,5,12000,12000,12000,12000,5"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, "".join(f"{minute * 60_000},{bar}\n" for minute in minutes))
    return path


def records_of(*paths, settings=None, **options):
    rulebook = make_rulebook(settings or {})
    return list(Merged([], None, RecordedMarket(paths, market_options(**options), rulebook)))


def test_more_files_than_may_be_open_play_in_time_order(tmp_path):
    folder = tmp_path / "market"
    folder.mkdir()
    for n in range(400):  # named against the order of time, and overlapping
        day = "20230913" if n < 200 else "20230912"
        lean_zip(folder / f"{n:03}.zip", day, 4000 + n % 200, [600 - n % 7, 610, 620 + n % 5])
    (folder / "README.txt").write_text("Bought in 2023.\n")
    done = subprocess.run(
        [COMMAND, "replay", "--market", folder, "--log", tmp_path / "log"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (180, 180)),
    )
    assert done.returncode == 0, done.stderr
    [row] = [line for line in done.stdout.splitlines() if line.startswith("400 files")]
    assert row.split()[-3:] == ["1,200", "1,200", "0"]
    assert "README.txt" in done.stdout
    times = [record.ts for record in records_of(folder)]
    assert len(times) == 1200
    assert times == sorted(times)


def test_a_sessions_last_bar_stays_in_its_session(tmp_path):
    bars = lean_zip(tmp_path / "bars.zip", "20230912", 4500, [16 * 60 + 14, 16 * 60 + 59])
    times = [format_time(record.ts)[11:29] for record in records_of(bars)]
    assert times == ["16:15:00.000000000", "16:59:59.999999999"]


def test_a_root_that_the_rulebook_lacks_is_listed_in_time_for_an_earlier_order(tmp_path):
    market = write_records(tmp_path / "market", [quote("10:00:00", "3.00", "3.03", APPLE)])
    orders = write_records(
        tmp_path / "in", [order("09:59:00", "a", "buy", 2, "3.03", symbol=APPLE)]
    )
    done = curbside("replay", orders, "--market", market, "--events", "-")
    [trade] = of_type(json_lines(done.stdout), "trade")
    assert (trade["sell_firm"], trade["price"], trade["qty"]) == ("*market", "3.03", 2)
    assert "Listed with default settings, since the rulebook lacks them: AAPL" in done.stderr


def test_a_root_of_the_configuration_keeps_its_settings(tmp_path):
    market = write_records(tmp_path / "market", [quote("10:00:00", "3.00", "3.03", APPLE)])
    [only] = records_of(market, settings={"roots": {"AAPL": {"ticks": "0.05"}}})
    assert only.symbol == APPLE


def test_an_order_meets_the_quotes_of_its_own_instant(tmp_path):
    market = write_records(tmp_path / "market", [quote("10:00:00", "1.00", "1.20")])
    orders = write_records(tmp_path / "in", [order("10:00:00", "a", "buy", 1, "1.20", tif="ioc")])
    assert len(of_type(replay_events(orders, "--market", market), "trade")) == 1


@pytest.mark.parametrize(
    ("units", "partial"), [(1, [True, True, False, False]), (2, [True, False, False, False])]
)
def test_a_quote_is_partial_if_its_unit_gets_another_of_that_instant(tmp_path, units, partial):
    symbols = [SYMBOL, PUT, "VIX231220C00020000"]
    quotes = [quote("10:00:00", "1.00", "1.20", symbol) for symbol in symbols]
    market = write_records(tmp_path / "market", [*quotes, quote("10:01:00", "1.00", "1.20")])
    assert [record.partial for record in records_of(market, settings={"units": units})] == partial


def test_a_trade_that_two_files_hold_plays_once(tmp_path):
    twice, other = [sale("10:00:00", 3, "1.10")] * 2, sale("10:00:00", 4, "1.10")
    one = write_records(tmp_path / "one", twice)
    two = write_records(tmp_path / "two", [*twice, twice[0], other])
    done = curbside("replay", "--market", one, "--market", two, "--events", "-")
    assert [each["qty"] for each in of_type(json_lines(done.stdout), "market_trade")] == [
        3,
        3,
        3,
        4,
    ]
    assert "2 passed over: another file has the same trade" in done.stderr


def test_the_summary_gives_the_exchanges_reasons_too(tmp_path):
    records = [
        quote("10:00:00", "1.00", "1.20"),
        quote("10:00:01", "1.00", "1.20", "SPXW230911C04500000"),
        quote("10:00:02", "1.00", "1.20", "SPXW230908C04500000"),
        quote("10:00:03", "1.00", "1.20", "VIX231220C00020000"),
        sale("18:00:00", 1, "1.10"),
    ]
    market = write_records(tmp_path / "market", records)
    summary = curbside("replay", "--market", market, "--market-root", "spxw").stdout
    [row] = [line for line in summary.splitlines() if line.startswith(f"{market} ")][:1]
    assert row.split()[-3:] == ["5", "1", "4"]
    assert "2 passed over: its series has expired (first at line 2: SPXW230911C04500000)" in summary
    assert "1 passed over: not picked by the filters" in summary
    assert "1 passed over: its root is closed" in summary
    stopped = curbside("replay", "--market", market, "--until", "2023-09-12T10:00").stdout
    assert "goes on after the run's end" in stopped


def test_an_away_quote_in_no_series_is_reported(tmp_path):
    away = {"type": "away_quote"}
    quotes = [quote("10:00:00", "1.00", "1.20", name) | away for name in (f"O:{SYMBOL}", "junk")]
    done = curbside("replay", write_records(tmp_path / "away", quotes), "--events", "-")
    assert len(of_type(json_lines(done.stdout), "listing")) == 1
    assert "1 passed over: its symbol names no series (first at line 2: junk)" in done.stderr


def test_a_recording_of_which_the_exchange_can_use_nothing_is_an_error(tmp_path):
    expired = write_records(tmp_path / "old", [quote("10:00:00", "1", "2", "SPXW230911C04500000")])
    message = curbside("replay", "--market", expired, status=2).stderr
    assert "has nothing usable" in message
    assert "its series has expired" in message


def test_a_second_run_on_one_log_doubles_nothing_and_every_feed_has_the_market(tmp_path):
    records = [quote("10:00:00", "1.00", "1.23", APPLE), quote("10:00:01", "1.00", "1.20")]
    market = write_records(tmp_path / "market", [*records, sale("10:00:03", 12, "1.00")])
    orders = write_records(tmp_path / "in", [order("10:00:02", "a", "buy", 5, "1.00")])
    run = ["replay", orders, "--market", market, "--log", tmp_path / "log"]
    curbside(*run, "--until", "2023-09-12T10:00:02")
    curbside(*run, "--feed", tmp_path / "feed.jsonl")
    assert "5 already in the log" in curbside(*run).stdout
    curbside("verify", "--log", tmp_path / "log")
    feed = [json.loads(line) for line in (tmp_path / "feed.jsonl").read_text().splitlines()]
    assert [trade["qty"] for trade in of_type(feed, "trade")] == [2, 12]
    assert of_type(feed, "quote")[0]["ask"] == "1.23"
    for name in ("feed.pcap", "feed.dbn"):
        curbside("replay", "--log", tmp_path / "log", "--feed", tmp_path / name)
        heard = records_of(tmp_path / name)
        assert [record.qty for record in heard if hasattr(record, "qty")] == [2, 12]
        assert 1_230_000_000 in [getattr(record, "ask", None) for record in heard]
