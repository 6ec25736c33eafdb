"""Options that several commands share."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated, Final, TypeVar

import typer

from curbside.core.decoding.style import DateOrder, Style
from curbside.errors import InputError

T = TypeVar("T")

LOG_HELP: Final = "A file, or kafka://host:port/prefix."
Config = Annotated[
    Path | None, typer.Option(help="TOML settings, laid over the shipped rulebook.", metavar="FILE")
]
LogUrl = Annotated[str, typer.Option("--log", help=LOG_HELP, metavar="URL")]
OptionalLogUrl = Annotated[str | None, typer.Option("--log", help=LOG_HELP, metavar="URL")]


def parse_option(name: str, value: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def parse_moment(text: str, dates: DateOrder | None = None) -> int:
    """A time in any spelling that an input file may use."""
    from curbside.core.decoding.moments import timestamp

    return timestamp(text, Style(dates))


def parse_date(text: str) -> date:
    from curbside_schemas.times import FIRST_YEAR, LAST_YEAR

    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a date; write it as 2023-09-12") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"{text} is not between {FIRST_YEAR} and {LAST_YEAR}")
    return day
