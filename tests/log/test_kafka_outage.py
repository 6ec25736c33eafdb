"""A broker that is not there, or dies under its clients."""

import asyncio
import gc
import socket

from curbside.errors import LogUnavailable
from curbside.log.urls import open_log
from tests.log.frames import (
    EVENTS,
    JOURNAL,
    PATIENCE,
    idle_until_raises,
    listings,
    next_entries,
    records_on,
    ticks,
)
from tests.support.cli import curbside


def test_an_unreachable_broker_is_named():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        done = curbside("verify", "--log", f"kafka://{address}/day", status=1)
    assert f"Kafka at {address} is unavailable" in done.stderr
    assert len(done.stderr.splitlines()) == 1


async def test_everything_says_that_the_broker_is_gone_and_carries_on_when_it_is_back(
    own_kafka, closing, caplog
):
    gc.collect()  # or what an earlier test left behind would be reported as this one's
    caplog.clear()
    log = await closing(open_log(own_kafka.url(), 1))
    matcher, halts, idle = [
        await closing(log.claim([s])) for s in ("matcher-0", "halts", "gateway")
    ]
    await matcher.append([(EVENTS, listings(0, 2))])
    await halts.append([(JOURNAL, ticks("halts", 0, live=True))])
    reader = await closing(log.reader(EVENTS))
    await next_entries(reader)

    own_kafka.kill()
    async with asyncio.timeout(PATIENCE):
        *outcomes, _ = await asyncio.gather(
            matcher.append([(EVENTS, listings(2, symbol="LOST"))]),
            halts.append([(JOURNAL, ticks("halts", 1, live=True))]),
            reader.poll(600),
            reader.lag(),
            log.claim(["scheduler"]),
            log.save_snapshot("halts", 1, b"state"),
            return_exceptions=True,
        )
        await idle_until_raises(idle, LogUnavailable, own_kafka.address)
        await asyncio.gather(matcher.aclose(), halts.aclose(), idle.aclose())
    assert [type(outcome) for outcome in outcomes] == [LogUnavailable] * 5
    assert "no snapshot of halts was saved" in caplog.text
    assert asyncio.all_tasks() == {asyncio.current_task()}, "something is still trying to send"

    own_kafka.start()
    again = await closing(log.claim(["matcher-0"], matcher.epoch))
    assert again.written == {"matcher-0": 2}
    assert (await closing(log.claim(["halts"], halts.epoch))).written == {"halts": 1}
    await again.append([(EVENTS, listings(2))])
    assert [stored.frame for stored in await next_entries(reader)] == [listings(2)]
    assert await records_on(log, JOURNAL) == ticks("halts", 0).records
    gc.collect()
    assert [record.message for record in caplog.records if record.name == "asyncio"] == []
