"""The live services on a faulty log, with a wall clock that moves only when it is told to.

So an input can be given the very nanosecond that a story gives it, however long the services take.
"""

import asyncio
from contextlib import suppress
from random import Random
from types import SimpleNamespace

import structlog
from msgspec.structs import replace

from curbside import topology
from curbside.cli.live.arrivals import LoggedArrivals
from curbside.core.monitoring.probe import Probe
from curbside.errors import Fenced, LogUnavailable
from curbside.gateway.access import Principal
from curbside.gateway.http.clock import MAX_JUMP_DAYS, Clock
from curbside.gateway.http.messages import ClockChange
from curbside.gateway.log_setup import LogSetup
from curbside.gateway.refusals import Unanswered, Unavailable
from curbside.gateway.service import GatewayService
from curbside.log.base import decode_stored_frame
from curbside.log.runner import Runner
from curbside.log.sequencer import Sequencer
from curbside.log.service import LiveService
from curbside.tools.replay.verify import verify
from curbside_schemas.control import MAX_SPEED, Outlook
from curbside_schemas.frames import SIGNALS, Stream
from curbside_schemas.times import HOUR, SECOND, parse_time
from tests.simulation.faulty_log import FaultyLog
from tests.simulation.shortcuts import shortcuts
from tests.simulation.virtual_time import VirtualTimeLoop


def on_virtual_time(work):
    async def bounded():
        async with asyncio.timeout(1800):
            return await work

    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger("critical"))
    try:
        with shortcuts(), asyncio.Runner(loop_factory=VirtualTimeLoop) as runner:
            return runner.run(bounded())
    finally:
        structlog.reset_defaults()


class _StagedLog(FaultyLog):
    """Its frames take the stage's time, while its faults last for so long on the loop's."""

    def __init__(self, units, random, append_clock):
        super().__init__(units, random, lambda: asyncio.get_running_loop().time() * SECOND)
        self._append_clock = append_clock

    def land(self, stream, data):
        super().land(stream, data)
        self.frames[stream][-1] = (self._append_clock(), data)

    def as_it_is(self, stream, offset=0):
        """With no fault in the reading."""
        numbered = list(enumerate(self.frames[stream]))[offset:]
        return [decode_stored_frame(stream, at, *frame) for at, frame in numbered]


class _StagedClock(Clock):
    """A new clock needs a new instant, so a jump moves the wall on by a nanosecond.

    It does so only once the jump has waited for the halt controller. Any sooner, a late tick could
    take that nanosecond ahead of a halt, which would then rightly begin a nanosecond late.
    """

    def __init__(self, stage):
        super().__init__(SimpleNamespace(gateway=stage.gateway))
        self._stage = stage

    async def _wait_for_halts(self):
        await super()._wait_for_halts()
        if self._stage.is_jumping:
            self._stage.wall += 1


