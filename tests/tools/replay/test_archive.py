"""Logs move between back ends through an archive, and a replay can keep pace with a clock."""

import asyncio
import gzip
import subprocess
from contextlib import aclosing, asynccontextmanager, closing
from itertools import count, pairwise

import pytest
import zstandard

from curbside import topology
from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError
from curbside.log.base import Writer
from curbside.log.service import LiveService
from curbside.log.sqlite.log import SqliteLog
from curbside.log.urls import open_log
from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.replay.archive import load
from curbside.tools.replay.archive.export import export_log
from curbside.tools.replay.archive.layout import SIGNATURE
from curbside.tools.replay.archive.log import ArchiveLog
from curbside.tools.replay.archive.replay import replay_archive
from curbside.tools.replay.driver import Replay
from curbside.tools.replay.outputs import time_of
from curbside.tools.replay.pacing import Pacer
from curbside.tools.replay.verify import verify
from curbside.tools.sample import SAMPLE_DAY
from curbside_schemas import events
from curbside_schemas.control import ExchangeClock, Start
from curbside_schemas.frames import GATEWAY, SIGNALS, Frame, Stream
from curbside_schemas.inputs import NewOrder
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import SECOND, parse_time
from tests.support.cli import COMMAND, SYMBOL, curbside, order, replay_events, write_records

UNITS = 2
SPEED = 60


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """The sample day through its first halt, with a sixteenth of its orders and quotes."""
    lines = gzip.decompress(SAMPLE_DAY.read_bytes()).splitlines(keepends=True)[:700]
    path = tmp_path_factory.mktemp("day") / "day.jsonl"
    path.write_bytes(b"".join(x for n, x in enumerate(lines) if b"firm" not in x or n % 16 == 0))
    return path


@pytest.fixture(scope="module")
def original(day):
    (config := day.with_name("units.toml")).write_text(f"units = {UNITS}")
    curbside("replay", day, "--config", config, "--log", day.with_name("log"))
    return day.with_name("log")


@pytest.fixture(scope="module")
def archive(original):
    curbside("export", "--log", original, original.with_name("day.curbside.zst"))
    return original.with_name("day.curbside.zst")


async def contents(log):
    """Every record with all that its frame says of it, however the records are framed."""
    return {
        stream: [
            (frame.source, frame.epoch, frame.seq + at, frame.live and appended_ns, record)
            async for _, appended_ns, frame in log.entries(stream)
            for at, record in enumerate(frame.records)
        ]
        for stream in log.streams()
    }


async def contents_at(url):
    async with await open_log(str(url)) as log:
        return await contents(log)


async def export(log, path):
    with path.open("wb") as file:
        await export_log(log, file)
    return ArchiveLog(path)


async def recomputed(log):
    found = []
    await Replay(log=log, events=found.extend).run()
    return found


class WatchedLog(SqliteLog):
    """Calls `before_append` with each batch that is about to be written."""

    def __init__(self, path, before_append):
        super().__init__(path, UNITS)
        self._before_append = before_append

    async def claim(self, sources, again=None):
        return _WatchedWriter(await super().claim(sources, again), self._before_append)


class _WatchedWriter(Writer):
    def __init__(self, writer, before_append):
        self.epoch, self.written = writer.epoch, writer.written
        self._writer, self._before_append = writer, before_append

    async def append(self, batch):
        self._before_append(batch)
        return await self._writer.append(batch)

    async def aclose(self):
        await self._writer.aclose()


class Interrupted(Exception):
    pass


def interrupt_after(appends):
    calls = count()

    def before_append(batch):
        if next(calls) == appends:
            raise Interrupted

    return before_append


async def test_a_loaded_archive_is_the_same_log(original, archive, tmp_path):
    copy, expected = tmp_path / "copy", replay_events("--log", original)
    assert replay_events(archive, "--log", copy) == expected
    assert await contents_at(copy) == await contents_at(original)
    assert "The log is sound" in curbside("verify", "--log", copy).stdout
    assert "Loaded 0 records" in curbside("replay", archive, "--log", copy).stdout
    assert await contents_at(copy) == await contents_at(original)


