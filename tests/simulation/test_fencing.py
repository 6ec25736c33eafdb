"""A gateway is replaced, and its writer never tells it so."""

import asyncio
from contextlib import aclosing

import pytest

from curbside.core.credentials import ensure_credentials
from curbside.core.monitoring.probe import Probe
from curbside.errors import Fenced
from curbside.gateway.access import Access
from curbside.gateway.fix.service import FixService
from curbside.gateway.refusals import Unanswered
from curbside.gateway.service import GatewayService, LogSetup
from curbside.log.tasks import run_together
from curbside.tools.replay.verify import ignored_in, verify
from curbside_schemas import inputs
from curbside_schemas.fix_log import Entered
from curbside_schemas.frames import GATEWAY, SESSIONS, SIGNALS, Frame, Stream, encode_frame
from curbside_schemas.prices import CENT
from curbside_schemas.times import parse_time
from tests.gateway.fix import wire
from tests.gateway.fix.test_simulation import FIRMS, RULEBOOKS, Firm, _quiet_logs, simulate  # noqa: F401
from tests.log.frames import records_on
from tests.simulation.cluster import SYMBOLS, Cluster
from tests.simulation.faulty_log import FaultyLog, _Reader

INPUT_STREAMS = (SIGNALS, Stream("journal", 0), Stream("journal", 1))


class CutOff:
    """One process's view of the log. It learns of no claim, and its readers can be held up."""

    def __init__(self, log):
        self.log, self.stale = log, set()

    def __getattr__(self, name):
        return getattr(self.log, name)

    async def claim(self, sources, again=None):
        writer = await self.log.claim(sources)
        if sources == [GATEWAY]:
            writer._check = lambda: None
        return writer

    async def reader(self, stream, offset=0):
        reader = await self.log.reader(stream, offset)
        reader._lag = lambda: 0 if stream in self.stale else _Reader._lag(reader)
        return reader


class Takeover(Cluster):
    def __init__(self, path):
        super().__init__(0)
        self.log = FaultyLog(2, self.random, self.wall_clock)
        self.path, self.tokens = path, ensure_credentials(path, FIRMS)
        self.view = CutOff(self.log)

    async def begin(self):
        assert len(self.services) == 6, "the seed should give two units"
        for name in self.services:
            self.start(name)
        self.old = self.new_gateway(self.view)
        self.fix = FixService(Access(self.old, self.path))
        self.old_run = self.spawn(run_together(self.old.run(self.stop), self.fix.run(self.stop)))
        await asyncio.sleep(2)

    async def replace(self):
        """The old gateway is shown none of its successor's fences."""
        self.view.stale = set(INPUT_STREAMS)
        self.new = self.new_gateway(self.log)
        self.spawn(self.new.run(self.stop))
        await asyncio.sleep(1)

    def new_gateway(self, log):
        setup = LogSetup(RULEBOOKS[2], parse_time("2023-09-12T04:00"))
        return GatewayService(log, setup, Probe("gateway"), self.wall_clock)

    def spawn(self, work):
        self.tasks.append(asyncio.create_task(work))
        return self.tasks[-1]

    def accept(self, socket):
        self.spawn(self.fix.accept(socket.reader, socket))

    async def has_stopped_as_replaced(self):
        with pytest.raises(Fenced, match="another gateway has taken over"):
            await asyncio.wait_for(self.old_run, 15)


@pytest.fixture
def play(tmp_path):
    async def with_a_takeover(story):
        await (takeover := Takeover(tmp_path / "tokens.toml")).begin()
        await story(takeover)

    return lambda story: simulate(with_a_takeover(story))


def order(id, side="buy"):
    return inputs.NewOrder(0, "A", id, SYMBOLS[0], side, 7, 100 * CENT, "B", "day", "all")


def test_an_idle_gateway_stops_when_it_reads_a_successors_fence(play):
    async def story(takeover):
        await takeover.replace()
        assert takeover.old.probe.ready
        takeover.view.stale = set(INPUT_STREAMS[:2])
        await takeover.has_stopped_as_replaced()

    play(story)


