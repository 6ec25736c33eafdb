"""A date and time as a browser writes it in any language, or as someone has since edited it.

The parts are taken out one at a time, each by its shape, so their order and the words between
them do not matter. No part is ever supplied, except the zone.
"""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import Final, NamedTuple

from curbside.core.decoding import languages, moments
from curbside.core.decoding.style import Style
from curbside_schemas.times import EASTERN, SECOND, parse_time, to_eastern

_ACCENT: Final = re.compile("[\u0300-\u036f]")


def _bare(text: str) -> str:
    """In lower case, with ASCII digits and signs, and with no accents or marks of direction."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u2212", "-"))
    kept = [each for each in _ACCENT.sub("", letters) if unicodedata.category(each) != "Cf"]
    joined = "".join(str(unicodedata.decimal(each, each)) for each in kept)
    return " ".join(unicodedata.normalize("NFC", joined).split())


_MONTHS: Final = {
    name: number
    for number, names in enumerate(languages.MONTHS, 1)
    for name in _bare(names).split()
}
_ENGLISH: Final = {names[:3]: number for number, names in enumerate(languages.MONTHS, 1)}
_ZONES: Final = {name: hours for hours, names in languages.ZONES.items() for name in names.split()}
_O_CLOCK: Final = frozenset(_bare(languages.O_CLOCK).split())
_HEBREW_IN: Final = "\u05d1"
_THAI: Final = re.compile("[\u0e00-\u0e7f]")
_BUDDHIST_ERA: Final = 543
_CROATIAN_OCTOBER: Final = re.compile(r"\d\. listopada")  # with no stop, Polish for November

# Chinese, Japanese and Korean leave no space before a zone. Hindi and Thai have vowel signs.
_WORD: Final = re.compile(
    r"[\u3040-\ud7a3]|(?:[^\W\d_\u3040-\ud7a3]|[\u0900-\u0963\u0e01-\u0e4e])+"
)
_HALF: Final = rf"(?:({languages.MORNING})|({languages.AFTERNOON}))"
_HALF_BEFORE: Final = re.compile(rf"(?:(?<![a-z])|(?![a-z])){_HALF}\.? ?$")
_HALF_AFTER: Final = re.compile(rf"\W*{_HALF}(?!\w)")
_CLOCK: Final = re.compile(r"(?<!\d)(\d\d?)(?:[:.时時]| ?h ?|시 ?)(\d\d)(?:[:.](\d\d))?(?!\d)")
# A spreadsheet saves a true minus sign as a question mark, if its code page has none.
_OFFSET: Final = re.compile(
    rf"(?:(?:{languages.GREENWICH}) ?|(?<=:\d\d) ?(?=[+-]\d\d:?\d\d))"
    r"([-+?\u2013]) ?(\d\d?)(?:[:.]?([0-5]\d))?(?!\d)"
)
_NEW_YORK: Final = re.compile(rf"\b(?:{languages.NEW_YORK})\b")
_IN_FIGURES: Final = re.compile(
    r"(?<![\d:])(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4})(?!\d)t?"
)
_COUNTED_MONTH: Final = re.compile(r"(\d\d?) ?[月월]|thang (\d\d?)")


class WrittenTime(NamedTuple):
    ts: int
    has_zone: bool


def written_time(text: str, style: Style, usual: tzinfo = EASTERN) -> WrittenTime:
    """`usual` is the zone of a time that names none. A ValueError says which part is at fault."""
    parts = _Parts(_bare(text))
    offset = parts.offset()
    day = parts.date_in_figures(style)
    clock, after = parts.clock()
    day = day or parts.date_in_words()
    zone = offset or parts.named_zone(after)
    moment = datetime.combine(day, clock, zone or usual)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise ValueError("the clocks change at that time, so it happens twice or never")
    ts = parse_time(int(moment.timestamp()) * SECOND)
    if moment.tzname() in ("EST", "EDT") and to_eastern(ts).tzname() != moment.tzname():
        raise ValueError(f"{moment.tzname()} is not in force on that day")
    return WrittenTime(ts, zone is not None)


class _Parts:
    """What is left of the text, as each part is taken from it."""

    def __init__(self, text: str) -> None:
        self._text = text

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.search(self._text):
            self._text = f"{self._text[: match.start()]} {self._text[match.end() :]}"
        return match

    def offset(self) -> tzinfo | None:
        if self._take(_NEW_YORK):
            return EASTERN
        if (match := self._take(_OFFSET)) is None:
            return None
        sign, hours, minutes = match.groups("0")
        if int(hours) > 14:
            raise ValueError(f"no zone is {hours} hours from Greenwich")
        size = timedelta(hours=int(hours), minutes=int(minutes))
        return timezone(size if sign == "+" else -size)

    def date_in_figures(self, style: Style) -> date | None:
        if (match := self._take(_IN_FIGURES)) is None:
            return None
        return date.fromisoformat(moments.calendar_date(match[0].rstrip("t"), style))

    def clock(self) -> tuple[time, str]:
        """The time of day, and the text after it."""
        if (match := _CLOCK.search(self._text)) is None:
            raise ValueError("it has no time of day")
        before, after = self._text[: match.start()], self._text[match.end() :]
        hour, minute, second = map(int, match.groups("0"))
        if half := _HALF_AFTER.match(after):
            after = after[half.end() :]
        else:
            half = _HALF_BEFORE.search(before)
        self._text = f"{before} {after}"
        if half is not None and half[1] and hour > 12:
            raise ValueError(f"{match[0]} is not in the morning")
        if half is not None:
            hour = hour % 12 + (12 if half[2] else 0)
        return time(hour, minute, second), after

    def date_in_words(self) -> date:
        counted = self._take(_COUNTED_MONTH)
        month = int(counted[1] or counted[2]) if counted else self._named_month()
        numbers = sorted(re.findall(r"\d+", self._text), key=len)
        if len(numbers) != 2 or len(numbers[0]) > 2 or len(numbers[1]) != 4:
            raise ValueError("it needs one day of the month, and a year of four digits")
        day, year = map(int, numbers)
        if _THAI.search(self._text) and year > 2400:
            year -= _BUDDHIST_ERA
        return date(year, month, day)

    def _named_month(self) -> int:
        """Names in full go first, since a short one may be a weekday in another language."""
        if _CROATIAN_OCTOBER.search(self._text):
            return 10
        words = [word.removeprefix(_HEBREW_IN) for word in _WORD.findall(self._text)]
        for month_of in (_MONTHS.get, _ENGLISH.get, _abbreviated):
            months = {month for month in map(month_of, words) if month}
            if len(months) > 1:
                break
            if months:
                return months.pop()
        raise ValueError("its month cannot be told")

    def named_zone(self, after_clock: str) -> tzinfo | None:
        words = _WORD.findall(self._text)
        names = {word for word in words if word in _ZONES}
        if names == {"cst"} and "年" in self._text:
            raise ValueError("CST could be Chicago's time or China's")
        if len(names) > 1:
            raise ValueError("it names more than one zone")
        if names:
            name = names.pop()
            return timezone(timedelta(hours=_ZONES[name]), name.upper())
        for word in _WORD.findall(after_clock):
            if word not in _O_CLOCK and word not in _MONTHS and word not in _ENGLISH:
                raise ValueError(f"{word.upper()} is not known as the name of one zone")
        if unknown := [word for word in words if re.fullmatch("[a-z]{1,2}[sd]t", word)]:
            raise ValueError(f"{unknown[0].upper()} is not known as the name of one zone")
        return None


def _abbreviated(word: str) -> int | None:
    if "listopada".startswith(word):
        return None
    months = {month for name, month in _MONTHS.items() if name.startswith(word)}
    return months.pop() if len(word) >= 3 and len(months) == 1 else None


def respelt(text: str) -> str:
    """A spreadsheet may open UTF-8 as Windows-1252, and then save what it shows."""
    with suppress(UnicodeError):
        # Windows keeps the five bytes to which that code page gives no letter.
        raw = (each.encode("latin-1" if ord(each) < 256 else "cp1252") for each in text)
        return b"".join(raw).decode()
    return text
