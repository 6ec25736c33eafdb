"""Opens a log by its URL."""

from pathlib import Path

from curbside.errors import LogError
from curbside.log.base import Log
from curbside.log.sqlite.log import SqliteLog


async def open_log(url: str, create_units: int | None = None) -> Log:
    """Open an existing log or, given a number of matching units, create it if need be."""
    if url.startswith("kafka://"):
        from curbside.log.kafka.log import KafkaLog  # aiokafka is slow to import

        return await KafkaLog.open(url, create_units)
    if "://" in url:  # the rest of it may hold a password
        raise LogError(
            f"{url.partition('://')[0]}:// is no kind of log; give the path of a file, or "
            "kafka://host:port/prefix"
        )
    return SqliteLog(Path(url), create_units)
