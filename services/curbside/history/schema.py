"""Brings a database's tables up to this release's version."""

from importlib.resources import files
from typing import Final

from curbside.history.database import Connection, Database
from curbside.history.errors import WrongDatabase

_LOCK: Final = 0x43555242  # "CURB"
# A process that freezes with the lock loses it in the end.
_BEGIN: Final = """
    BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '30s'
"""


def migrations() -> list[str]:
    """The scripts in order. The first is version 1, and none changes once it is released."""
    folder = files("curbside.history") / "migrations"
    names = sorted(file.name for file in folder.iterdir() if file.name.endswith(".sql"))
    return [(folder / name).read_text("utf-8") for name in names]


async def migrate(database: Database) -> tuple[int, int]:
    """Apply all that is missing, or none of it. Returns the versions before and after."""
    scripts = migrations()
    async with database.connect() as connection:
        with database.errors():
            _check_encoding(database, connection)
            if await _version(connection) == len(scripts):
                return len(scripts), len(scripts)  # as at nearly every start, so take no lock
            await connection.execute(_BEGIN)
            await connection.execute("SELECT pg_advisory_xact_lock($1)", _LOCK)
            await _make_table_of_versions(connection)
            found = await _version(connection)
            if found > len(scripts):
                raise WrongDatabase(
                    f"{database.name} has version {found} of the history tables, and this release "
                    f"knows up to {len(scripts)}; upgrade Curbside, or use another database"
                )
            for version, script in enumerate(scripts[found:], found + 1):
                await connection.execute(script)
                await connection.execute("INSERT INTO curbside.migrations VALUES ($1)", version)
            await connection.execute("COMMIT")
    return found, len(scripts)


def _check_encoding(database: Database, connection: Connection) -> None:
    """In a narrower encoding, one odd character in an id would stop history for good."""
    encoding = connection.get_settings().server_encoding
    if encoding not in ("UTF8", "SQL_ASCII"):
        raise WrongDatabase(
            f"{database.name} is encoded in {encoding}; create one with ENCODING 'UTF8'"
        )


async def _make_table_of_versions(connection: Connection) -> None:
    # CREATE SCHEMA IF NOT EXISTS needs the right to create one, even when it exists.
    if await connection.fetchval("SELECT to_regnamespace('curbside')") is None:
        await connection.execute("CREATE SCHEMA curbside")
    await connection.execute(
        """CREATE TABLE IF NOT EXISTS curbside.migrations (
            version integer PRIMARY KEY, applied timestamptz NOT NULL DEFAULT now())"""
    )


async def _version(connection: Connection) -> int:
    if await connection.fetchval("SELECT to_regclass('curbside.migrations')") is None:
        return 0
    return await connection.fetchval("SELECT max(version) FROM curbside.migrations") or 0
