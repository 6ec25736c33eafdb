"""What a release stored must open whole and replay the same. Never remake a file to pass these."""

import gzip
from pathlib import Path
from typing import get_args

import msgspec
import pytest
import zstandard

from curbside import topology
from curbside.log.runner import Runner
from curbside.log.urls import open_log
from curbside.matcher.obvious_errors.tape_entry import TapeEntry
from curbside_schemas import events, inputs
from tests.golden.make import HERE, live, send_keyed_order
from tests.golden.surface import surface
from tests.scenarios.story import parse_stories
from tests.support.cli import curbside, json_lines
from tests.tools.inspection.support import record

RELEASES = sorted((Path(__file__).parent / "stored").iterdir())


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def stored(request, tmp_path):
    for file in request.param.iterdir():
        unpack = gzip.decompress if file.suffix == ".gz" else bytes
        (tmp_path / file.name.removesuffix(".gz")).write_bytes(unpack(file.read_bytes()))
    return tmp_path


def assert_replays_as_stored(stored, *source):
    """A later release may add fields to a message, and reword its text."""
    curbside("replay", *source, "--events", stored / "e.jsonl", "--feed", stored / "f.jsonl")
    for then, now in (("events.jsonl", "e.jsonl"), ("feed.jsonl", "f.jsonl")):
        old, new = (json_lines((stored / name).read_text()) for name in (then, now))
        for message in old:
            message.pop("text", None)
        assert [{key: y[key] for key in x} for x, y in zip(old, new, strict=True)] == old


def test_the_log_verifies_and_replays_the_same(stored):
    curbside("verify", "--log", stored / "log")
    assert_replays_as_stored(stored, "--log", stored / "log")


def test_the_archive_loads_and_replays_the_same(stored):
    assert_replays_as_stored(stored, stored / "archive.curbside.zst", "--log", stored / "loaded")
    curbside("verify", "--log", stored / "loaded")


def state_of(runner):
    """Less what may differ in a later release: a halt's wording, and how the tape is packed."""
    state = msgspec.msgpack.decode(runner.machine.snapshot())
    if runner.service.name == "halts":
        declared = [halt | {"text": None} for halt in state["declared"]]
        return state | {"desk": list(state["desk"]), "declared": declared}
    if runner.service.name.startswith("matcher"):
        reels = [(*head, entries_of(data)) for *head, data in state["reels"]]
        return state | {"reels": reels}
    return state


def entries_of(reel):
    return msgspec.msgpack.decode(zstandard.decompress(reel), type=list[TapeEntry])


async def test_each_snapshot_holds_what_the_log_leads_to(stored):
    async with await open_log(str(stored / "log")) as log:
        for service in topology.services(log.units):
            restored, fresh = Runner(service), Runner(service)
            assert await restored.restore(log), service.name
            for runner in (restored, fresh):
                async for entry in log.entries(service.reads, runner.sequencer.offset):
                    runner.consume(entry)
            assert restored.produced == fresh.produced > 0
            assert state_of(restored) == state_of(fresh), service.name


def test_live_services_carry_on_with_its_orders_keys_and_fix_numbers(stored):
    with live(stored) as (process, fix, http):
        assert all(line["snapshot"] for line in process.logs("recovering"))
        assert send_keyed_order(http)["repeated"]
        fix.seq = 4
        assert int(fix.log_on()[34]) > 3
        fix.ask("F", "11=c1|41=fix1|", "35=8|150=4|41=fix1")


def test_no_released_name_is_gone(stored):
    assert set((stored / "surface.txt").read_text().splitlines()) - surface() == set()


async def test_the_next_release_will_store_each_type_of_message(tmp_path):
    (story,) = parse_stories((HERE / "day.story").read_text(), "day.story")
    produced = []
    await record(tmp_path, story, events=produced.extend)
    assert {step.type for step in story.steps} >= tags_of(get_args(inputs.Input))
    assert tags_of(produced) == tags_of(get_args(events.AnyEvent))


def tags_of(messages):
    return {message.__struct_config__.tag for message in messages}
