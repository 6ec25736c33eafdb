"""However the service is interrupted, it ends with the rows that a rebuild gives."""

import asyncio
import random
import shutil

import asyncpg
import pytest
from structlog.testing import capture_logs

from curbside.errors import Fenced, LogDamaged
from curbside.history import service
from curbside.history.errors import HistoryUnavailable, WrongDatabase
from curbside.history.queries import HistoryQueries
from curbside.history.service import rebuild
from curbside.history.store import Store
from curbside.log.sqlite.log import SqliteLog
from curbside.log.urls import open_log
from tests.history.support import Matchers, rebuilt, record_day, running
from tests.support.cli import order, write_records
from tests.support.postgres import PASSWORD, dump, fetch


@pytest.fixture
async def log(tmp_path):
    async with SqliteLog(tmp_path / "log", 2) as log:
        yield log


@pytest.fixture
def matchers(log, sample_day):
    return Matchers(log, sample_day.events)


async def test_it_can_be_killed_at_any_point(postgres, log, matchers, sample_day, sample_rows):
    dsn, chance = postgres.dsn(), random.Random(4)
    for end in sorted(chance.sample(range(len(sample_day.events)), 10)):
        await matchers.write(end)
        async with running(log, dsn) as history:
            await asyncio.wait([history.task], timeout=chance.uniform(0, 0.3))
            assert history.task.cancel()
            await asyncio.wait([history.task])
    await matchers.write()
    async with running(log, dsn) as history:
        await history.ready()
    assert await dump(dsn) == sample_rows


async def test_rows_and_position_fail_together(postgres, log, matchers, sample_rows):
    async with running(log, dsn := postgres.dsn()) as history:
        await matchers.write(7000)
        await history.reaches(7000)
        before = await dump(dsn)
        await fetch(dsn, "ALTER TABLE curbside.positions ADD CONSTRAINT no CHECK (false) NOT VALID")
        await matchers.write()
        await history.until(lambda: not history.probe.ready)
        assert await dump(dsn) == before
        await fetch(dsn, "ALTER TABLE curbside.positions DROP CONSTRAINT no")
        await history.reaches(matchers.written)
    assert await dump(dsn) == sample_rows


async def test_it_outlasts_a_server_that_is_down(own_postgres, log, matchers, sample_rows):
    dsn = own_postgres.dsn()
    with capture_logs() as logs:
        async with running(log, dsn) as history, HistoryQueries(dsn) as queries:
            await matchers.write(16_400)  # inside a halt
            await history.reaches(16_400)
            assert (await queries.trades()).items
            await matchers.write()
            own_postgres.stop()
            await history.until(lambda: sum("error" in line for line in logs) >= 2)
            assert not history.probe.ready
            with pytest.raises(HistoryUnavailable, match="the database at 127"):
                await queries.trades()
            own_postgres.start()
            await history.reaches(matchers.written)
            assert (await queries.trades()).items
    assert await dump(dsn) == sample_rows
    assert PASSWORD not in str(logs)


async def test_a_second_instance_fences_the_first(postgres, log, matchers, sample_rows):
    async with running(log, dsn := postgres.dsn()) as first:
        await first.ready()
        await matchers.write()
        async with running(log, dsn) as second:
            with pytest.raises(Fenced, match="another history has taken over"):
                await asyncio.wait_for(first.task, 30)
            await second.reaches(matchers.written)
    assert await dump(dsn) == sample_rows


async def test_one_that_froze_in_a_copy_does_not_keep_its_successor_out(
    postgres, log, matchers, sample_rows, monkeypatch
):
    frozen, copy = asyncio.Event(), Store._copy

    async def rows_that_never_come():
        frozen.set()
        yield await asyncio.Future()

    async def freeze_once(store, table, rows):
        monkeypatch.setattr(Store, "_copy", copy)
        await store._connection.copy_records_to_table(
            table, schema_name="curbside", records=rows_that_never_come()
        )

    monkeypatch.setattr(service, "_ANSWER_SECONDS", 600)  # a frozen process keeps no time
    monkeypatch.setattr(Store, "_copy", freeze_once)
    async with running(log, dsn := postgres.dsn()) as first:
        await first.ready()
        await matchers.write()
        await frozen.wait()
        async with running(log, dsn) as second:
            await second.reaches(matchers.written)
    assert await dump(dsn) == sample_rows


