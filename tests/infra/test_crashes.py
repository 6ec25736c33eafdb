"""A trading day under load on real Kafka and PostgreSQL, while everything is killed in turn."""

import asyncio
import json
from collections import Counter
from contextlib import aclosing
from random import Random

import httpx
import pytest
from aiokafka import AIOKafkaConsumer, TopicPartition

from curbside.log.urls import open_log
from curbside.tools.replay.recorded import records_from
from curbside_schemas import control, inputs
from curbside_schemas.frames import GATEWAY, SIGNALS, Stream
from curbside_schemas.times import MINUTE, SECOND, parse_time
from tests.infra.deployment import Deployment
from tests.infra.load import SYMBOLS, Member, request
from tests.support.cli import curbside, json_lines, of_type, replay_events
from tests.support.live import wait_for
from tests.support.postgres import dump

SPEED = 6  # so that a two-minute halt takes 20 seconds


class Day:
    def __init__(self, deployment, client):
        self.deployment, self.client, self.tokens = deployment, client, deployment.tokens
        self.random, self.kills, self.requests = Random(4), Counter(), 0
        self.members = []

    def send(self, token, **record):
        self.requests += 1
        return request(self.client, token, f"r{self.requests}", record)

    def jump(self, time):
        credentials, url = self.deployment.folder / "credentials.toml", self.deployment.gateway_url
        curbside("desk", "clock", "--to", time, "--gateway", url, "--credentials", credentials)

    def quote(self):
        for symbol in SYMBOLS:
            terms = {"bid": "1.00", "bid_qty": 10, "ask": "1.40", "ask_qty": 10, "sessions": "all"}
            self.send(self.tokens.firms["MMA"], type="quote", firm="MMA", symbol=symbol, **terms)

    def trade_a_while(self):
        goal = sum(len(member.answers) for member in self.members) + self.random.randint(40, 90)
        wait_for(lambda: sum(len(m.answers) for m in self.members) >= goal, "orders", 180)

    def kill(self, *names):
        for name in names:
            self.deployment.processes[name].kill()
            self.deployment.processes[name].start()
            self.kills[name] += 1
        self.trade_a_while()

    def kill_each(self):
        names = list(self.deployment.processes)
        self.random.shuffle(names)
        for some in (names[:2], names[2:4], names[4:]):
            self.kill(*some)
        self.deployment.wait_until_ready()

    def state(self):
        headers = {"Authorization": f"Bearer {self.tokens.desk}"}
        roots = self.client.get("/v1/status", headers=headers).json()["roots"]
        return next(root["state"] for root in roots if root["root"] == "SPXW")

    def run(self, kafka, postgres):
        self.quote()
        self.members = [
            Member(self.deployment.gateway_url, firm, self.tokens.firms[firm], lane)
            for firm in ("ACME", "BANK")
            for lane in "ab"
        ]
        self.jump("2023-09-11T20:15")
        self.kill_each()

        self.jump("2023-09-12T04:00")
        self.send(self.tokens.signals, type="cme_circuit_breaker", product="ES")
        wait_for(lambda: self.state() == "halted", "the halt")
        self.kill("halts", "matcher-0", "scheduler")
        wait_for(lambda: self.state() == "open", "the halt to end")

        self.jump("2023-09-12T09:31")
        kafka.kill()
        kafka.start()
        self.trade_a_while()
        postgres.stop()
        self.trade_a_while()  # trading goes on without it
        postgres.start()
        self.kill_each()

        self.jump("2023-09-12T16:15")
        self.kill_each()
        for member in self.members:
            member.finish()
        self.jump("2023-09-12T17:01")


@pytest.fixture
def day(own_kafka, own_postgres, tmp_path):
    clock = {"START_AT": "2023-09-11T20:00", "SPEED": str(SPEED)}
    with Deployment(tmp_path, own_kafka.url(), own_postgres.dsn(), **clock) as deployment:
        deployment.start_all()
        with httpx.Client(base_url=deployment.gateway_url, timeout=30, trust_env=False) as client:
            day = Day(deployment, client)
            yield day
            for member in day.members:
                member.stopping.set()


