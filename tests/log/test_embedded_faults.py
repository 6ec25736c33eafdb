"""The real command on the embedded log: killed, out of disk, overtaken, and its file damaged."""

import random
import resource
import shutil
import signal
import sqlite3
import subprocess
from contextlib import closing, contextmanager

import pytest

from curbside.errors import CurbsideError
from curbside.log.urls import open_log
from curbside.tools.replay.driver import Replay
from curbside.tools.replay.verify import verify
from tests.log.frames import EVENTS, FEED, PATIENCE, records_on
from tests.support.cli import COMMAND, curbside, order, write_records


@contextmanager
def replaying(path, **options):
    """Events are printed once they are logged, and the replay waits for them to be read."""
    command = [COMMAND, "replay", "--sample", "--log", path, "--events", "-"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **streams, **options) as process:
        try:
            yield process
        finally:
            process.kill()


async def records_in(path, stream=EVENTS):
    async with await open_log(str(path)) as log:
        return await records_on(log, stream)


async def check_that_it_resumes(path, sample_day):
    whole, part = await records_in(sample_day / "log"), await records_in(path)
    assert 0 < len(part) < len(whole)
    assert part == whole[: len(part)]
    curbside("replay", "--sample", "--log", path)
    for stream in (EVENTS, FEED):
        assert await records_in(path, stream) == await records_in(sample_day / "log", stream)


async def test_a_killed_replay_resumes_as_if_unbroken(sample_day, tmp_path):
    with replaying(path := tmp_path / "log") as process:
        assert process.stdout.readline()
    assert process.returncode == -signal.SIGKILL
    await check_that_it_resumes(path, sample_day)
    curbside("verify", "--log", path)


async def test_a_full_disk_stops_a_replay_and_loses_nothing(sample_day, tmp_path):
    curbside("replay", "--sample", "--log", path := tmp_path / "log", "--until", "2024-10-14T21:00")
    committed, room = await records_in(path), path.stat().st_size + 100_000

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    with replaying(path, preexec_fn=limit_files) as process:
        _, said = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1
    assert said.startswith(f"curbside: {path}: disk I/O error")
    assert "free space" in said
    assert len(said.splitlines()) == 1
    assert (await records_in(path))[: len(committed)] == committed
    await check_that_it_resumes(path, sample_day)


async def test_a_second_writer_stops_a_replay(sample_day, tmp_path):
    with replaying(path := tmp_path / "log") as process:
        assert process.stdout.readline()
        async with await open_log(str(path)) as log:
            await log.claim(["gateway"])
        _, said = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1
    assert said == f"curbside: another gateway has taken over {path}; this one stops\n"
    await check_that_it_resumes(path, sample_day)


@pytest.fixture(scope="module")
def small_log(tmp_path_factory):
    """So small that much of it is SQLite's own structure."""
    folder = tmp_path_factory.mktemp("small")
    orders = [order(f"10:00:{n:02}", f"o{n}", ("buy", "sell")[n % 2]) for n in range(10)]
    curbside("replay", write_records(folder / "day", orders), "--log", folder / "log")
    return folder / "log"


async def contents(path):
    """What a user would get from the log, once `verify` has passed it."""
    async with await open_log(str(path)) as log:
        checked, events = await verify(log), []
        await Replay(log=log, events=events.extend).run()
        written = (await log.claim([each.service for each in checked])).written
        return checked, events, written


def damaged_copies(sound, count):
    chance = random.Random(1)
    in_use = [at for at, byte in enumerate(sound) if byte]
    # Page headers are at the start of each page, and the rows of small tables at its end.
    structure = [at for at in in_use if not 100 < at % 4096 < 4000]
    for at in chance.sample(structure, count) + chance.sample(in_use, count // 4):
        bit = 1 << chance.randrange(8)
        yield f"bit {bit} of byte {at}", sound[:at] + bytes([sound[at] ^ bit]) + sound[at + 1 :]
    for size in range(0, len(sound), 4096 + 1024):
        yield f"cut to {size} bytes", sound[:size]


async def test_damage_to_the_file_is_detected_or_harmless(small_log, tmp_path):
    expected, detected = await contents(shutil.copy(small_log, tmp_path / "sound")), 0
    for number, (damage, data) in enumerate(damaged_copies(small_log.read_bytes(), 100)):
        (path := tmp_path / str(number)).write_bytes(data)
        try:
            assert await contents(path) == expected, damage
        except CurbsideError:
            detected += 1
    assert detected > 50


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE ends SET offset = offset - 1 WHERE stream = 'marketdata/0'",
        "UPDATE ends SET offset = 'x'",
        "UPDATE settings SET units = 0",
        "UPDATE sources SET written = written + 1 WHERE name = 'matcher-0'",
    ],
)
def test_verify_notices_damaged_bookkeeping(small_log, tmp_path, statement):
    path = shutil.copy(small_log, tmp_path / "log")
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)
    assert "is damaged" in curbside("verify", "--log", path, status=1).stderr
