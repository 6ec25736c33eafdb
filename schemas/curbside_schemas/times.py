"""Times are UTC nanoseconds inside, and RFC 3339 in US Eastern at the edges."""

import re
from datetime import date, datetime, time
from functools import lru_cache
from typing import Final
from zoneinfo import ZoneInfo

EASTERN: Final = ZoneInfo("America/New_York")

SECOND: Final = 1_000_000_000
MINUTE: Final = 60_000_000_000
HOUR: Final = 3_600_000_000_000
NEVER: Final = 4_600_000_000_000_000_000  # after every valid time, and still a machine integer

FIRST_YEAR: Final = 1990
LAST_YEAR: Final = 2098
_EARLIEST: Final = 631_170_000 * SECOND
_LATEST: Final = 4_070_926_800 * SECOND

_RFC_3339: Final = re.compile(
    r"(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?([Zz]|[+-]\d\d:?\d\d)?",
    re.ASCII,
)


def parse_time(value: str | int) -> int:
    """Read RFC 3339 (Eastern if it has no offset) or Unix nanoseconds."""
    ts = value if isinstance(value, int) else _parse_text(value.strip())
    if not _EARLIEST <= ts < _LATEST:
        raise ValueError(
            f"{value} is not between {FIRST_YEAR} and {LAST_YEAR}; "
            "a number must count nanoseconds since 1970"
        )
    return ts


def _parse_text(text: str) -> int:
    if match := _RFC_3339.fullmatch(text):
        day, minute, second, fraction, offset = match.groups("")
        nanoseconds = int(second or 0) * SECOND + int(fraction.ljust(9, "0"))
        return _start_of_minute(day, minute, offset) + nanoseconds
    if text.isascii() and text.isdigit() and len(text) <= 19:
        return int(text)
    raise ValueError(f"{text[:40]!r} is not a time; write it as 2023-09-12T16:20:00-04:00")


@lru_cache(maxsize=256)
def _start_of_minute(day: str, minute: str, offset: str) -> int:
    try:
        moment = datetime.fromisoformat(f"{day}T{minute}{offset.upper()}")
    except ValueError as error:
        raise ValueError(f"{day}T{minute}{offset} is not a time: {error}") from None
    if not offset:
        moment = moment.replace(tzinfo=EASTERN)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(
                f"the clocks change at {day} {minute} Eastern, so it happens twice or never; "
                "add the offset, -04:00 or -05:00"
            )
    return int(moment.timestamp()) * SECOND


@lru_cache(maxsize=4)  # an input's events share its time
def format_time(ts: int) -> str:
    """Write RFC 3339 with nine decimals and the Eastern offset."""
    seconds, nanoseconds = divmod(ts, SECOND)
    whole = _format_second(seconds)
    return f"{whole[:19]}.{nanoseconds:09d}{whole[19:]}"


@lru_cache(maxsize=256)
def _format_second(seconds: int) -> str:
    return datetime.fromtimestamp(seconds, EASTERN).isoformat()


def to_eastern(ts: int) -> datetime:
    """The Eastern wall clock at `ts`, to the second."""
    return datetime.fromtimestamp(ts // SECOND, EASTERN)


def at_eastern(day: date, clock: time) -> int:
    return int(datetime.combine(day, clock, EASTERN).timestamp()) * SECOND
