"""Real PostgreSQL servers: one that tests share, and one that a test may stop."""

import asyncio
import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import asyncpg
import pytest

PASSWORD = "not-for-the-logs"
_IMAGE = "postgres:16-alpine"
_TABLES = ("orders", "trades", "corrections", "summaries", "halts", "sessions", "roots")


class Postgres:
    def __init__(self, admin_dsn):
        self.admin_dsn = admin_dsn
        self._databases = []

    def dsn(self, options=""):
        """The address of a new, empty database. `options` are those of CREATE DATABASE."""
        name = f"curbside_test_{uuid.uuid4().hex[:12]}"
        self._administer(f"CREATE DATABASE {name} {options}")
        self._databases.append(name)
        return urlsplit(self.admin_dsn)._replace(path=f"/{name}").geturl()

    def drop_databases(self):
        for name in self._databases:
            self._administer(f"DROP DATABASE {name} WITH (FORCE)")

    def _administer(self, statement):
        with ThreadPoolExecutor(1) as thread:  # the caller may be inside an event loop, or not
            thread.submit(asyncio.run, fetch(self.admin_dsn, statement)).result()


class LocalPostgres(Postgres):
    def __init__(self, programs, folder):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            port = spare.getsockname()[1]
        super().__init__(f"postgresql://curbside:{PASSWORD}@127.0.0.1:{port}/postgres")
        self._programs, self._folder = programs, folder
        # The server refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        (folder / "password").write_text(PASSWORD)
        if self._user:
            for path in (folder, folder / "password"):
                shutil.chown(path, self._user)
        self._run("initdb", "-U", "curbside", "--pwfile=password", "--auth=scram-sha-256",
                  "--encoding=UTF8", "--locale=C", "--no-sync")  # fmt: skip
        with (folder / "data" / "postgresql.conf").open("a") as settings:
            # Tests stop the server, never the machine, so the page cache is durable enough.
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = ''\n"
                "fsync = off\nshared_buffers = 32MB\n"
            )

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log=server.log")

    def stop(self):
        """An immediate stop: no checkpoint, so the next start is a recovery from a crash."""
        if (self._folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _run(self, program, *args):
        done = subprocess.run(
            [self._programs / program, "--pgdata=data", *args],
            cwd=self._folder,
            user=self._user,
            capture_output=True,
            text=True,
            timeout=120,
        )
        log = self._folder / "server.log"
        assert done.returncode == 0, done.stderr + (log.read_text() if log.exists() else "")


@contextmanager
def local_postgres():
    programs = _find_programs()
    # Not under pytest's own folder, which the postgres user cannot enter.
    with tempfile.TemporaryDirectory(prefix="curbside-postgres-") as folder:
        server = LocalPostgres(programs, Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.stop()


@pytest.fixture(scope="session")
def postgres():
    if dsn := os.environ.get("CURBSIDE_TEST_POSTGRES"):
        server = Postgres(dsn)
        yield server
        server.drop_databases()
    elif _docker_answers():
        from testcontainers.community.postgres import PostgresContainer

        with PostgresContainer(_IMAGE, password=PASSWORD, driver=None) as container:
            yield Postgres(container.get_connection_url())
    else:
        with local_postgres() as server:
            yield server


@pytest.fixture
def own_postgres():
    """A private server. `start()` after `stop()` brings it back with its port and data."""
    with local_postgres() as server:
        yield server


async def fetch(dsn, statement, *values):
    connection = await asyncpg.connect(dsn)
    try:
        return [dict(row) for row in await connection.fetch(statement, *values)]
    finally:
        await connection.close()


async def dump(dsn):
    """All history at one instant: by table, its rows as dicts, in an order of their own.

    Offsets are left out, so the same events give equal dumps whichever log held them.
    """
    queries = {table: f"SELECT * FROM curbside.{table} ORDER BY 1, 2" for table in _TABLES}
    queries["positions"] = "SELECT unit, seq, checksum FROM curbside.positions ORDER BY unit"
    connection = await asyncpg.connect(dsn)
    try:
        async with connection.transaction(isolation="repeatable_read", readonly=True):
            return {
                table: [dict(row) for row in await connection.fetch(query)]
                for table, query in queries.items()
            }
    finally:
        await connection.close()


def _find_programs():
    debian = Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")
    found = max(debian, key=lambda path: float(path.parts[-3]), default=shutil.which("pg_ctl"))
    if found is None:
        pytest.skip("no PostgreSQL: install its server package, or set CURBSIDE_TEST_POSTGRES")
    return Path(found).resolve().parent


def _docker_answers():
    import docker

    try:
        with closing(docker.from_env(timeout=3)) as client:
            return client.ping()
    except (docker.errors.DockerException, OSError):
        return False
