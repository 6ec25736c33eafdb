"""Opens a log by its URL."""

from pathlib import Path

from curbside.errors import LogError
from curbside.log.base import Log
from curbside.log.sqlite import SqliteLog


async def open_log(url: str, create_units: int | None = None) -> Log:
    """Open an existing log or, given a number of matching units, create it if need be."""
    if "://" in url:
        raise LogError(f"{url}: a log URL is the path of a file")
    return SqliteLog(Path(url), create_units)
