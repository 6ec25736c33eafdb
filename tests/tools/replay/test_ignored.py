"""What `verify` says of frames that readers ignore."""

import asyncio
from contextlib import aclosing

import pytest

from curbside.log.sqlite.log import SqliteLog
from curbside_schemas import inputs
from curbside_schemas.control import Request, Requests
from curbside_schemas.frames import GATEWAY, Frame
from tests.log.frames import EVENTS, JOURNAL, frames_on
from tests.support.cli import curbside, order, write_records


@pytest.fixture(scope="module")
def replayed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ignored")
    orders = write_records(folder / "orders.jsonl", [order("10:00", "a", "buy")])
    curbside("replay", orders, "--log", folder / "log")
    return (folder / "log").read_bytes()


@pytest.fixture
def verify_with(replayed, tmp_path):
    """Appends the frames that `make` gives, from those that the stream has, and verifies."""
    (path := tmp_path / "log").write_bytes(replayed)

    async def append(stream, make):
        async with SqliteLog(path, None) as log, aclosing(await log.claim(["test"])) as writer:
            await writer.append([(stream, frame) for frame in make(await frames_on(log, stream))])

    def run(stream, make, status):
        asyncio.run(append(stream, make))
        return curbside("verify", "--log", path, status=status)

    return run


def stale_batch(seq, number):
    keys = Requests(0, [Request("firm A", f"key{number}", 0, number, [0], [0])])
    return Frame(GATEWAY, seq, [keys, inputs.Cancel(0, "A", "a", number=number)], 5, live=True)


def of_gateway(frames):
    return [frame for frame in frames if frame.source == GATEWAY][:1]


def row_of(output):
    return output.partition("Frames that readers ignore")[2].splitlines()[3].split()


def test_a_log_with_nothing_ignored_has_no_such_table(verify_with):
    assert "ignore" not in verify_with(JOURNAL, lambda frames: [], 0).stdout


def test_a_resend_is_listed_and_is_no_fault(verify_with):
    row = row_of(verify_with(JOURNAL, of_gateway, 0).stdout)
    assert (row[0], row[2], row[4:]) == ("journal/0", GATEWAY, ["1", "1", "1", "sent", "twice"])


def test_the_batch_that_a_replaced_gateway_had_in_doubt_is_listed_and_is_no_fault(verify_with):
    row = row_of(verify_with(JOURNAL, lambda frames: [stale_batch(0, 9)], 0).stdout)
    assert " ".join(row[2:]) == "gateway 5 1 2 9 sent after it was replaced"


def test_a_replaced_gateway_that_went_on_fails(verify_with):
    said = verify_with(JOURNAL, lambda frames: [stale_batch(0, 9), stale_batch(2, 10)], 1).stderr
    assert "epoch 5 went on writing after it had been replaced" in said


def test_a_repeat_that_differs_from_the_first_fails(verify_with):
    def altered(frames):
        (frame,) = of_gateway(frames)
        frame.records[0].qty += 1
        return [frame]

    assert "two gateways had epoch" in verify_with(JOURNAL, altered, 1).stderr


def test_a_repeat_among_the_events_fails(verify_with):
    assert "have had them twice" in verify_with(EVENTS, lambda frames: frames[-1:], 1).stderr
