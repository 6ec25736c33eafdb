"""What only Kafka can do to a log, and what outside consumers see there."""

import json
from contextlib import aclosing

import pytest
from aiokafka import AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, RecordsToDelete
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from curbside.errors import LogDamaged, LogError, LogUnavailable
from curbside.log.urls import open_log
from curbside_schemas.frames import encode_frame
from curbside_schemas.times import NEVER
from tests.log.frames import (
    EVENTS,
    FEED,
    JOURNAL,
    frames_on,
    listings,
    next_entries,
    published,
    records_on,
    ticks,
)
from tests.support.cli import curbside
from tests.support.kafka import CONSOLE_CONSUMER


@pytest.fixture
def url(kafka):
    return kafka.url()


@pytest.fixture
def prefix(url):
    return url.rpartition("/")[2]


@pytest.fixture
async def admin(kafka):
    client = AIOKafkaAdminClient(bootstrap_servers=kafka.address)
    await client.start()
    yield client
    await client.close()


async def delete_topic(admin, topic):
    await admin.delete_topics([topic])
    for _ in range(10_000):
        if topic not in await admin.list_topics():
            return
    pytest.fail(f"{topic} is still there")


async def abandon_transaction(kafka, transactional_id, records):
    """Leave a transaction open, as a writer does that is killed in the middle of one."""
    async with AIOKafkaProducer(
        bootstrap_servers=kafka.address, transactional_id=transactional_id
    ) as producer:
        await producer.begin_transaction()
        for topic, value in records:
            sent = await producer.send(topic, value, partition=0)
        await producer.flush()
        await sent


async def test_a_killed_writers_last_transaction_is_never_seen(kafka, log, prefix, closing):
    async with aclosing(await log.claim(["matcher-0"])) as writer:
        await writer.append([(EVENTS, listings(0, 2))])
    lost = [(f"{prefix}.events", encode_frame(listings(n, symbol="LOST"))) for n in range(2, 60)]
    await abandon_transaction(kafka, f"{prefix}.matcher-0", lost)
    assert await records_on(log, EVENTS) == listings(0, 2).records

    writer = await closing(log.claim(["matcher-0"]))
    assert writer.written == {"matcher-0": 2}
    assert await records_on(log, EVENTS) == listings(0, 2).records
    await writer.append([(EVENTS, listings(2, 2))])
    assert await records_on(log, EVENTS) == listings(0, 4).records


async def test_kafkas_own_consumer_sees_the_feed_once_as_keyed_json(kafka, log, prefix, closing):
    topic = f"{prefix}.marketdata"
    async with aclosing(await log.claim(["publisher-0"])) as writer:
        await writer.append([(FEED, published(0, 2))])
    await abandon_transaction(kafka, f"{prefix}.publisher-0", [(topic, b'{"seq": 3}')])
    writer = await closing(log.claim(["publisher-0"]))
    await writer.append([(FEED, published(writer.written["publisher-0"], 2))])
    printed = kafka.tool(
        CONSOLE_CONSUMER,
        *("--topic", topic, "--partition", 0, "--offset", "earliest", "--max-messages", 4),
        *("--isolation-level", "read_committed", "--property", "print.key=true"),
    )
    common = {"type": "listing", "unit": 0, "ts": "2024-10-15T13:30:00Z", "active": True}
    lines = [line.split("\t") for line in printed.splitlines()]
    assert [(key, json.loads(value)) for key, value in lines] == [
        (f"S{n}", common | {"seq": n + 1, "symbol": f"S{n}"}) for n in range(4)
    ]


async def test_a_batch_that_kafka_refuses_in_part_leaves_nothing(log, admin, prefix, closing):
    settings = {"max.message.bytes": "2000"}
    resource = ConfigResource(ConfigResourceType.TOPIC, f"{prefix}.events", settings)
    await admin.alter_configs([resource])
    writer = await closing(log.claim(["matcher-0", "halts"]))
    with pytest.raises(LogError, match="too large"):
        await writer.append([(JOURNAL, ticks("halts", 0)), (EVENTS, listings(0, 500))])
    with pytest.raises(LogError):  # or this would commit the half that was sent
        await writer.append([(JOURNAL, ticks("halts", 1))])
    again = await closing(log.claim(["matcher-0", "halts"], writer.epoch))
    assert again.written == {"matcher-0": 0, "halts": 0}
    assert await frames_on(log, JOURNAL) == []


