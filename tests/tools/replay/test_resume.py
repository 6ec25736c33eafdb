"""A run stopped anywhere carries on from its log, and `verify` finds whatever was altered."""

import gzip
import shutil
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from curbside.log.sqlite.database import frame_checksum
from curbside.log.sqlite.log import SqliteLog
from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.replay.driver import Replay
from curbside.tools.replay.verify import verify
from curbside.tools.sample import SAMPLE_DAY
from curbside_schemas.frames import Stream, decode_frame, encode_frame
from curbside_schemas.times import parse_time
from tests.support.cli import curbside, of_type, order, replay_events, write_records

STARTS, ENDS = parse_time("2024-10-14T16:05"), parse_time("2024-10-15T20:40")


@pytest.fixture(scope="module")
def thin_day(tmp_path_factory):
    """The sample day with all its signals, and a sixteenth of its orders and quotes."""
    lines = gzip.decompress(SAMPLE_DAY.read_bytes()).splitlines(keepends=True)
    path = tmp_path_factory.mktemp("thin") / "day.jsonl"
    path.write_bytes(b"".join(x for n, x in enumerate(lines) if b"firm" not in x or n % 16 == 0))
    return path


async def run(file, units, log=None, until=None):
    events, feed = [], []
    files = None if file is None else Merged([Source(str(file))])
    await Replay(
        files, make_rulebook({"units": units}), log, until, events.extend, feed.extend
    ).run()
    return events, feed


@settings(max_examples=8)
@given(
    stops=st.lists(st.integers(STARTS, ENDS), min_size=1, max_size=3), units=st.sampled_from([1, 3])
)
async def test_a_resumed_run_equals_an_unbroken_one(thin_day, tmp_path_factory, stops, units):
    path = tmp_path_factory.mktemp("resume") / "log"
    for stop in sorted(stops):
        async with SqliteLog(path, units) as log:
            assert await run(thin_day, units, log, stop) == await run(thin_day, units, None, stop)
    unbroken = await run(thin_day, units)
    async with SqliteLog(path, units) as log:
        assert await run(thin_day, units, log) == unbroken
        assert await run(None, units, log) == unbroken
        assert not any(checked.pending for checked in await verify(log))


@pytest.fixture(scope="module")
def sound_log(thin_day, tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "log"
    curbside("replay", thin_day, "--log", path)
    return path


@pytest.fixture
def log(sound_log, tmp_path):
    return shutil.copy(sound_log, tmp_path / "log")


def sql(log, statement, *values):
    with closing(sqlite3.connect(log)) as db, db:
        return db.execute(statement, values).fetchall()


def test_the_same_files_again_double_nothing(thin_day, log):
    frames = sql(log, "SELECT count(*) FROM frames")
    assert replay_events(thin_day, "--log", log) == replay_events(thin_day)
    assert sql(log, "SELECT count(*) FROM frames") == frames


def test_a_log_given_as_a_file_is_pointed_to_its_option(log):
    assert "give it as --log" in curbside("replay", log, status=2).stderr


def test_a_later_file_carries_the_log_on(tmp_path):
    log = tmp_path / "log"
    curbside("replay", write_records(tmp_path / "1", [order("10:00:00", "a", "buy")]), "--log", log)
    later = write_records(tmp_path / "2", [order("11:00:00", "b", "sell")])
    for files in ([later], [later], [tmp_path / "1", later]):
        assert len(of_type(replay_events(*files, "--log", log), "trade")) == 1


def test_a_file_that_contradicts_the_log_is_refused(tmp_path):
    log, records = tmp_path / "log", [order(f"10:00:0{n}", f"o{n}", "buy") for n in range(3)]
    curbside("replay", write_records(tmp_path / "day", records), "--log", log)
    records[1]["qty"] = 2
    done = curbside("replay", write_records(tmp_path / "day", records), "--log", log, status=2)
    assert "line 2: the log has a different input" in done.stderr
    done = curbside("replay", write_records(tmp_path / "day", records[1:]), "--log", log, status=2)
    assert "line 1: the log has already reached" in done.stderr


def test_a_log_keeps_its_configuration(thin_day, log, tmp_path):
    (tmp_path / "other.toml").write_text("seed = 7")
    done = curbside("replay", thin_day, "--log", log, "--config", tmp_path / "other.toml", status=2)
    assert "another configuration" in done.stderr


@pytest.mark.parametrize("stream", ["signals/0", "journal/0", "events/0", "marketdata/0"])
def test_verify_names_a_damaged_frame(log, stream):
    sql(log, "UPDATE frames SET data = substr(data, 2) WHERE stream = ? AND offset = 1", stream)
    assert f"{stream} offset 1 is damaged" in curbside("verify", "--log", log, status=1).stderr


def test_verify_notices_that_the_last_frame_is_gone(log):
    last = "SELECT max(offset) FROM frames WHERE stream = 'marketdata/0'"
    sql(log, f"DELETE FROM frames WHERE stream = 'marketdata/0' AND offset = ({last})")
    assert "is missing from the log" in curbside("verify", "--log", log, status=1).stderr


def test_verify_names_a_forged_event_whose_checksum_is_right(log):
    where = "WHERE stream = 'events/0' AND offset = 1"
    [(appended_ns, data)] = sql(log, f"SELECT appended_ns, data FROM frames {where}")
    frame = decode_frame("events", data)
    frame.records[4].ts += 1
    forged = encode_frame(frame)
    checksum = frame_checksum(Stream("events", 0), 1, appended_ns, forged)
    sql(log, f"UPDATE frames SET data = ?, checksum = ? {where}", forged, checksum)
    done = curbside("verify", "--log", log, status=1)
    assert "events/0 offset 1, record 1005 from matcher-0, differs" in done.stderr