@pytest.mark.parametrize(
    "make",
    [
        lambda: order("via-old", "sell"),
        lambda: inputs.MarketDecline(0, 1),
        lambda: inputs.IndexValue(0, "SPX", 450_000 * CENT),
        lambda: inputs.KillSwitch(0, "A"),
    ],
)
def test_a_replaced_gateway_acknowledges_nothing_though_its_number_is_answered(play, make):
    async def story(takeover):
        await takeover.replace()
        submissions = [takeover.old.send(make(), "A", "key") for _ in range(2)]
        theirs = await takeover.new.submit(order("via-new"), "A", "other")
        assert theirs.number == submissions[0].record.number
        assert takeover.old.state.keys.find("A", "key") is None
        for submission in submissions:
            with pytest.raises(Unanswered):
                await takeover.old.answer(submission)
        await takeover.has_stopped_as_replaced()  # and has not claimed the log back
        assert not (await takeover.new.submit(make(), "A", "key")).repeated
        ignored = ignored_in(await verify(takeover.log))
        assert {(each.why, each.inputs) for each in ignored} == {("replaced", (1, 1))}

    play(story)


def test_a_request_that_counts_on_only_one_unit_is_unanswered_and_then_completed(play):
    async def story(takeover):
        takeover.view.stale = {INPUT_STREAMS[2]}
        async with aclosing(await takeover.log.claim([GATEWAY])) as writer:
            fence = Frame(GATEWAY, 0, [], writer.epoch, live=True)
            takeover.log.land(INPUT_STREAMS[2], encode_frame(fence))
        with pytest.raises(Unanswered):
            await takeover.old.submit(inputs.KillSwitch(0, "A"), "A", "key")
        await takeover.replace()
        answer = await takeover.new.submit(inputs.KillSwitch(0, "A"), "A", "key")
        assert answer.repeated and {event.unit for event in answer.events} == {0, 1}
        await takeover.has_stopped_as_replaced()

    play(story)


def test_fix_does_not_report_a_successors_event_as_its_own_requests_answer(play):
    async def story(takeover):
        (firm := Firm("A", takeover)).connect()
        await takeover.replace()
        firm.send("D", wire.order("via-old", "sell", 7, "1.00", "22017=A"))
        await asyncio.sleep(1)
        refused = await takeover.new.submit(inputs.Cancel(0, "B", "nothing"))
        assert refused.number == 1
        await takeover.has_stopped_as_replaced()
        assert firm.reports() == []

    play(story)


def test_fix_on_a_replaced_gateway_does_not_deny_its_successors_request(play):
    async def story(takeover):
        await takeover.replace()
        takeover.fix = FixService(Access(takeover.new, takeover.path))
        displaced = takeover.spawn(takeover.fix.run(takeover.stop))
        takeover.running["matcher-0"].cancel()
        takeover.running["matcher-1"].cancel()
        await asyncio.sleep(1)
        (firm := Firm("A", takeover)).connect()
        firm.send("D", wire.order("via-new", "buy", 7, "1.00", "22017=A"))
        await asyncio.sleep(1)
        logged = await records_on(takeover.log, SESSIONS)
        assert any(isinstance(record, Entered) for record in logged)
        late = takeover.spawn(FixService(Access(takeover.old, takeover.path)).run(takeover.stop))
        await takeover.has_stopped_as_replaced()
        assert await records_on(takeover.log, SESSIONS) == logged
        late.cancel()
        displaced.cancel()

    play(story)


def test_fix_does_not_deny_a_request_that_landed_and_was_not_read_back(play):
    async def story(takeover):
        (firm := Firm("A", takeover)).connect()
        takeover.view.stale = set(INPUT_STREAMS)
        firm.send("D", wire.order("slow", "sell", 7, "1.00", "22017=A"))
        while takeover.old.probe.ready:
            await asyncio.sleep(0.1)
        assert firm.reports() == []
        takeover.view.stale = set()
        await asyncio.sleep(5)
        firm.connect()
        await asyncio.sleep(1)
        assert [(report[11], report[150]) for report in firm.reports()] == [("slow", "0")]

    play(story)
