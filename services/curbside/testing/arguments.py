"""Reads the times, durations and market options that a caller gives."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from inspect import signature
from os import PathLike
from typing import Any, Final

from curbside.errors import InputError, suggest
from curbside.rulebook.durations import Duration
from curbside.rulebook.editions import Rulebook
from curbside.tools.files.reading import Reading
from curbside.tools.market.options import market_options
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.times import parse_time

Time = datetime | str
Span = timedelta | str
File = str | PathLike[str]

# By the keyword here, which is the command line's option, the keyword of `market_options`.
_PLURALS: Final = {"roots": "root", "expiries": "expiry", "columns": "column", "values": "value"}
_MARKET_KEYWORDS: Final = {
    f"market_{_PLURALS.get(name, name)}": name
    for name in signature(market_options).parameters
    if name != "reading"
}
_READING_KEYWORDS: Final = {"dates": ("mdy", "dmy"), "decimal": ("point", "comma")}


def read_time(time: Time) -> int:
    try:
        return parse_time(time.isoformat() if isinstance(time, datetime) else time)
    except ValueError as error:
        raise InputError(str(error)) from None


def read_span(span: Span) -> int:
    if isinstance(span, timedelta):
        return span // timedelta.resolution * 1000
    try:
        return Duration.parse(span)
    except ValueError as error:
        raise InputError(str(error)) from None


def read_date(day: date | str) -> date:
    try:
        return date.fromisoformat(str(day))
    except ValueError:
        raise InputError(f"{day!r} is not a date; write it as 2023-09-12") from None


def open_market(
    paths: File | Iterable[File] | None, options: dict[str, Any], rulebook: Rulebook
) -> RecordedMarket | None:
    for name, value in options.items():
        if name in _READING_KEYWORDS:
            if value not in _READING_KEYWORDS[name]:
                raise InputError(f"{name}: {suggest(str(value), _READING_KEYWORDS[name])}")
        elif name not in _MARKET_KEYWORDS:
            known = [*_MARKET_KEYWORDS, *_READING_KEYWORDS]
            raise TypeError(f"Exchange takes no argument {name!r}; {suggest(name, known)}")
        if paths is None:
            raise InputError(f"{name} needs a market")
    if paths is None:
        return None
    reading = Reading(options.get("dates"), options.get("decimal"))
    given = {_MARKET_KEYWORDS[name]: options[name] for name in options.keys() & _MARKET_KEYWORDS}
    files = [paths] if isinstance(paths, str | PathLike) else paths
    return RecordedMarket(files, market_options(**given, reading=reading), rulebook)