def test_a_day_of_crashes_loses_and_doubles_nothing(day, own_kafka, own_postgres, tmp_path):
    deployment, url = day.deployment, day.deployment.log_url
    day.run(own_kafka, own_postgres)
    assert day.kills.total() >= 20 and set(day.kills) == set(deployment.processes)

    # Recomputed from the journal, and then as the live matchers wrote them.
    events = replay_events(
        "--log", url, "--until", "2023-09-12T17:01", "--feed", tmp_path / "f.jsonl"
    )
    feed = json_lines((tmp_path / "f.jsonl").read_text())
    assert asyncio.run(consume_feed(own_kafka.address, url, len(feed))) == by_unit(feed)
    check_orders(day.members, events)
    lateness = asyncio.run(check_halt(url, events))

    rebuilt = own_postgres.dsn()
    curbside("history", "rebuild", "--log", url, "--database", rebuilt)
    expected = asyncio.run(dump(rebuilt))
    assert len(expected["trades"]) == len(of_type(events, "trade"))
    wait_for(lambda: asyncio.run(dump(deployment.dsn)) == expected, "live history to equal rebuilt")

    assert {name: p.terminate() for name, p in deployment.processes.items()} == dict.fromkeys(
        deployment.processes, 0
    )
    assert "The log is sound" in curbside("verify", "--log", url).stdout

    curbside("export", "--log", url, tmp_path / "day.curbside.zst")
    curbside("replay", tmp_path / "day.curbside.zst", "--log", tmp_path / "embedded")
    assert replay_events("--log", tmp_path / "embedded") == events
    assert "The log is sound" in curbside("verify", "--log", tmp_path / "embedded").stdout

    answers = [answer for member in day.members for answer in member.answers.values()]
    print(
        f"{day.kills.total()} kills, {len(answers)} orders, "
        f"{sum(answer['repeated'] for answer in answers)} retries recognised, "
        f"{len(expected['trades'])} trades; the halt ended {lateness:.3f} s late"
    )


def check_orders(members, events):
    acknowledged = {(m.firm, id): answer for m in members for id, answer in m.answers.items()}
    accepted = of_type(events, "accepted")
    assert Counter((e["firm"], e["id"]) for e in accepted) == Counter(list(acknowledged))
    assert all(acknowledged[e["firm"], e["id"]]["number"] == e["cause"] for e in accepted)
    assert not of_type(events, "rejected")
    assert {trade["session"] for trade in of_type(events, "trade")} == {"gth", "rth", "curb"}
    ended = sum(e["qty"] for e in of_type(events, "cancelled") if e["id"])
    traded = sum(
        e["qty"] for e in of_type(events, "trade") for side in ("buy_id", "sell_id") if e[side]
    )
    assert traded + ended == sum(event["qty"] for event in accepted)


async def check_halt(url, events):
    """The controller must date the end exactly. Returns how long it took to land, in seconds."""
    async with await open_log(url) as log:
        async with aclosing(records_from(log, SIGNALS, GATEWAY)) as signals:
            [notice] = [r async for r in signals if isinstance(r, inputs.CmeCircuitBreaker)]
        frames = [entry.frame async for entry in log.entries(Stream("journal", 0))]
    due = notice.ts + 2 * MINUTE
    assert {r.ts for f in frames for r in f.records if isinstance(r, control.Resume)} == {due}
    states = [
        (e["state"], e["reason"], e["ts"]) for e in of_type(events, "status") if e["root"] == "SPXW"
    ]
    [reopened] = [parse_time(ts) for _, reason, ts in states if reason == "resumed"]
    assert [state for state, *_ in states].count("halted") == 1
    assert due <= reopened < due + 2 * MINUTE  # a restart did not begin the two minutes again
    return (reopened - due) / SECOND / SPEED


def by_unit(messages):
    return sorted(messages, key=lambda message: message["unit"])


async def consume_feed(address, url, count):
    """As a user's consumer would: plain aiokafka, read_committed."""
    consumer = AIOKafkaConsumer(
        bootstrap_servers=address, isolation_level="read_committed", auto_offset_reset="earliest"
    )
    async with consumer, asyncio.timeout(120):
        topic = f"{url.rpartition('/')[2]}.marketdata"
        consumer.assign([TopicPartition(topic, unit) for unit in (0, 1)])
        return by_unit([json.loads((await consumer.getone()).value) for _ in range(count)])
