"""What the user has said about a recording."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone, tzinfo
from decimal import Decimal, InvalidOperation
from typing import Final, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from curbside.core.decoding import moments, words
from curbside.core.decoding.style import Style
from curbside.errors import InputError, suggest
from curbside.rulebook.durations import Duration
from curbside.tools.files.reading import Reading
from curbside.tools.market.selection import Selection
from curbside.tools.market.table_fields import HEADINGS, MAY_BE_GIVEN, fold
from curbside_schemas.osi import Osi, parse_symbol

T = TypeVar("T")

DEFAULT_SIZE: Final = 10
_MAX_SIZE: Final = 999_999
_OFFSET: Final = re.compile(r"(?:UTC|GMT)?([+-])(\d\d?):?([0-5]\d)?", re.ASCII)
_ZONES: Final = {
    **dict.fromkeys(("ET", "EASTERN"), "America/New_York"),
    **dict.fromkeys(("CT", "CENTRAL"), "America/Chicago"),
    **dict.fromkeys(("MT", "MOUNTAIN"), "America/Denver"),
    **dict.fromkeys(("PT", "PACIFIC"), "America/Los_Angeles"),
    **dict.fromkeys(("Z", "UTC", "GMT"), "UTC"),
}


@dataclass(frozen=True)
class MarketOptions:
    at: int | None = None  # the time of a snapshot, in place of the file's own
    size: int = DEFAULT_SIZE  # of a quote that has none
    selection: Selection = field(default_factory=Selection)
    reading: Reading = field(default_factory=Reading)
    # These are for tables.
    columns: Mapping[str, str] = field(default_factory=dict)  # by our name, the file's heading
    values: Mapping[str, str] = field(default_factory=dict)  # of fields that a table lacks
    zone: tzinfo | None = None  # of times that name none
    scale: Decimal | None = None  # what a price of one dollar is written as
    strike_scale: Decimal | None = None
    bar: int | None = None  # the length of bars that carry the time of their start


def market_options(
    *,
    at: datetime | str | None = None,
    size: int = DEFAULT_SIZE,
    roots: Iterable[str] = (),
    expiries: Iterable[date | str] = (),
    series: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, object] | None = None,
    zone: str | tzinfo | None = None,
    scale: int | str | None = None,
    strike_scale: int | str | None = None,
    bar: str | None = None,
    reading: Reading | None = None,
) -> MarketOptions:
    """Read the options as a user gives them, on the command line or in Python."""
    reading = reading or Reading()
    style = Style(reading.dates)
    if not 0 < size <= _MAX_SIZE:
        raise InputError(f"--market-size: {size} is not a size; give 1 to {_MAX_SIZE:,}")

    def expiry(day: str) -> date:
        return date.fromisoformat(moments.calendar_date(day, style))

    selection = Selection(
        [words.code(root) for root in _items(roots)],
        [_parse("expiry", day, expiry) for day in _items(expiries)],
        [_parse("series", symbol, _series) for symbol in _items(series)],
    )
    return MarketOptions(
        at=None if at is None else _parse("at", at, lambda text: moments.timestamp(text, style)),
        size=size,
        selection=selection,
        reading=reading,
        columns=_by_field("column", columns or {}, HEADINGS),
        values=_by_field("value", values or {}, MAY_BE_GIVEN),
        zone=_parse("zone", zone, _zone) if isinstance(zone, str) else zone,
        scale=None if scale is None else _parse("scale", scale, _scale),
        strike_scale=None if strike_scale is None else _parse("strike-scale", strike_scale, _scale),
        bar=None if bar is None else _parse("bar", bar, Duration.parse),
    )


def _items(given: Iterable[object] | date) -> list[str]:
    """One value will do for a list, and so will several with commas between."""
    values = [given] if isinstance(given, str | date) else given
    return [item.strip() for value in values for item in str(value).split(",") if item.strip()]


def _by_field(option: str, given: Mapping[str, object], fields: Collection[str]) -> dict[str, str]:
    """A field may be called by one of its usual headings, as `bid_size` is."""
    texts = {}
    for word, text in given.items():
        names = [name for name in fields if fold(word) == fold(name)]
        names += [name for name in fields if fold(word) in HEADINGS[name]]
        if not names:
            raise InputError(
                f"--market-{option}: it has no field {words.shown(word)}; {suggest(word, fields)}"
            )
        texts[names[0]] = str(text).strip()
    return texts


def _parse(option: str, value: object, parse: Callable[[str], T]) -> T:
    try:
        return parse(str(value))
    except ValueError as error:
        raise InputError(f"--market-{option}: {error}") from None


def _series(text: str) -> Osi:
    osi = parse_symbol(words.symbol(text))
    if osi is None:
        raise ValueError(f"{words.shown(text)} is not a series; write it as SPXW231215C04500000")
    return osi


def _zone(text: str) -> tzinfo:
    name = text.strip().upper()
    if name in ("EST", "EDT", "CST", "CDT", "MST", "MDT", "PST", "PDT"):
        raise ValueError(
            f"{name} holds for only part of the year; give {name[0]}T, or an offset such as -05:00"
        )
    try:
        if offset := _OFFSET.fullmatch(name):
            ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return timezone(ahead if offset[1] == "+" else -ahead)
        return ZoneInfo(_ZONES.get(name, text.strip()))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(
            f"{words.shown(text)} is not a time zone; give one such as UTC or America/Chicago"
        ) from None


def _scale(text: str) -> Decimal:
    try:
        scale = Decimal(text)
    except InvalidOperation:
        scale = Decimal(0)
    if not scale.is_finite() or not 0 < scale <= 10**18:
        raise ValueError(f"{words.shown(text)} is not a scale; give 100 for prices in cents")
    return scale
