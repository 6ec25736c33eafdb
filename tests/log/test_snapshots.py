"""Snapshots on every back end: they speed recovery up, and are never needed for it."""

import random

from curbside import topology
from curbside.log import snapshot_format
from curbside.log.runner import Runner
from curbside.log.snapshots import SNAPSHOTS_KEPT
from curbside_schemas.times import NEVER
from tests.log.frames import EVENTS, listings


async def snapshots(log, name, at_or_before=NEVER):
    return [data async for data in log.snapshots(name, at_or_before)]


async def test_snapshots_come_newest_first_by_name_and_time(log, elsewhere):
    big = random.Random(1).randbytes(2_500_000)
    for name, ts, data in [("a", 20, big), ("b", 15, b"b"), ("a", 10, b"1"), ("a", 20, b"3")]:
        await log.save_snapshot(name, ts, data)
    assert await snapshots(elsewhere, "a") == [b"3", big, b"1"]
    assert await snapshots(elsewhere, "a", 19) == [b"1"]
    assert await snapshots(elsewhere, "a", 9) == await snapshots(elsewhere, "c") == []


async def test_old_snapshots_are_thinned_out(log):
    for ts in range(24):
        await log.save_snapshot("a", ts, bytes([ts]))
    kept = [data[0] for data in await snapshots(log, "a")]
    assert len(kept) == SNAPSHOTS_KEPT
    assert (kept[:2], kept[-1]) == ([23, 22], 0)


async def test_recovery_falls_back_past_missing_and_damaged_snapshots(log, closing):
    async def recover():
        runner = Runner(topology.publisher(0))
        restored = await runner.restore(log)
        read = [
            out
            async for e in log.entries(EVENTS, runner.sequencer.offset)
            for out in runner.consume(e)
        ]
        return runner, restored, [message.seq for message in read]

    writer = await closing(log.claim(["matcher-0"]))
    await writer.append([(EVENTS, listings(0, 2))])
    await log.save_snapshot("publisher-0", 1, b"not a snapshot")
    runner, restored, seqs = await recover()
    assert (restored, seqs) == (False, [1, 2])

    await runner.save(log, 2)
    await writer.append([(EVENTS, listings(2, 2))])
    sound = (await snapshots(log, "publisher-0"))[0]
    flipped = sound[:20] + bytes([sound[20] ^ 1]) + sound[21:]
    for ts, damaged in enumerate([flipped, sound[:-3], b""], start=3):
        await log.save_snapshot("publisher-0", ts, damaged)
    _, restored, seqs = await recover()
    assert (restored, seqs) == (True, [3, 4])


def test_no_damage_to_a_snapshot_passes_for_another_state():
    state = list(range(0, 9000, 90))
    sound = snapshot_format.encode_snapshot(state)
    assert snapshot_format.decode_snapshot(sound, list[int]) == state
    for at, byte in enumerate(sound):
        assert snapshot_format.decode_snapshot(sound[:at], list[int]) is None
        for bit in range(8):
            flipped = sound[:at] + bytes([byte ^ 1 << bit]) + sound[at + 1 :]
            assert snapshot_format.decode_snapshot(flipped, list[int]) in (None, state)


def test_a_snapshot_of_another_format_is_passed_over(monkeypatch):
    encoded = snapshot_format.encode_snapshot(7)
    monkeypatch.setattr(snapshot_format, "SNAPSHOT_FORMAT", snapshot_format.SNAPSHOT_FORMAT + 1)
    assert snapshot_format.decode_snapshot(encoded, int) is None


async def test_a_large_state_is_saved_less_often(log):
    runner = Runner(topology.publisher(0))
    runner.machine.snapshot = lambda: bytes(20 << 20)
    runner.since_snapshot = 100
    assert runner.needs_snapshot(100)
    await runner.save(log, 1)
    runner.since_snapshot = 300
    assert runner.needs_snapshot(100)
    assert not runner.needs_snapshot(101)