def test_an_archive_is_known_by_its_content_even_through_a_pipe(original):
    packed = subprocess.run([COMMAND, "export", "--log", original, "-"], capture_output=True)
    done = subprocess.run([COMMAND, "replay", "-"], input=packed.stdout, capture_output=True)
    assert done.stdout.decode() == curbside("replay", "--log", original).stdout
    assert "CME circuit breaker" in done.stdout.decode()


def test_an_archive_is_a_valid_zstd_file(archive):
    with zstandard.ZstdDecompressor().stream_reader(
        archive.open("rb"), read_across_frames=True
    ) as r:
        assert len(r.read()) > 5 * archive.stat().st_size


@pytest.mark.parametrize("stop", ["2024-10-14T16:14:59", "2024-10-15T03:15:00"])
async def test_a_load_stops_at_until_and_later_carries_on(original, archive, tmp_path, stop):
    async with SqliteLog(tmp_path / "log", UNITS) as log:
        await replay_archive(Replay(until=parse_time(stop)), ArchiveLog(archive), log)
        assert not any(checked.pending for checked in await verify(log))
        whole = await recomputed(ArchiveLog(archive))
        assert await recomputed(log) == [each for each in whole if each.ts <= parse_time(stop)]
        await replay_archive(Replay(), ArchiveLog(archive), log)
        assert await contents(log) == await contents_at(original)


async def test_an_interrupted_load_resumes(original, archive, tmp_path, monkeypatch):
    monkeypatch.setattr(load, "_RECORDS_PER_BATCH", 300)
    for interruptions in count():  # noqa: B007
        async with WatchedLog(tmp_path / "log", interrupt_after(1)) as log:
            try:
                async with load.loading(ArchiveLog(archive), log) as loader:
                    await loader.load()
                break
            except Interrupted:
                await verify(log)
    assert interruptions > 3
    assert await contents_at(tmp_path / "log") == await contents_at(original)


async def test_a_load_that_was_cut_short_is_not_taken_for_a_whole_log(
    day, archive, tmp_path, monkeypatch
):
    path, part = tmp_path / "log", f"holds only part of {archive}"
    async with SqliteLog(path, UNITS) as log:
        await replay_archive(Replay(until=parse_time("2024-10-14T16:10")), ArchiveLog(archive), log)
        earlier = await export(log, tmp_path / "earlier")
    assert "sound" in curbside("verify", "--log", path).stdout  # it stopped where it was told to
    monkeypatch.setattr(load, "_RECORDS_PER_BATCH", 300)
    async with WatchedLog(path, interrupt_after(1)) as log:
        with pytest.raises(Interrupted):
            await replay_archive(Replay(), ArchiveLog(archive), log)
        await replay_archive(Replay(), earlier, log)  # which does not make it whole
        before = await contents(log)
    for refused in (["verify"], ["replay", day], ["up", "--port", 0]):
        assert part in curbside(*refused, "--log", path, status=1).stderr
    for warned in (["replay"], ["inspect"], ["export", tmp_path / "again"]):
        assert part in curbside(*warned, "--log", path).stderr
    assert await contents_at(path) == before
    curbside("replay", archive, "--log", path)
    assert "sound" in curbside("verify", "--log", path).stdout
    assert curbside("inspect", "--log", path).stderr == ""


async def test_another_log_is_refused_and_its_services_are_not_fenced(archive, tmp_path):
    files = Merged([Source(str(write_records(tmp_path / "in", [order("10:00:00", "a", "buy")])))])
    async with SqliteLog(tmp_path / "log", UNITS) as log:
        await Replay(files, make_rulebook({"units": UNITS}), log).run()
        before, matcher = await contents(log), await log.claim(["matcher-0"])
        done = curbside("replay", archive, "--log", tmp_path / "log", status=2)
        assert "holds a different log" in done.stderr
        assert await contents(log) == before
        await matcher.append([])
    async with SqliteLog(tmp_path / "narrow", 1) as log:
        with pytest.raises(InputError, match="made with units = 1"):
            await replay_archive(Replay(), ArchiveLog(archive), log)