async def test_a_writer_fenced_by_no_successor_claims_again(kafka, log, prefix, closing):
    """The broker does this to a writer whose transaction has timed out."""
    writer = await closing(log.claim(["matcher-0"]))
    id = f"{prefix}.matcher-0"
    async with AIOKafkaProducer(bootstrap_servers=kafka.address, transactional_id=id):
        pass
    with pytest.raises(LogUnavailable):
        await writer.append([(EVENTS, listings(0))])
    await closing(log.claim(["matcher-0"], writer.epoch))  # suppose that its answer was lost
    again = await closing(log.claim(["matcher-0"], writer.epoch))
    await again.append([(EVENTS, listings(0))])
    assert await frames_on(log, EVENTS) == [listings(0)]


async def test_a_log_without_its_beginning_is_refused(log, admin, prefix, closing):
    writer = await closing(log.claim(["halts"]))
    await writer.append([(JOURNAL, ticks("halts", n, live=True)) for n in range(3)])
    behind, ahead = await closing(log.reader(JOURNAL)), await closing(log.reader(JOURNAL))
    await next_entries(ahead)
    await admin.delete_records({TopicPartition(f"{prefix}.journal", 0): RecordsToDelete(2)})
    message = f"the beginning of {prefix}.journal/0 has been deleted"
    for reader in (behind, ahead):
        with pytest.raises(LogDamaged, match=message):
            await reader.poll(0)
    assert message in curbside("verify", "--log", log.url, status=1).stderr


async def test_a_deleted_topic_is_not_made_anew(log, admin, prefix, closing):
    await (await closing(log.claim(["matcher-0"]))).append([(EVENTS, listings(0))])
    await delete_topic(admin, f"{prefix}.journal")
    with pytest.raises(LogDamaged, match=f"{prefix}.journal has been deleted"):
        await open_log(log.url, create_units=2)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("retention.ms", "604800000"),
        ("retention.bytes", "1000000"),
        ("cleanup.policy", "compact"),
        ("message.timestamp.type", "CreateTime"),
    ],
)
async def test_a_topic_that_could_lose_records_or_time_is_refused(log, admin, prefix, key, value):
    settings = {"retention.ms": "-1", "message.timestamp.type": "LogAppendTime", key: value}
    resource = ConfigResource(ConfigResourceType.TOPIC, f"{prefix}.journal", settings)
    await admin.alter_configs([resource])
    with pytest.raises(LogError, match=f"{prefix}.journal has {key}={value}.*--add-config {key}="):
        for _ in range(1000):  # the broker applies a change a moment after accepting it
            await (await open_log(log.url)).aclose()


async def test_snapshots_may_expire_or_be_deleted(log, admin, prefix, closing, caplog):
    async def kept():
        return [data async for data in log.snapshots("a", NEVER)]

    topic = f"{prefix}.snapshots"
    for ts in (1, 2):
        await log.save_snapshot("a", ts, bytes([ts]))
    await admin.delete_records({TopicPartition(topic, 0): RecordsToDelete(1)})
    assert await kept() == [b"\2"]
    await delete_topic(admin, topic)
    await log.save_snapshot("a", 3, b"\3")
    assert "no snapshot of a was saved" in caplog.text
    assert await kept() == []
    await closing(open_log(log.url))
    await (await closing(open_log(log.url, 2))).save_snapshot("b", 4, b"at the offset of a's")
    assert await kept() == []


def test_a_replay_onto_kafka_resumes_and_equals_the_embedded_one(url, sample_day, tmp_path):
    curbside("replay", "--sample", "--log", url, "--until", "2024-10-15T11:00")
    outputs = ("--events", tmp_path / "events", "--feed", tmp_path / "feed.jsonl")
    curbside("replay", "--sample", "--log", url, *outputs)
    for name in ("events", "feed.jsonl"):
        assert (tmp_path / name).read_bytes() == (sample_day / name).read_bytes()
    rows = [line.split() for line in curbside("verify", "--log", url).stdout.splitlines()]
    for service, name in (("matcher-0", "events"), ("publisher-0", "feed.jsonl")):
        count = len((sample_day / name).read_bytes().splitlines())
        assert [row[2:] for row in rows if row[:1] == [service]] == [[f"{count:,}", "0"]]
