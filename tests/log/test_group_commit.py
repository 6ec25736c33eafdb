"""Appends to the embedded log that come at the same moment."""

import asyncio
import sqlite3

import pytest

from curbside.errors import Fenced, LogError
from curbside.log.sqlite.log import SqliteLog
from tests.log.frames import EVENTS, FEED, JOURNAL, frames_on, listings, published, ticks


@pytest.fixture
async def log(tmp_path):
    async with SqliteLog(tmp_path / "log", 1) as log:
        yield log


@pytest.fixture
async def appends(log):
    """One for each of three services, not yet started."""
    batches = {
        "matcher-0": (EVENTS, listings(0, 2)),
        "publisher-0": (FEED, published(0)),
        "halts": (JOURNAL, ticks("halts", 0)),
    }
    writers = {name: await log.claim([name]) for name in batches}
    return [writers[name].append([placed]) for name, placed in batches.items()]


async def counts(log):
    return [len(await frames_on(log, stream)) for stream in (EVENTS, FEED, JOURNAL)]


async def test_they_share_one_commit(log, appends):
    statements = []
    log.db.set_trace_callback(statements.append)
    assert await asyncio.gather(*appends) == [{EVENTS: 1}, {FEED: 1}, {JOURNAL: 1}]
    assert statements.count("COMMIT") == 1
    assert (await log.claim(["matcher-0", "halts"])).written == {"matcher-0": 2, "halts": 1}


async def test_a_fenced_writer_is_left_out(log, appends):
    await log.claim(["publisher-0"])
    first, fenced, last = await asyncio.gather(*appends, return_exceptions=True)
    assert (first, type(fenced), last) == ({EVENTS: 1}, Fenced, {JOURNAL: 1})
    assert await counts(log) == [1, 0, 1]


async def test_the_rest_go_on_when_the_first_is_cancelled(log, appends):
    first, *rest = map(asyncio.create_task, appends)
    await asyncio.sleep(0)
    first.cancel()
    await asyncio.gather(*rest)
    assert await counts(log) == [0, 1, 1]


async def test_a_failed_commit_fails_them_all(log, appends):
    def refuse_commits(action, statement, *_):
        return sqlite3.SQLITE_DENY if statement == "COMMIT" else sqlite3.SQLITE_OK

    log.db.set_authorizer(refuse_commits)
    outcomes = await asyncio.gather(*appends, return_exceptions=True)
    assert all(isinstance(outcome, LogError) for outcome in outcomes)
    assert await counts(log) == [0, 0, 0]
