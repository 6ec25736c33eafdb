"""The player beside a real gateway and matcher, in this process, when things go wrong."""

import asyncio
from contextlib import asynccontextmanager

import pytest

from curbside import topology
from curbside.cli.live import player as player_module
from curbside.cli.live import sender
from curbside.cli.live.player import OVERDUE, Player
from curbside.cli.live.recording import Playing, prepare
from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError, LogUnavailable
from curbside.gateway.service import GatewayService, LogSetup
from curbside.log.service import LiveService
from curbside.log.sqlite.log import SqliteLog
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.frames import Stream
from curbside_schemas.inputs import MarketQuote, MarketTrade
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import HOUR, parse_time
from tests.cli.live.support import DAY, STILL, quote, sale
from tests.support.cli import write_records

JOURNAL = Stream("journal", 0)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(player_module, "_OVERDUE_NS", HOUR)


async def prepared(folder, records, said):
    path = write_records(folder / "market.jsonl", records)
    playing = Playing(lambda rules: RecordedMarket([path], MarketOptions(), rules), said.append, id)
    return await prepare(playing, str(folder / "log"))


class Bench:
    """`on_append` is called after each append of recorded data has become durable."""

    def __init__(self, log, recording, on_append):
        self.log, self.account = log, recording.playhead.market.sources[0].account
        setup = LogSetup(speed=STILL, recording_begins=recording.survey.begins)
        self.gateway = GatewayService(log, setup, Probe("gateway"))
        self.player = Player(self.gateway, recording)
        claim = log.claim

        async def watched_claim(*args):
            writer = await claim(*args)
            append = writer.append

            async def watched_append(batch):
                ends = await append(batch)
                if any(recorded(frame.records) for _, frame in batch):
                    on_append(self)
                return ends

            writer.append = watched_append
            return writer

        log.claim = watched_claim

    async def played(self):
        return recorded([r async for e in self.log.entries(JOURNAL) for r in e.frame.records])


def recorded(records):
    return [each for each in records if isinstance(each, MarketQuote | MarketTrade)]


@asynccontextmanager
async def playing(folder, records, on_append=id, said=None, matcher=True):
    recording, stop = await prepared(folder, records, [] if said is None else said), asyncio.Event()
    async with (
        SqliteLog(folder / "log", 1) as log,
        asyncio.timeout(60),
        asyncio.TaskGroup() as tasks,
    ):
        bench = Bench(log, recording, on_append)
        for service in [topology.scheduler(1), *[topology.matcher(0)] * matcher]:
            tasks.create_task(LiveService(log, service, Probe(service.name)).run(stop))
        tasks.create_task(bench.gateway.run(stop))
        bench.task = tasks.create_task(bench.player.run(stop))
        try:
            yield bench
        finally:
            stop.set()


async def test_an_append_that_lands_and_then_fails_doubles_nothing(tmp_path):
    failures = [LogUnavailable("the answer was lost")]

    def fail_once(bench):
        if failures:
            raise failures.pop()

    records = [quote("10:00", "5.00", "5.40"), *[sale("10:00", "5.20", n) for n in range(1, 400)]]
    async with playing(tmp_path, records, fail_once) as bench:
        await bench.task
        assert [each.qty for each in (await bench.played())[1:]] == list(range(1, 400))
        assert not failures and bench.account.used == 400


async def test_when_it_is_behind_it_skips_to_what_stands_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(Player, "_is_overdue", lambda self, ts: True)
    records = [quote("10:00", "5.00", "5.40"), sale("10:00", "5.20", 1), quote("10:00", "6", "7")]
    said = []
    async with playing(tmp_path, records, said=said) as bench:
        await bench.task
        assert [each.ask for each in await bench.played()] == [7 * DOLLAR]
        assert (bench.account.used, bench.account.passed_over[OVERDUE].count) == (1, 2)
    assert "fell behind the clock, and skipped 2 records" in said[0]


async def test_a_quote_that_may_have_landed_in_the_next_session_is_withdrawn(tmp_path):
    def stall(bench):
        bench.gateway.state.signals.now = parse_time(f"{DAY}T16:15:01")

    async with playing(tmp_path, [quote("16:14:59", "5.00", "5.40")], stall) as bench:
        await bench.task
        assert [each.ask_qty for each in await bench.played()] == [10, 0]


async def test_it_runs_only_a_little_ahead_of_the_matcher(tmp_path, monkeypatch):
    monkeypatch.setattr(sender, "_SILENCE_SECONDS", 600)
    records = [quote("10:00", "5.00", "5.40", f"SPXW231215C0{n}000") for n in range(3000, 5000)]
    async with playing(tmp_path, records, matcher=False) as bench:
        while len(await bench.played()) < 500:
            await asyncio.sleep(0.02)
        await bench.player.wait_until_current(0.3)
        assert len(await bench.played()) == 500
        matcher = LiveService(bench.log, topology.matcher(0), Probe("matcher-0"))
        running = asyncio.create_task(matcher.run(stop := asyncio.Event()))
        await bench.task
        stop.set()
        await running
        assert len(await bench.played()) == 2000


async def test_it_begins_when_there_is_first_something_to_trade(tmp_path):
    stock = "NFLX231215C00400000"
    records = [quote(time, "5.00", "5.40", stock) for time in ("05:00", "09:20", "09:31")]
    survey = (await prepared(tmp_path, records, [])).survey
    assert (survey.begins, list(survey.roots)) == (parse_time(f"{DAY}T09:30"), ["NFLX"])
    with pytest.raises(InputError, match="its root is closed"):
        await prepared(tmp_path, records[:1], [])
