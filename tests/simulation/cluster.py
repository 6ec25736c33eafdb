"""The real services and a few members on a faulty log, all driven by one seed."""

import asyncio
from contextlib import suppress
from random import Random

from curbside import topology
from curbside.core.monitoring.probe import Probe
from curbside.errors import Fenced
from curbside.gateway.refusals import Refused, Unanswered, Unavailable
from curbside.gateway.service import GatewayService, LogSetup
from curbside.log.service import LiveService
from curbside.rulebook.config import make_rulebook
from curbside_schemas import inputs
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND, parse_time
from tests.matcher.checked import checked_service
from tests.simulation.answers import Witness
from tests.simulation.faulty_log import FaultyLog

BREAKER_SECONDS = 2
SYMBOLS = ("SPXW231215C04500000", "VIX231220C00020000")
RULEBOOKS = {
    units: make_rulebook({"units": units, "halts": {"circuit_breaker": BREAKER_SECONDS}})
    for units in (1, 2)
}


class Cluster:
    def __init__(self, seed):
        self.random = Random(seed)
        self.loop = asyncio.get_running_loop()
        self.log = FaultyLog(self.random.choice([1, 2]), self.random, self.wall_clock)
        self.services = {
            service.name: checked_service(service) for service in topology.services(self.log.units)
        }
        self.stop = asyncio.Event()
        self.tasks, self.running, self.gateway = [], {}, None
        self.gateways = []
        self.witness, self.answers = Witness(self.log), {}

    def wall_clock(self):
        return parse_time("2026-01-01T00:00Z") + int(self.loop.time() * SECOND)

    def start(self, name):
        if name == "gateway":
            setup = LogSetup(RULEBOOKS[self.log.units], parse_time("2023-09-12T04:00"))
            service = GatewayService(self.log, setup, Probe(name), self.wall_clock, 7)
            self.gateway = service
            self.gateways.append(service)
        else:
            service = LiveService(self.log, self.services[name], Probe(name), self.wall_clock, 13)
        self.running[name] = asyncio.create_task(self._run(name, service))
        self.tasks.append(self.running[name])

    async def _run(self, name, service):
        with suppress(Fenced):
            await service.run(self.stop)
            return
        self.log.faults["fenced"] += 1
        if self.running[name] is asyncio.current_task():  # the older one claimed last
            self.start(name)

    async def run(self):
        for name in ("gateway", *self.services):
            self.start(name)
        self.log.fault_rate = self.random.choice([0.01, 0.03, 0.08])
        trouble = asyncio.create_task(self._make_trouble())
        await asyncio.gather(self._trade("A"), self._trade("B"), self._signal())
        trouble.cancel()
        self.log.fault_rate = 0
        for name in ("gateway", *self.services):
            if self.running[name].done():
                self.start(name)
        await self._quiesce()
        self.stop.set()
        for outcome in await asyncio.gather(*self.tasks, return_exceptions=True):
            if isinstance(outcome, Exception):
                raise outcome

    async def _quiesce(self):
        """Long enough for the slowest retry, a late frame and a halt."""
        await asyncio.sleep(12)
        assert sum(gateway.probe.ready for gateway in self.gateways) <= 1, "two gateways run"

    async def _make_trouble(self):
        for _ in range(12):
            await asyncio.sleep(self.random.uniform(0, 0.8))
            name = self.random.choice(["gateway", "gateway", "gateway", *self.running])
            if self.random.random() < (0.35 if name == "gateway" else 0.75):
                self.log.faults["crash"] += 1
                self.running[name].cancel()
                await asyncio.sleep(self.random.uniform(0, 0.5))
            self.start(name)  # beside the old one, if that was not killed
        await asyncio.sleep(30)
        self.log.fault_rate = 0  # so that a run that cannot finish is a failure, and not bad luck

    async def _trade(self, firm):
        random = self.random
        for n in range(10):
            side, price = random.choice(["buy", "sell"]), random.choice([95, 100, 105]) * CENT
            terms = (firm, f"o{n}", random.choice(SYMBOLS), side, random.randint(1, 5), price)
            await self._send(f"o{n}", firm, inputs.NewOrder, *terms, "B", "day", "all")
            if random.random() < 0.3:
                await self._send(f"c{n}", firm, inputs.Cancel, firm, f"o{random.randint(0, n)}")
        await self._send("kill", firm, inputs.KillSwitch, firm)

    async def _signal(self):
        await asyncio.sleep(self.random.uniform(0, 2))
        await self._send("breaker", "signals", inputs.CmeCircuitBreaker, "ES")
        for n in range(3):  # these go to `signals` and to a journal, and lead to no event
            await self._send(f"i{n}", "signals", inputs.IndexValue, "SPX", (450_000 + n) * CENT)

    async def _send(self, key, sender, record_type, *fields):
        """As a careful client does: send again, with the same key, until there is an answer."""
        await asyncio.sleep(self.random.uniform(0, 0.3))
        while True:
            for task in self.tasks:
                if task.done() and not task.cancelled():
                    task.result()
            record = record_type(0, *fields)
            try:
                outcome = await self._any_gateway().submit(record, sender, key)
            except (Unavailable, Unanswered) as refusal:
                outcome = refusal
            self.witness.hear(sender, key, record, outcome)
            if isinstance(outcome, Refused):
                await asyncio.sleep(0.2)
            elif not self.log.happens("lost answer"):
                self.log.faults["recognised retry"] += outcome.repeated
                self.answers[sender, key] = outcome
                return

    def _any_gateway(self):
        """A client cannot tell a replaced gateway from its successor."""
        ready = [gateway for gateway in self.gateways if gateway.probe.ready]
        return self.random.choice(ready or [self.gateway])