class Stage:
    def __init__(self, rulebook, start_at, seed=0):
        self.random = Random(seed)
        self.wall, self.now = parse_time("2026-01-01T00:00Z"), start_at
        self.log = _StagedLog(rulebook.latest.units, self.random, self.wall_clock)
        self.setup = LogSetup(rulebook, start_at)
        self.services = {each.name: each for each in topology.services(self.log.units)}
        self.names = ["gateway", *self.services]
        self.is_jumping = False
        self._stop = asyncio.Event()
        self._tasks, self._running, self._keys = [], {}, 0
        self._onlooker = Onlooker(self.log)

    def wall_clock(self):
        return self.wall

    async def __aenter__(self):
        for name in self.names:
            self.start(name)
        await self._until(lambda: self.gateway.probe.ready)
        return self

    async def __aexit__(self, *failure):
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks)
        self._check_services()

    def start(self, name):
        if name in self._running and not self._running[name].done():
            return
        if name == "gateway":
            service = GatewayService(self.log, self.setup, Probe(name), self.wall_clock, 7)
            service.arrivals = LoggedArrivals(self.log)
            self.gateway = service
            self.clock = _StagedClock(self)
        else:
            service = LiveService(self.log, self.services[name], Probe(name), self.wall_clock, 13)
        self._running[name] = asyncio.create_task(self._run(name, service))
        self._tasks.append(self._running[name])

    async def _run(self, name, service):
        with suppress(Fenced):  # by the last claim of an instance that was killed
            await service.run(self._stop)
        asyncio.get_running_loop().call_soon(self.start, name)

    async def kill(self, name):
        self._running[name].cancel()
        await asyncio.wait([self._running[name]])

    async def restart_later(self, name, seconds):
        await self.kill(name)
        asyncio.get_running_loop().call_later(seconds, self.start, name)

    async def send(self, *records):
        """In one batch. Returns the last one's answer, as a careful client gets it."""

        def submit(key):
            keyed = [(replace(each, ts=0), "s", f"{key}.{n}") for n, each in enumerate(records)]
            return asyncio.gather(*(self.gateway.submit(*each) for each in keyed))

        return (await self._again(submit))[-1]

    async def jump(self, to):
        self.is_jumping = True
        while self.now < to:
            await self._set_clock(to=min(to, self.now + MAX_JUMP_DAYS * 24 * HOUR))
        self.is_jumping = False

    async def wait(self, to):
        """Time goes by so fast that every service is left behind."""
        self.wall, self.now = self.wall + to - self.now, to
        await asyncio.sleep(self.random.uniform(0, 0.3))

    async def race(self, to):
        """At the highest speed, and then the last few microseconds by a jump."""
        if to - self.now < SECOND:
            return await self.wait(to)
        self.wall, self.now = self.wall + 1, self.now + 1
        await self._set_clock(speed=MAX_SPEED)
        stride = ((to - self.now) // MAX_SPEED - 1) // 4
        for _ in range(4):
            self.wall += stride
            await asyncio.sleep(self.random.uniform(0, 0.3))
        return await self._set_clock(to=to, speed=1)

    async def _set_clock(self, **fields):
        change, desk = ClockChange(0, **fields), Principal("desk")
        await self._again(lambda key: self.clock.change(desk, change, key))
        self.now = change.to or self.now

    async def _again(self, request):
        self._keys += 1
        for _ in range(60):
            self._check_services()
            with suppress(Unavailable, Unanswered, LogUnavailable):
                if self.gateway.probe.ready:
                    return await request(str(self._keys))
            await asyncio.sleep(0.5)
        raise AssertionError("a request was never answered")

    async def let_signals_arrive(self):
        """A signal takes effect when it reaches the journal, and in replay that is at once."""
        await self._until(self._onlooker.has_seen_all_effects)

    async def let_timetable_arrive(self):
        """Without one for the present, the exchange is closed."""
        await self._until(lambda: self._onlooker.horizon() > self.now)

    async def _until(self, condition):
        while not condition():
            self._check_services()
            await asyncio.sleep(0.05)

    def _check_services(self):
        for task in self._tasks:
            if task.done() and not task.cancelled():
                task.result()

    async def finish(self):
        """Each unit's events, once every service is back and has nothing left to do."""
        self.log.fault_rate = 0
        for name in self.names:
            self.start(name)
        await self.let_timetable_arrive()
        await asyncio.sleep(8)
        while any(checked.pending for checked in await verify(self.log)):
            await asyncio.sleep(2)
        return self.events()

    def events(self):
        streams = [Stream("events", unit) for unit in range(self.log.units)]
        return [e for s in streams for stored in self.log.as_it_is(s) for e in stored.frame.records]


class Onlooker:
    """Works out from the log what the scheduler and the controller owe for the inputs so far."""

    def __init__(self, log):
        self._log = log
        self._runners = [Runner(topology.scheduler(log.units)), Runner(topology.halts(log.units))]
        self._owed = {runner.service.name: 0 for runner in self._runners}
        self._sequencers = {stream: Sequencer() for stream in self._runners[0].service.writes}

    def horizon(self):
        self._look()
        return min(sequencer.horizon for sequencer in self._sequencers.values())

    def has_seen_all_effects(self):
        self._look()
        return all(
            self._sequencers[stream].count_from(name) >= self._owed[name]
            for name, _, writes, _ in (runner.service for runner in self._runners)
            for stream in writes
        )

    def _look(self):
        for stream, sequencer in self._sequencers.items():
            for stored in self._log.as_it_is(stream, sequencer.offset):
                records = sequencer.take(stored)
                for record in records if stream == SIGNALS else ():
                    self._step(record)

    def _step(self, record):
        """What the timers do has no number, and nobody waits for it."""
        for runner in self._runners:
            if any(each.number or isinstance(each, Outlook) for each in runner.step(record)):
                self._owed[runner.service.name] = runner.produced
