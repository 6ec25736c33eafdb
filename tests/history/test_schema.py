"""Migrations, and the commands that look after the database."""

import asyncio
from urllib.parse import urlsplit

import pytest

from curbside.errors import ConfigError
from curbside.history import schema
from curbside.history.database import Database
from curbside.history.errors import HistoryUnavailable, WrongDatabase
from tests.support.cli import curbside
from tests.support.postgres import dump, fetch

SCRIPTS = schema.migrations()
LATEST = len(SCRIPTS)


async def test_of_many_at_once_only_one_migrates(postgres):
    database = Database(postgres.dsn())
    results = await asyncio.gather(*(schema.migrate(database) for _ in range(4)))
    assert sorted(results) == [(0, LATEST), *[(LATEST, LATEST)] * 3]


async def test_an_upgrade_is_all_or_nothing_and_an_older_release_refuses_it(postgres, monkeypatch):
    database, upgrade = Database(dsn := postgres.dsn()), "CREATE TABLE curbside.busts ()"
    await schema.migrate(database)
    monkeypatch.setattr(schema, "migrations", lambda: [*SCRIPTS, upgrade, "SELECT 1 / 0"])
    with pytest.raises(HistoryUnavailable, match="division by zero"):
        await schema.migrate(database)
    monkeypatch.setattr(schema, "migrations", lambda: [*SCRIPTS, upgrade])
    assert await schema.migrate(database) == (LATEST, LATEST + 1)
    assert await fetch(dsn, "TABLE curbside.busts") == []
    assert "upgrade Curbside" in curbside("history", "migrate", "--database", dsn, status=2).stderr


async def test_a_database_that_cannot_hold_every_character_is_refused(postgres):
    dsn = postgres.dsn("TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
    with pytest.raises(WrongDatabase, match="encoded in LATIN1"):
        await schema.migrate(Database(dsn))


async def test_the_commands_take_variables(postgres, sample_day, sample_rows):
    env = {"CURBSIDE_DATABASE": postgres.dsn(), "CURBSIDE_LOG": str(sample_day.path)}
    assert "went from version 0" in curbside("history", "migrate", env=env).stdout
    assert f"{len(sample_day.events):,} events" in curbside("history", "rebuild", env=env).stdout
    assert await dump(env["CURBSIDE_DATABASE"]) == sample_rows


def test_a_refused_password_is_not_repeated(postgres):
    parts = urlsplit(postgres.dsn())
    dsn = parts._replace(netloc=f"nobody:hunter2@{parts.netloc.rpartition('@')[2]}").geturl()
    done = curbside("history", "migrate", "--database", dsn, status=1)
    assert "nobody" in done.stderr
    assert "hunter2" not in done.stderr


@pytest.mark.parametrize(
    "dsn",
    [
        "postgresql://me:hunter/2@127.0.0.1/db",
        "postgresql://me:hunter@2@127.0.0.1/db",
        "postgresql://me:hunter#2@127.0.0.1/db",
        "postgresql://me:[hunter2@127.0.0.1/db",
        "postgresql://me:hunter2/db",
        "host=127.0.0.1 password=hunter2",
    ],
)
def test_a_malformed_address_is_not_repeated(dsn):
    with pytest.raises(ConfigError, match="percent-encoded") as refusal:
        Database(dsn)
    assert "hunter" not in str(refusal.value)
