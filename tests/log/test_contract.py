"""What every back end of the log promises."""

import asyncio
import time

import pytest

from curbside.errors import Fenced, LogDamaged, NoLog
from curbside.log.urls import open_log
from curbside_schemas.frames import SIGNALS, Frame, Stream
from tests.log.frames import (
    EVENTS,
    FEED,
    JOURNAL,
    frames_on,
    idle_until_raises,
    listings,
    next_entries,
    published,
    records_on,
    ticks,
)

EVERYONE = ["gateway", "scheduler", "halts", "matcher-0", "matcher-1", "publisher-0"]


async def test_a_log_is_created_only_when_asked_for_and_keeps_its_units(url, closing):
    for _ in range(2):
        with pytest.raises(NoLog, match="there is no log here"):
            await open_log(url)
    at_once = await asyncio.gather(*(closing(open_log(url, 3)) for _ in range(3)))
    later = [await closing(open_log(url)), await closing(open_log(url, 1))]
    assert [log.units for log in at_once + later] == [3] * 5
    for stream in later[0].streams():
        assert await frames_on(later[0], stream) == []


async def test_each_stream_gives_back_its_own_frames_in_order(log, elsewhere, closing):
    writer = await closing(log.claim(EVERYONE))
    other_unit = Stream("events", 1)
    batches = [
        [
            (SIGNALS, ticks("gateway", n, epoch=7, live=True, appended_ns=5)),
            (JOURNAL, ticks("halts", 2 * n, 2)),
            (EVENTS, listings(2 * n)),
            (other_unit, listings(n, unit=1)),
            (EVENTS, listings(2 * n + 1)),
        ]
        for n in range(5)
    ]
    for batch in batches:
        await writer.append(batch)
    await writer.aclose()
    for stream in log.streams():
        expected = [frame for batch in batches for to, frame in batch if to == stream]
        assert await frames_on(elsewhere, stream) == expected


async def test_append_returns_the_offset_from_which_to_read_what_follows(log, closing):
    writer = await closing(log.claim(EVERYONE))
    makers = {JOURNAL: lambda *at: ticks("halts", *at), EVENTS: listings, FEED: published}
    ends = await writer.append([(stream, make(0, 3)) for stream, make in makers.items()])
    assert ends.keys() == makers.keys()
    for stream in makers:
        assert [stored.offset + 1 async for stored in log.entries(stream)] == [ends[stream]]
    await writer.append([(stream, make(3, 2)) for stream, make in makers.items()])
    for stream, make in makers.items():
        assert await frames_on(log, stream, ends[stream]) == [make(3, 2)]
    assert await writer.append([]) == {}


async def test_the_log_stamps_a_frame_unless_another_log_already_has(log, closing):
    writer = await closing(log.claim(["gateway"]))
    frames = [Frame("gateway", 0, [], live=True), ticks("gateway", 0, live=True, appended_ns=5)]
    await writer.append([(JOURNAL, frame) for frame in frames])
    fresh, moved = [stored async for stored in log.entries(JOURNAL)]
    assert [fresh.frame, moved.frame] == frames
    assert fresh.appended_ns == pytest.approx(time.time_ns(), abs=600e9)
    assert moved.appended_ns == 5


async def test_lag_shows_an_append_at_once_and_falls_to_nothing(log, closing):
    writer, reader = await closing(log.claim(["matcher-0"])), await closing(log.reader(EVENTS))
    for n in range(20):
        assert await reader.lag() == 0
        assert await reader.poll(0) == []
        await writer.append([(EVENTS, listings(n))])
        assert await reader.lag() > 0
        assert [stored.frame for stored in await next_entries(reader)] == [listings(n)]


async def test_a_waiting_reader_hears_of_an_append_and_can_be_cancelled(log, elsewhere, closing):
    writer = await closing(log.claim(["halts"]))
    reader = await closing(elsewhere.reader(JOURNAL))
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(reader.poll(600), 0.05)
    waiting = asyncio.create_task(reader.poll(600))
    await writer.append([(JOURNAL, frame := ticks("halts", 0, live=True))])
    assert [stored.frame for stored in await asyncio.wait_for(waiting, 60)] == [frame]


async def test_a_reader_beyond_the_end_is_told_so(log, closing):
    with pytest.raises(LogDamaged, match="events/0 ends before offset 5"):
        await (await closing(log.reader(EVENTS, 5))).lag()


