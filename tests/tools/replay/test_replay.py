"""`curbside replay`, from the outside."""

import os
import pty
import subprocess
from collections import Counter
from decimal import Decimal

import pytest

from tests.support.cli import (
    COMMAND,
    curbside,
    json_lines,
    of_type,
    order,
    replay_events,
    write_records,
)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    done = curbside("replay", "--sample", "--events", folder / "e", "--feed", folder / "f.jsonl")
    return done.stdout, (folder / "e").read_text(), (folder / "f.jsonl").read_text()


def test_the_sample_day_tells_its_story(sample):
    statuses = [
        (event["ts"][8:19], event["state"], event["session"], event["reason"])
        for event in of_type(json_lines(sample[1]), "status")
        if event["root"] == "SPX"
    ]
    assert ("15T03:14:07", "halted", "gth", "cme_circuit_breaker") in statuses
    assert ("15T09:30:02", "open", "rth", "schedule") in statuses
    assert statuses[-4:] == [
        ("15T16:15:00", "halted", "curb", "level_3"),
        ("15T17:00:00", "closed", None, "day_ended"),
        ("15T20:00:00", "queuing", "gth", "schedule"),
        ("15T20:15:00", "open", "gth", "schedule"),
    ]


def test_the_summary_agrees_with_the_events(sample):
    summary, events = sample[0], json_lines(sample[1])
    trades = of_type(events, "trade")
    assert f"{len(trades):,}" in summary
    assert f"{sum(trade['qty'] for trade in trades):,}" in summary
    assert "Level 3 decline" in summary
    for reject in of_type(events, "rejected"):
        assert reject["reason"] in summary


def test_the_sample_chain_looks_like_a_market(sample):
    tops = {}
    for event in of_type(json_lines(sample[1]), "bbo"):
        if event["ts"] < "2024-10-15T10:00" and event["symbol"].startswith("SPXW"):
            tops[event["symbol"]] = event
    middle = {s: (Decimal(t["bid"] or 0) + Decimal(t["ask"])) / 2 for s, t in sorted(tops.items())}
    calls = {int(s[-8:]) // 1000: price for s, price in middle.items() if s[12] == "C"}
    puts = {int(s[-8:]) // 1000: price for s, price in middle.items() if s[12] == "P"}
    assert list(calls.values()) == sorted(calls.values(), reverse=True)
    assert list(puts.values()) == sorted(puts.values())
    forwards = [calls[strike] - puts[strike] + strike for strike in calls]
    assert max(forwards) - min(forwards) < 5  # put-call parity


def test_the_feed_is_anonymous_gap_free_and_marks_curb(sample):
    events, feed = json_lines(sample[1]), json_lines(sample[2])
    assert [message["seq"] for message in feed] == list(range(1, len(feed) + 1))
    for firm in {event["firm"] for event in events if event.get("firm")}:
        assert f'"{firm}"' not in sample[2]
    conditions = Counter((t["session"] == "curb", t["condition"]) for t in of_type(feed, "trade"))
    assert set(conditions) == {(True, "v"), (False, "I"), (False, "J")}
    assert conditions.total() == len(of_type(events, "trade"))
    assert len(of_type(feed, "quote")) == len(of_type(events, "bbo"))


@pytest.mark.parametrize(("seed", "zone"), [("1", "Asia/Tokyo"), ("4242", "America/Los_Angeles")])
def test_output_does_not_depend_on_hash_seed_or_time_zone(sample, seed, zone, tmp_path):
    env = {"PYTHONHASHSEED": seed, "TZ": zone}
    done = curbside("replay", "--sample", "--events", "-", "--feed", tmp_path / "f.jsonl", env=env)
    assert done.stdout == sample[1]
    assert (tmp_path / "f.jsonl").read_text() == sample[2]
    assert done.stderr == sample[0]


def test_files_are_merged_by_time_then_by_their_order(tmp_path):
    first = write_records(
        tmp_path / "1", [order("10:00:01", "b", "buy"), order("10:00:02", "d", "buy")]
    )
    second = write_records(
        tmp_path / "2", [order("10:00:00", "a", "buy"), order("10:00:01", "c", "buy")]
    )
    assert [e["id"] for e in of_type(replay_events(first, second), "accepted")] == list("abcd")


def test_until_is_inclusive_and_runs_the_clock_on(tmp_path):
    file = write_records(
        tmp_path / "in", [order("10:00:00", "a", "buy"), order("10:00:01", "b", "buy")]
    )
    events = replay_events(file, "--until", "2023-09-12T10:00:00")
    assert [event["id"] for event in of_type(events, "accepted")] == ["a"]
    events = replay_events(file, "--until", "2023-09-12T16:15:00")
    assert [event["id"] for event in of_type(events, "cancelled")] == ["a", "b"]


def test_standard_input_and_variables(tmp_path):
    text = write_records(tmp_path / "in", [order("10:00:00", "a", "buy")]).read_text()
    env = {"CURBSIDE_EVENTS": "-", "CURBSIDE_LOG": str(tmp_path / "log")}
    done = curbside("replay", "-", stdin=text, env=env)
    assert of_type(json_lines(done.stdout), "accepted")[0]["id"] == "a"
    assert "sound" in curbside("verify", env=env).stdout


def test_several_units_trade_as_one_does(sample, tmp_path):
    (tmp_path / "units.toml").write_text("units = 3")
    events = replay_events("--sample", "--config", tmp_path / "units.toml")

    def trades(events):
        keys = ("symbol", "ts", "price", "qty", "buy_firm", "buy_id", "sell_firm", "sell_id")
        return Counter(tuple(trade[key] for key in keys) for trade in of_type(events, "trade"))

    assert trades(events) == trades(json_lines(sample[1]))
    assert {trade["unit"] for trade in of_type(events, "trade")} == {0, 1}
    assert [event["ts"] for event in events] == sorted(event["ts"] for event in events)


def test_an_id_is_unique_and_a_cancel_finds_its_order_across_units(tmp_path):
    (tmp_path / "units.toml").write_text("units = 2")
    vix = {"symbol": "VIX231220C00020000"}
    cancel = {"type": "cancel", "ts": "2023-09-12T10:00:02", "firm": "A", "id": "a"}
    records = [order("10:00:00", "a", "buy", **vix), order("10:00:01", "a", "buy"), cancel]
    file = write_records(tmp_path / "in", [*records, order("10:00:03", "a", "buy")])
    events = replay_events(file, "--config", tmp_path / "units.toml")
    story = [(event["type"], event["unit"]) for event in events if event.get("id") == "a"]
    assert story == [("accepted", 1), ("rejected", 1), ("cancelled", 1), ("accepted", 0)]


def test_a_long_replay_shows_a_progress_bar_on_a_terminal(tmp_path):
    """The input is held back until the bar has been seen, so the test needs no clock."""
    terminal, its_end = pty.openpty()
    process = subprocess.Popen(
        [COMMAND, "replay", "-"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=its_end,
        env=os.environ | {"TERM": "xterm"},
    )
    os.set_blocking(terminal, False)
    lines = write_records(tmp_path / "in", [order("10:00:00", "a", "buy")] * 500).read_bytes()
    seen = b""
    for _ in range(2000):
        process.stdin.write(lines)
        try:
            seen += os.read(terminal, 4096)
        except BlockingIOError:
            continue
        if b"2023-09-12 10:00:00" in seen:
            break
    process.stdin.close()
    process.wait(60)
    os.close(terminal), os.close(its_end)
    assert b"2023-09-12 10:00:00" in seen
