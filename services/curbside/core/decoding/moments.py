"""Dates and times in their common spellings.

General date parsers fill in what is missing, and swap day and month until a date fits. Here each
spelling is rewritten as RFC 3339, which the strict parser then reads.
"""

import re
from contextlib import suppress
from datetime import date
from typing import Final

from curbside.core.decoding.style import Style
from curbside.core.decoding.words import plain, refuse_if_rounded, shown
from curbside_schemas.times import FIRST_YEAR, LAST_YEAR, parse_time, to_eastern

_MONTH_NAMES: Final = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_MONTHS: Final = {
    name[:length]: number for number, name in enumerate(_MONTH_NAMES, 1) for length in (3, 4, 9)
}
_FLAGS: Final = re.ASCII | re.IGNORECASE
_WEEKDAY: Final = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAY: Final = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR: Final = r"(?P<year>\d{4}|\d\d)"
_DATES: Final = [
    re.compile(rf"{_WEEKDAY}{form}(?:$|(?:T|,? (?:at )?)(?P<rest>.+))", _FLAGS)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[a-z]+)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]{_YEAR}",
        rf"{_DAY}\.?[-/ ]?(?P<month>[a-z]+)\.?,?[-/ ]?{_YEAR}",
        rf"(?P<month>[a-z]+)\.?[-/ ]{_DAY},?[-/ ]{_YEAR}",
    )
]
_CLOCK: Final = re.compile(
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    r" ?(?:(?P<half>[ap])\.?m\b\.?)? ?(?P<zone>[a-z+-].*)?",
    _FLAGS,
)
_COMPACT: Final = re.compile(r"^((?:19|20)\d{6})T?(\d\d)(\d\d)(\d\d)(?!\d)", _FLAGS)
_OFFSET: Final = re.compile(r"(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?", re.ASCII)
_EASTERN_SEASONS: Final = {"EST": "-05:00", "EDT": "-04:00"}
_ZONES: Final = {
    **dict.fromkeys(("", "ET", "EASTERN", "AMERICA/NEW_YORK"), ""),
    **dict.fromkeys(("Z", "UTC", "GMT"), "Z"),
    **_EASTERN_SEASONS,
}
_COUNT: Final = re.compile(r"(\d{1,19})(?:[.,](\d+))?", re.ASCII)
_SERIAL: Final = re.compile(r"[3-7]\d{4}([.,]\d+)?", re.ASCII)  # days since 1900
_A_TIME: Final = "2023-09-12T16:20:00-04:00"
_A_DATE: Final = "2023-09-12"


def timestamp(value: object, style: Style) -> int:
    """UTC nanoseconds. A time with no zone is Eastern."""
    text = plain(value)
    with suppress(ValueError):
        return parse_time(text)
    refuse_if_rounded(text)
    text = _COMPACT.sub(r"\1T\2:\3:\4", " ".join(text.split()))
    if (count := _COUNT.fullmatch(text)) and not _SERIAL.fullmatch(text):
        return _from_unix(text, *count.groups(""))
    day, rest = _split(text, style, "time", _A_TIME)
    if not rest:
        raise ValueError(f"{shown(text)} has no time of day; write it as {day}T16:20:00")
    if (parts := _clock(rest)) is None:
        raise ValueError(f"{shown(text)} is not a time; write it as {_A_TIME}")
    clock, zone = parts
    ts = parse_time(f"{day}T{clock}{_offset(zone)}")
    if zone in _EASTERN_SEASONS and to_eastern(ts).tzname() != zone:
        raise ValueError(f"{zone} is not in force at {shown(text)}; write ET, or the offset")
    return ts


def calendar_date(value: object, style: Style) -> str:
    """ISO 8601. Spreadsheets and data frames often add midnight to a date."""
    text = " ".join(plain(value).split())
    day, rest = _split(text, style, "date", _A_DATE)
    if rest and ((parts := _clock(rest)) is None or parts[0].strip("0:.")):
        raise ValueError(f"{shown(text)} is more than a date; write it as {day}")
    return day.isoformat()


def time_of_day(text: str) -> str | None:
    """HH:MM:SS, if the text is a time of day with no zone."""
    parts = _clock(plain(text))
    return parts[0] if parts and not parts[1] else None


def _from_unix(text: str, units: str, fraction: str) -> int:
    """The valid years span less than a factor of 1,000, so at most one unit fits."""
    for places in (9, 6, 3, 0):
        if not fraction[places:].strip("0"):
            with suppress(ValueError):
                return parse_time(int(units + fraction[:places].ljust(places, "0")))
    raise ValueError(
        f"{shown(text)} is not a time between {FIRST_YEAR} and {LAST_YEAR} in Unix seconds, "
        f"milliseconds, microseconds or nanoseconds; write it as {_A_TIME}"
    )


def _split(text: str, style: Style, what: str, example: str) -> tuple[date, str]:
    """The date that the text begins with, and the rest."""
    if _SERIAL.fullmatch(text):
        raise ValueError(
            f"{shown(text)} is a spreadsheet's count of days; format the column as {example}"
        )
    match = next(filter(None, (form.fullmatch(text) for form in _DATES)), None)
    if match is not None:
        parts = match.groupdict("")
        if len(parts["year"]) < 4:
            raise ValueError(f"{shown(text)} has a two-digit year; write all four digits")
        month, day = _month_and_day(text[:40], parts, style)
        with suppress(ValueError):
            return date(int(parts["year"]), month, day), parts["rest"]
    raise ValueError(f"{shown(text)} is not a {what}; write it as {example}")


def _month_and_day(text: str, parts: dict[str, str], style: Style) -> tuple[int, int]:
    if month := parts.get("month"):
        return int(month) if month.isdigit() else _MONTHS.get(month.lower(), 0), int(parts["day"])
    first, second = int(parts["first"]), int(parts["second"])
    if first == second or not 1 <= min(first, second) <= 12:
        return first, second
    if max(first, second) > 12:
        order = "dmy" if first > 12 else "mdy"
        style.dates.note(order, text)
    else:
        one, other = (_MONTH_NAMES[each - 1].title() for each in (first, second))
        doubt = f"{text!r} could be {one} {second} or {other} {first}; write the year first"
        order = style.dates.choose(text, doubt)
    return (first, second) if order == "mdy" else (second, first)


def _clock(text: str) -> tuple[str, str] | None:
    """The time on the 24-hour clock, and its zone."""
    match = _CLOCK.fullmatch(text)
    if match is None or not (match["minute"] or match["half"]):
        return None
    hour = int(match["hour"])
    if match["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    fraction = f".{match['fraction']}" if match["fraction"] else ""
    clock = f"{hour:02d}:{match['minute'] or '00'}:{match['second'] or '00'}{fraction}"
    return clock, (match["zone"] or "").upper()


def _offset(zone: str) -> str:
    if zone in _ZONES:
        return _ZONES[zone]
    if match := _OFFSET.fullmatch(zone):
        return f"{match[1]}{int(match[2]):02d}:{match[3] or '00'}"
    raise ValueError(f"the zone {shown(zone)} is not known; write ET, UTC or an offset like -05:00")