async def test_big_frames_and_batches_come_back_whole(log, closing):
    writer = await closing(log.claim(EVERYONE))
    many, huge = listings(0, 900, symbol="x" * 4000), listings(900, symbol="y" * 3_000_000)
    await writer.append([(EVENTS, many), (EVENTS, huge), (FEED, published(0, 12_000))])
    for stream, sent in (
        (EVENTS, many.records + huge.records),
        (FEED, published(0, 12_000).records),
    ):
        records = []
        for frame in await frames_on(log, stream):
            assert frame.seq == len(records)
            records += frame.records
        assert records == sent


async def test_a_claim_learns_how_much_each_source_has_written(log, elsewhere, closing):
    first = await closing(log.claim(EVERYONE))
    assert first.written == dict.fromkeys(EVERYONE, 0)
    await first.append([(JOURNAL, ticks("halts", 0, 2)), (EVENTS, listings(0, 5))])
    await first.append([(FEED, published(0, 4)), (EVENTS, listings(5, 2))])
    await first.append([(to, ticks("scheduler", 0, 3, live=True)) for to in (SIGNALS, JOURNAL)])
    counts = {"scheduler": 3, "halts": 2, "matcher-0": 7, "matcher-1": 0, "publisher-0": 4}
    for source, count in counts.items():
        second = await closing(elsewhere.claim([source]))
        assert second.written == {source: count}
        assert second.epoch > first.epoch


@pytest.mark.parametrize(
    ("first", "second"),
    [(["matcher-0"], ["matcher-0"]), (EVERYONE, ["matcher-0"]), (["matcher-0"], EVERYONE)],
    ids=["a twin", "a service after a replay", "a replay after a service"],
)
async def test_a_second_claim_fences_the_first(log, elsewhere, closing, first, second):
    old = await closing(log.claim(first))
    await old.append([(EVENTS, listings(0))])
    new = await closing(elsewhere.claim(second))
    for batch in ([(EVENTS, listings(1, symbol="OLD")), (JOURNAL, ticks("halts", 0))], []):
        with pytest.raises(Fenced, match="another matcher-0 has taken over"):
            await old.append(batch)
    await new.append([(EVENTS, listings(new.written["matcher-0"]))])
    assert await records_on(elsewhere, EVENTS) == listings(0, 2).records
    assert await frames_on(log, JOURNAL) == []


async def test_a_takeover_in_mid_flow_leaves_no_gap_repeat_or_half_batch(log, elsewhere, closing):
    sources = ["matcher-0", "publisher-0"]

    async def write_until_fenced(writer, under_way):
        with pytest.raises(Fenced):
            for n in range(writer.written["matcher-0"], 100_000):
                await writer.append([(EVENTS, listings(n)), (FEED, published(n))])
                under_way.set()
                await asyncio.sleep(0)

    writing = []
    for each in (log, elsewhere) * 2:
        writer, under_way = await closing(each.claim(sources)), asyncio.Event()
        writing.append(asyncio.create_task(write_until_fenced(writer, under_way)))
        await asyncio.wait_for(under_way.wait(), 60)
    count = (await closing(log.claim(sources))).written["matcher-0"]
    await asyncio.gather(*writing)
    assert count >= 4
    assert await records_on(log, EVENTS) == listings(0, count).records
    assert await records_on(log, FEED) == published(0, count).records


async def test_an_idle_writer_hears_of_its_own_successor_only(log, elsewhere, closing):
    gateway, halts = await closing(log.claim(["gateway"])), await closing(log.claim(["halts"]))
    await closing(elsewhere.claim(["gateway"]))
    await idle_until_raises(gateway, Fenced, "another gateway has taken over")
    with pytest.raises(Fenced):
        await gateway.append([(JOURNAL, ticks("gateway", 0, live=True))])
    await halts.append([(JOURNAL, ticks("halts", 0))])
    assert await frames_on(log, JOURNAL) == [ticks("halts", 0)]


async def test_a_service_may_claim_again_only_while_it_has_no_successor(log, elsewhere, closing):
    first = await closing(log.claim(["matcher-0"]))
    await first.append([(EVENTS, listings(0))])
    again = await closing(log.claim(["matcher-0"], first.epoch))
    assert again.epoch > first.epoch
    assert again.written == {"matcher-0": 1}
    successor = await closing(elsewhere.claim(["matcher-0"]))
    with pytest.raises(Fenced, match="another matcher-0"):
        await log.claim(["matcher-0"], again.epoch)
    await successor.append([(EVENTS, listings(1))])
    assert await records_on(elsewhere, EVENTS) == listings(0, 2).records