def test_damage_anywhere_is_found(archive, tmp_path):
    sound, path = archive.read_bytes(), tmp_path / "damaged"
    for at in [*range(len(SIGNATURE), len(sound), 997), *range(len(sound) - 40, len(sound))]:
        for data in (sound[:at], sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :]):
            path.write_bytes(data)
            with pytest.raises(InputError, match="cut short or damaged"):
                ArchiveLog(path)


def test_a_bad_archive_is_refused_before_anything_is_written(archive, day, tmp_path):
    sound, path, log = archive.read_bytes(), tmp_path / "bad", tmp_path / "log"
    path.write_bytes(sound[:-1])
    assert "cut short" in curbside("replay", path, "--log", log, status=2).stderr
    path.write_bytes(SIGNATURE + b"\x09" + sound[len(SIGNATURE) + 1 :])
    assert "upgrade Curbside" in curbside("replay", path, "--log", log, status=2).stderr
    assert "the only input" in curbside("replay", day, archive, "--log", log, status=2).stderr
    assert not log.exists()


def test_export_refuses_what_it_cannot_write_and_leaves_no_file(original, tmp_path):
    done = curbside("export", "--log", original, tmp_path / "trades.csv", status=2)
    assert "is not a table" in done.stderr
    assert "overwrite the log" in curbside("export", "--log", original, original, status=2).stderr
    (damaged := tmp_path / "log").write_bytes(original.read_bytes())
    with closing(SqliteLog(damaged, None).db) as db:
        db.execute("UPDATE frames SET checksum = 0 WHERE stream = 'marketdata/0'")
    (kept := tmp_path / "kept.curbside.zst").write_text("yesterday's")
    assert "is damaged" in curbside("export", "--log", damaged, kept, status=1).stderr
    assert kept.read_text() == "yesterday's"
    assert {path.name for path in tmp_path.iterdir()} == {"log", kept.name}


class LiveExchange:
    """Stands where the gateway does, in front of the real services."""

    def __init__(self, log, writer):
        self.log, self._writer, self._counts = log, writer, {}

    async def send(self, stream, *records):
        seq = self._counts.get(stream, 0)
        self._counts[stream] = seq + len(records)
        frame = Frame(GATEWAY, seq, list(records), self._writer.epoch, live=True)
        await self._writer.append([(stream, frame)])

    async def begin(self):
        rulebook = make_rulebook({"units": UNITS})
        clock = ExchangeClock(0, self._writer.epoch * 10**6, parse_time("2023-09-12T10:00"))
        await self.send(SIGNALS, clock, Start(0, rulebook.layers))
        await self.sees(lambda event: isinstance(event, events.Status))

    async def order(self, number, side):
        record = NewOrder(0, side.upper(), f"o{number}", SYMBOL, side, 1, DOLLAR, number=number)
        await self.send(Stream("journal", SPX_UNIT), record)
        await self.sees(lambda event: event.cause == number)

    async def sees(self, wanted):
        reader = await self.log.reader(Stream("events", SPX_UNIT))
        async with asyncio.timeout(30), aclosing(reader):
            while not any(wanted(e) for each in await reader.poll(1) for e in each.frame.records):
                pass


SPX_UNIT = make_rulebook({"units": UNITS}).latest.unit_for("SPX")


@asynccontextmanager
async def live(log):
    stop = asyncio.Event()
    async with asyncio.TaskGroup() as tasks, aclosing(await log.claim([GATEWAY])) as writer:
        for service in topology.services(log.units):
            tasks.create_task(LiveService(log, service, Probe(service.name)).run(stop))
        yield LiveExchange(log, writer)
        stop.set()


