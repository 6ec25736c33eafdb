"""Two firms trade over FIX while gateways crash and the log misbehaves, on virtual time.

To run one seed again: CURBSIDE_TEST_SEEDS=17:18 pytest tests/gateway/fix/test_simulation.py
"""

import asyncio
import os
from collections import Counter
from contextlib import suppress

import pytest
import structlog

from curbside.core.credentials import ensure_credentials
from curbside.core.monitoring.probe import Probe
from curbside.errors import Fenced
from curbside.gateway.access import Access
from curbside.gateway.fix.connection import Limits
from curbside.gateway.fix.service import FixService
from curbside.gateway.service import GatewayService, LogSetup
from curbside.log.tasks import run_together
from curbside.rulebook.config import make_rulebook
from curbside.tools.replay.recorded import inputs_of
from curbside_schemas import events, inputs
from curbside_schemas.frames import Stream
from curbside_schemas.times import parse_time
from tests.gateway.fix import wire
from tests.simulation.cluster import SYMBOLS, Cluster
from tests.simulation.virtual_time import VirtualTimeLoop

SEEDS = range(*map(int, os.environ.get("CURBSIDE_TEST_SEEDS", "0:20").split(":")))
FIRMS = {"A": {"gth": True}, "B": {"gth": True, "cancel_on_disconnect": True}}
RULEBOOKS = {units: make_rulebook({"units": units, "firms": FIRMS}) for units in (1, 2)}
LIMITS = Limits(backlog=500)


@pytest.fixture(autouse=True)
def _quiet_logs():
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger("critical"))
    yield
    structlog.reset_defaults()


class Socket:
    """The gateway's end, as a stream writer. What it writes goes straight to the firm."""

    def __init__(self, firm):
        self.firm, self.transport, self.reader = firm, self, asyncio.StreamReader()
        self.is_closed = False

    def write(self, data):
        for message in wire.read_all(data)[0]:
            if not self.is_closed:
                self.firm.take(message)

    async def drain(self):
        await asyncio.sleep(1e6 if self.firm.is_stuck else 0)

    def close(self):
        self.is_closed = True
        self.reader.feed_eof()

    abort = close

    def is_closing(self):
        return self.is_closed

    async def wait_closed(self):
        """It closes at once."""

    def get_extra_info(self, name):
        return None


class Firm:
    """A small engine that never resets its numbers, and resends all that it is asked for."""

    def __init__(self, name, cluster):
        self.name, self.cluster, self.socket, self.is_stuck = name, cluster, None, False
        self.sent, self.received, self.known = [], {}, set()

    @property
    def is_connected(self):
        return self.socket is not None and not self.socket.is_closed

    def connect(self):
        self.socket = Socket(self)
        self.cluster.accept(self.socket)
        self.send("A", f"108=30|554={self.cluster.tokens.firms[self.name]}")

    def send(self, msg_type, fields):
        self.sent.append((msg_type, fields))
        self._write(msg_type, len(self.sent), fields)

    def _write(self, msg_type, seq, fields):
        if self.is_connected:
            data = wire.message(msg_type, seq, fields, self.name, self.cluster.wall_clock())
            self.socket.reader.feed_data(data)

    def take(self, message):
        seq = int(message[34])
        if message[35] == "4":
            filled = range(seq, int(message[36]))
            assert all(self.received.get(each, {35: "0"})[35] in "0125A" for each in filled)
            self.known.update(filled)
            return
        self.known.add(seq)
        content = {tag: value for tag, value in message.items() if tag not in (43, 52, 122)}
        assert 43 in message or seq not in self.received, "a number was used twice"
        assert self.received.setdefault(seq, content) == content, "a resend differs"
        if message[35] == "A" and self.missing:
            self.cluster.log.faults["missed while away"] += 1
            self.send("2", f"7={min(self.missing)}|16=0")
        elif message[35] == "2":
            self._resend(int(message[7]))

    @property
    def missing(self):
        return set(range(1, max(self.known))) - self.known

    def _resend(self, first):
        again = f"43=Y|122={wire.stamp(self.cluster.wall_clock())}|"
        for seq, (msg_type, fields) in enumerate(self.sent[first - 1 :], first):
            if msg_type in "DFG":
                self.cluster.log.faults["order resent"] += 1
                self._write(msg_type, seq, again + fields)
            else:
                self._write("4", seq, f"{again}123=Y|36={seq + 1}")

    def reports(self):
        return [each for _, each in sorted(self.received.items()) if each[35] in "389j"]


