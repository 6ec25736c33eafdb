"""Connects to PostgreSQL, and words its failures without giving the password away."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from typing import Final, TypeAlias
from urllib.parse import urlsplit

import asyncpg

from curbside.errors import ConfigError
from curbside.history.errors import HistoryUnavailable

Connection: TypeAlias = "asyncpg.Connection[asyncpg.Record]"

_CONNECT_SECONDS: Final = 5
_MALFORMED: Final = (
    "the database address cannot be read; write it as postgresql://user:password@host:5432/name, "
    "with any @, /, ? or # in the password percent-encoded"
)


class Database:
    """An address. Messages use `name`, which has neither user nor password."""

    def __init__(self, dsn: str) -> None:
        try:
            parts = urlsplit(dsn)
        except ValueError:
            raise ConfigError(_MALFORMED) from None
        # With a stray @, part of the password would be taken for the host or the name.
        ats = 1 if "@" in parts.netloc else 0
        if parts.scheme not in ("postgresql", "postgres") or dsn.count("@") != ats:
            raise ConfigError(_MALFORMED)
        hosts = parts.netloc.rpartition("@")[2]
        ports = [host.rpartition("]")[2].partition(":")[2] for host in hosts.split(",")]
        if not all(port.isdecimal() and int(port) < 65_536 for port in ports if port):
            raise ConfigError(_MALFORMED)
        self.name = f"the database at {hosts}{parts.path}"
        self._dsn = dsn

    async def open(self, *_: object, **__: object) -> Connection:
        """A new connection. It ignores the arguments that a pool passes on."""
        try:
            with self.errors():
                return await asyncpg.connect(self._dsn, timeout=_CONNECT_SECONDS)
        except ValueError:  # its text may quote the password
            raise ConfigError(_MALFORMED) from None

    @asynccontextmanager
    async def connect(self) -> AsyncIterator[Connection]:
        """Leaving drops the connection, so the server rolls back whatever was not committed."""
        connection = await self.open()
        try:
            yield connection
        finally:
            connection.terminate()  # a polite close would wait for a server that has hung

    @contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except asyncpg.ClientConfigurationError:
            raise ConfigError(_MALFORMED) from None
        except asyncpg.LockNotAvailableError:
            raise HistoryUnavailable(f"{self.name} is locked, as it is during a rebuild") from None
        except asyncpg.UndefinedTableError:
            remedy = "start the history service, or run `curbside history migrate`"
            raise HistoryUnavailable(f"{self.name} has no history tables; {remedy}") from None
        except TimeoutError:
            raise HistoryUnavailable(f"{self.name} did not answer in time") from None
        except (
            OSError,
            asyncpg.PostgresError,
            asyncpg.InterfaceError,
            asyncpg.InternalClientError,
        ) as error:
            raise HistoryUnavailable(f"{self.name} is unavailable: {error}") from None