async def test_live_services_carry_a_log_on_from_back_end_to_back_end(kafka, tmp_path):
    async with SqliteLog(tmp_path / "first", UNITS) as log:
        async with live(log) as exchange:
            await exchange.begin()
            await exchange.order(1, "buy")
            await exchange.order(2, "buy")
        history, archive = await recomputed(log), await export(log, tmp_path / "archive")
    for number, url in enumerate([kafka.url(), str(tmp_path / "last")], 3):
        async with await open_log(url, UNITS) as log:
            await replay_archive(Replay(), archive, log)
            assert await contents(log) == await contents(archive)
            assert await recomputed(log) == history  # which holds only if live times were kept
            async with live(log) as exchange:
                await exchange.order(number, "sell")
            await verify(log)
            assert (await replay_archive(Replay(), archive, log)).loaded == 0
            history, archive = await recomputed(log), await export(log, tmp_path / f"{number}")
    trades = [(each.buy_id, each.sell_id) for each in history if isinstance(each, events.Trade)]
    assert trades == [("o1", "o3"), ("o2", "o4")]


async def test_a_day_goes_through_kafka_and_back(kafka, original, archive, tmp_path):
    url, again = kafka.url(), tmp_path / "again.curbside.zst"
    curbside("replay", archive, "--log", url, "--until", "2024-10-14T21:00")
    curbside("replay", archive, "--log", url)
    curbside("export", "--log", url, again)
    curbside("replay", again, "--log", tmp_path / "log")
    assert await contents_at(tmp_path / "log") == await contents_at(original)


async def test_an_export_under_load_has_the_input_of_every_output(tmp_path):
    numbers = count(1)

    class Busy(SqliteLog):
        """An order is taken and matched between any two steps of the export."""

        async def reader(self, stream, offset=0):
            await exchange.order(next(numbers), "buy")
            return await super().reader(stream, offset)

    async with SqliteLog(tmp_path / "log", UNITS) as log, live(log) as exchange:
        await exchange.begin()
        async with Busy(tmp_path / "log", None) as busy:
            archive = await export(busy, tmp_path / "archive")
    checked = {each.service: each for each in await verify(archive)}
    assert checked[f"matcher-{SPX_UNIT}"].pending > 0


@pytest.mark.parametrize("back_end", ["embedded", "kafka"])
async def test_a_cut_between_a_services_copies_is_made_good(request, tmp_path, back_end):
    """The scheduler's first records reached `signals` and one journal, but not the other."""
    async with SqliteLog(tmp_path / "log", UNITS) as log:
        async with live(log) as exchange:
            await exchange.begin()
        for topic in ("journal", "events", "marketdata"):
            log.db.execute("DELETE FROM ends WHERE stream = ?", (f"{topic}/{SPX_UNIT}",))
        archive = await export(log, tmp_path / "archive")
    url = request.getfixturevalue("kafka").url() if back_end == "kafka" else str(tmp_path / "copy")
    async with await open_log(url, UNITS) as log:
        await replay_archive(Replay(), archive, log)
        async with live(log) as exchange:
            await exchange.sees(lambda event: isinstance(event, events.Status))
        await verify(log)


async def test_an_archive_from_the_future_is_refused(tmp_path):
    async with SqliteLog(tmp_path / "log", 1) as log, SqliteLog(tmp_path / "copy", 1) as copy:
        writer = await log.claim([GATEWAY])
        start = Start(parse_time("2023-09-12T10:00"), make_rulebook({}).layers)
        await writer.append([(SIGNALS, Frame(GATEWAY, 0, [start], writer.epoch + 3_600_000))])
        with pytest.raises(InputError, match="set the clock"):
            await replay_archive(Replay(), await export(log, tmp_path / "archive"), copy)


class Stopwatch:
    """Its time passes only in sleep. It notes when each message comes out, and by which way."""

    def __init__(self):
        self.now = 1000.0
        self.seen = {"events": [], "feed": [], "marketdata": []}
        self.pacer = Pacer(SPEED, lambda: self.now, self.sleep)

    async def sleep(self, seconds):
        self.now += seconds

    def sink(self, way):
        return lambda messages: self.seen[way].extend((self.now, each) for each in messages)

    def before_append(self, batch):
        for stream, frame in batch:
            if stream.topic == "marketdata":
                self.sink("marketdata")(frame.records)

    def check(self, way, expected):
        """Each message came out at its own time, neither early nor late."""
        seen = sorted(self.seen[way], key=lambda each: (time_of(each[1]), each[1].unit))
        assert [message for _, message in seen] == expected
        first = time_of(expected[0])
        due = [1000 + (time_of(message) - first) / SECOND / SPEED for message in expected]
        assert [when for when, _ in seen] == pytest.approx(due, abs=1e-6, rel=0)