class FixCluster(Cluster):
    def __init__(self, seed, path):
        super().__init__(seed)
        self.path, self.tokens = path, ensure_credentials(path, FIRMS)
        self.firms = {name: Firm(name, self) for name in FIRMS}
        self.fix, self.handlers, self.trouble = None, [], None

    def start(self, name):
        if name != "gateway":
            return super().start(name)
        self.running[name] = asyncio.create_task(self._run(name, self))
        return self.tasks.append(self.running[name])

    async def _run(self, name, service):
        if name != "gateway":
            return await super()._run(name, service)
        with suppress(Fenced):
            return await self._run_gateway()
        if self.running[name] is asyncio.current_task():
            self.start(name)
        return None

    async def _run_gateway(self):
        opening = LogSetup(RULEBOOKS[self.log.units], parse_time("2023-09-12T04:00"))
        gateway = GatewayService(self.log, opening, Probe("gateway"), self.wall_clock, 7)
        self.fix = FixService(Access(gateway, self.path), LIMITS, self.random.choice([20, 10**6]))
        await run_together(gateway.run(self.stop), self.fix.run(self.stop))

    def accept(self, socket):
        self.tasks.append(asyncio.create_task(self.fix.accept(socket.reader, socket)))

    async def _trade(self, name):
        firm, random = self.firms[name], self.random
        for n in range(25):
            await asyncio.sleep(random.choice([0, 0, random.uniform(0, 0.8)]))
            if not firm.is_connected:
                firm.connect()
            side, price = random.choice(["buy", "sell"]), random.choice(["0.95", "1.00", "1.05"])
            terms = (random.randint(1, 5), price, f"22017=A|1=for-o{n}", random.choice(SYMBOLS))
            firm.send("D", wire.order(f"o{n}", side, *terms))
            earlier = f"11=r{n}|41=o{random.randint(0, n)}"
            extra = [("F", earlier), ("G", f"{earlier}|38=4"), ("F", f"11=r{n}|7700=FB|7695=m")]
            if random.random() < 0.4:
                firm.send(*random.choice(extra))
            if random.random() < 0.08:
                firm.socket.close()
        self.tasks.append(asyncio.create_task(self._stay_on(firm)))

    async def _stay_on(self, firm):
        while not self.stop.is_set():
            if not firm.is_connected:
                firm.connect()
            await asyncio.sleep(0.5)

    async def _signal(self):
        """No halts here."""


def simulate(story):
    with asyncio.Runner(loop_factory=VirtualTimeLoop) as runner:
        return runner.run(story)


async def one_run(seed, path):
    cluster = FixCluster(seed, path)
    await cluster.run()
    log = cluster.log
    streams = [Stream("events", unit) for unit in range(log.units)]
    happened = [e for each in streams async for x in log.entries(each) for e in x.frame.records]
    entered = [record async for record in inputs_of(log)]
    for firm in cluster.firms.values():
        check(firm, [r for r in entered if getattr(r, "firm", None) == firm.name], happened)
        log.faults["not entered"] += sum("[not_entered]" in r.get(58, "") for r in firm.reports())
        log.faults["cancelled on disconnect"] += sum(r.get(22058) == "J" for r in firm.reports())
    return log.faults


def check(firm, entered, happened):
    reports = firm.reports()
    assert not firm.missing
    assert len({r[17] for r in reports if 17 in r}) == sum(17 in r for r in reports)
    # Each request has one answer, and an order is in the journal once if it was taken, else never.
    answers = [r[11] for r in reports if r[35] == "9" or r[150] in "085M" or 41 in r]
    assert sorted(answers) == sorted(wire.tags(f)[11] for kind, f in firm.sent if kind in "DFG")
    orders = [record.id for record in entered if isinstance(record, inputs.NewOrder)]
    assert sorted(orders) == sorted(r[11] for r in reports if r.get(150) == "0")
    # Each of the matcher's fills and cancels is reported once, with the order's own account.
    trades = [e for e in happened if isinstance(e, events.Trade)]
    fills = [(t.buy_order_id, t.qty) for t in trades if t.buy_firm == firm.name]
    fills += [(t.sell_order_id, t.qty) for t in trades if t.sell_firm == firm.name]
    assert sorted(fills) == sorted((int(r[37], 36), int(r[32])) for r in reports if 9730 in r)
    gone = [e.order_id for e in happened if isinstance(e, events.Cancelled) and e.firm == firm.name]
    assert sorted(gone) == sorted(int(r[37], 36) for r in reports if r.get(150) == "4")
    accounts, filled = {r[37]: f"for-{r[11]}" for r in reports if r.get(150) == "0"}, Counter()
    for report in reports:
        if report[35] == "8" and report[37] in accounts:
            filled[report[37]] += int(report[32])
            assert (report[1], int(report[14])) == (accounts[report[37]], filled[report[37]])


def test_no_report_is_lost_doubled_or_renumbered_and_no_order_is_entered_twice(tmp_path):
    faults = Counter()
    for seed in SEEDS:
        try:
            faults += simulate(one_run(seed, tmp_path / "tokens.toml"))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    expected = {"crash", "lost acknowledgement", "aborted transaction", "damaged snapshot"}
    expected |= {"missed while away", "order resent", "not entered", "cancelled on disconnect"}
    assert len(SEEDS) < 20 or expected <= faults.keys()


@pytest.mark.parametrize(
    ("orders", "seconds"), [(1, LIMITS.stall_seconds), (LIMITS.backlog + 1, 0)]
)
def test_a_stuck_client_is_cut_off_at_the_stated_bounds_and_loses_nothing(
    tmp_path, orders, seconds
):
    async def story():
        cluster = FixCluster(0, tmp_path / "tokens.toml")
        for name in ("gateway", *cluster.services):
            cluster.start(name)
        await asyncio.sleep(2)
        firm = cluster.firms["A"]
        firm.is_stuck = True
        firm.connect()
        for n in range(orders):
            firm.send("D", wire.order(n, "buy", 1, "1.00", "22017=A"))
        if seconds:
            await asyncio.sleep(seconds - 1)
            assert firm.is_connected
        await asyncio.sleep(2)
        assert not firm.is_connected
        firm.is_stuck = False
        firm.connect()
        await asyncio.sleep(2)
        assert [report[11] for report in firm.reports()] == [str(n) for n in range(orders)]

    simulate(story())