async def test_a_fenced_instance_that_reconnects_does_not_take_over_again(postgres, log):
    async with running(log, dsn := postgres.dsn()) as history:
        await history.ready()
        successor = await asyncpg.connect(dsn)
        async with successor.transaction():
            await successor.execute("UPDATE curbside.writer SET epoch = epoch + 1")
            await successor.execute(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
                "WHERE datname = current_database() AND pid <> pg_backend_pid()"
            )
            await history.until(lambda: not history.probe.ready)
        await successor.close()
        with pytest.raises(Fenced):
            await asyncio.wait_for(history.task, 30)


async def test_a_rebuild_repairs_history_while_the_service_runs(
    postgres, log, matchers, sample_rows
):
    async with running(log, dsn := postgres.dsn()) as history:
        await matchers.write(10_000)
        await history.reaches(10_000)
        await fetch(dsn, "DELETE FROM curbside.trades WHERE trade_id % 2 = 0")
        await matchers.write(25_000)
        assert await rebuild(log, dsn) == 25_000
        await matchers.write()
        await history.reaches(matchers.written)
    assert await dump(dsn) == sample_rows


async def test_it_follows_its_log_to_another_back_end(
    postgres, kafka, log, matchers, sample_day, sample_rows
):
    await matchers.write(12_345)
    await rebuild(log, dsn := postgres.dsn())
    async with await open_log(kafka.url(), 2) as moved:
        matchers = Matchers(moved, sample_day.events)
        await matchers.write(20_000)
        async with running(moved, dsn) as history:
            await history.reaches(20_000)
            await matchers.write()
            await history.reaches(matchers.written)
    assert await dump(dsn) == sample_rows


async def test_a_database_of_another_log_is_refused(postgres, tmp_path):
    """One log differs in a single early price, and the other is shorter."""
    ours = [order("10:00:00", "a", "buy"), order("10:00:01", "b", "sell", price="2.00")]
    days = {"ours": ours, "other": [ours[0] | {"price": "1.05"}, ours[1]], "short": ours[:1]}
    for name, records in days.items():
        await record_day(write_records(tmp_path / "in", records), tmp_path / name)
    rows = await rebuilt(tmp_path / "ours", dsn := postgres.dsn())
    async with SqliteLog(tmp_path / "ours", None) as log, running(log, dsn) as rightful:
        await rightful.ready()
        claim = await fetch(dsn, "SELECT epoch FROM curbside.writer")
        for name in ("other", "short"):
            async with SqliteLog(tmp_path / name, None) as other, running(other, dsn) as history:
                with pytest.raises(WrongDatabase, match="curbside history rebuild"):
                    await history.task
        assert await fetch(dsn, "SELECT epoch FROM curbside.writer") == claim
        assert await dump(dsn) == rows
        assert await rebuilt(tmp_path / "other", dsn) != rows
        with pytest.raises(WrongDatabase):
            await asyncio.wait_for(rightful.task, 30)


async def test_a_failed_rebuild_changes_nothing(postgres, sample_day, tmp_path):
    await record_day(
        write_records(tmp_path / "in", [order("10:00:00", "a", "buy")]), tmp_path / "a"
    )
    rows = await rebuilt(tmp_path / "a", dsn := postgres.dsn())
    shutil.copy(sample_day.path, tmp_path / "b")
    async with SqliteLog(tmp_path / "b", None) as log:
        log.db.execute("UPDATE ends SET offset = offset + 1")
        with pytest.raises(LogDamaged):
            await rebuild(log, dsn)
    assert await dump(dsn) == rows