def run_of(day, **options):
    return Replay(Merged([Source(str(day))]), make_rulebook({"units": UNITS}), **options)


@pytest.mark.parametrize("source", ["files", "archive"])
async def test_a_paced_replay_commits_everything_when_it_is_due(day, archive, tmp_path, source):
    watch, unpaced, feed = Stopwatch(), [], []
    await run_of(day, events=unpaced.extend, feed=feed.extend).run()
    run = run_of(day, events=watch.sink("events"), feed=watch.sink("feed"), pacer=watch.pacer)
    async with WatchedLog(tmp_path / "log", watch.before_append) as log:
        if source == "files":
            run.log = log
            await run.run()
        else:
            run.files = None
            await replay_archive(run, ArchiveLog(archive), log)
        assert not any(checked.pending for checked in await verify(log))
    assert any(isinstance(each, events.HaltLifted) and not each.cause for each in unpaced)
    assert [event for _, event in watch.seen["events"]] == unpaced
    for way, expected in (("events", unpaced), ("feed", feed), ("marketdata", feed)):
        watch.check(way, expected)


async def test_pacing_runs_on_to_until_with_or_without_files(day, archive):
    until, unpaced = parse_time("2024-10-15T17:30"), []
    await run_of(day, until=until, events=unpaced.extend).run()
    for run in (run_of(day), Replay(log=ArchiveLog(archive))):
        watch = Stopwatch()
        run.until, run.events, run.pacer = until, watch.sink("events"), watch.pacer
        await run.run()
        watch.check("events", unpaced)


@pytest.mark.parametrize("source", ["files", "archive"])
async def test_a_resumed_replay_does_not_wait_for_the_past(day, archive, tmp_path, source):
    async def replay(**options):
        async with SqliteLog(tmp_path / "log", UNITS) as log:
            if source == "files":
                return await run_of(day, log=log, **options).run()
            return await replay_archive(Replay(**options), ArchiveLog(archive), log)

    watch, stop = Stopwatch(), parse_time("2024-10-15T03:15:00")
    await replay(until=stop)
    summary = await replay(pacer=watch.pacer)
    assert 0 < watch.now - 1000 <= (summary.ends - stop) / SECOND / SPEED


async def test_a_replay_that_is_behind_shares_commits_but_holds_none_long(day, tmp_path):
    readings, commits = count(step=0.01), []
    pacer = Pacer(1e12, lambda: next(readings), lambda seconds: asyncio.sleep(0))
    async with WatchedLog(tmp_path / "log", lambda _: commits.append(next(readings))) as log:
        summary = await run_of(day, log=log, pacer=pacer).run()
    assert 10 < len(commits) < summary.inputs / 2
    assert max(later - earlier for earlier, later in pairwise(commits)) < 0.25


async def test_paced_output_can_be_read_while_the_replay_waits(tmp_path):
    records = [order("10:00:00", "a", "buy"), order("15:00:00", "b", "sell")]
    arguments = [write_records(tmp_path / "in", records), "--speed", "1", "--events", "-"]
    process = await asyncio.create_subprocess_exec(
        COMMAND, "replay", *arguments, "--feed", tmp_path / "feed.jsonl", stdout=subprocess.PIPE
    )
    try:
        async with asyncio.timeout(30):
            while b'"accepted"' not in (line := await process.stdout.readline()):
                assert line
            while b'"quote"' not in (tmp_path / "feed.jsonl").read_bytes():
                await asyncio.sleep(0.01)
    finally:
        process.kill()
        await process.wait()


@pytest.mark.parametrize("speed", ["0", "nan", "inf", "fast"])
def test_a_speed_is_a_positive_number(day, speed):
    assert "is not a speed" in curbside("replay", day, "--speed", speed, status=2).stderr
