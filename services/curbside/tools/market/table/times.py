"""Reads a table's times, in its zone."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import partial
from typing import Final

from curbside.core.decoding import moments
from curbside.core.decoding.style import Ambiguous, Style
from curbside.core.decoding.words import plain, shown
from curbside.tools.market.table import values
from curbside.tools.market.table.columns import Columns
from curbside.tools.market.table.values import Remembered
from curbside.tools.market.table_fields import IN_UTC
from curbside_schemas.times import EASTERN, SECOND, parse_time

_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)
_DAY_MS: Final = 86_400_000
_TICK: Final = re.compile(r"([^:]*:\d\d:\d\d)[.,](\d{1,9})(\D.*|)", re.ASCII).fullmatch
_PLACES: Final[list[int]] = [10 ** (9 - places) for places in range(10)]
# By its count of digits, the unit of a Unix time from 2001 on.
_UNITS: Final = {10: SECOND, 13: 1_000_000, 16: 1_000, 19: 1}
_UNIX: Final = re.compile(r"\d{9,19}([.,]\d+)?")
_CLOCK: Final = re.compile(r"[T ](\d\d?:\d\d[\d:.,]*)( ?[AP]M)?", re.IGNORECASE)


class Times:
    def __init__(self, columns: Columns, zone: tzinfo | None, style: Style) -> None:
        self._columns = columns
        self._style = style
        name = "ts" if "ts" in columns else "time"
        self._zone = UTC if columns.heading(name) in IN_UTC else zone or EASTERN
        self._seconds = Remembered(name, self._spelt)
        self._walls = Remembered(name, self._in_zone)
        self._dates = Remembered("date", partial(values.day, style=style))

    def reader(self) -> Callable[[list[str]], int]:
        places, dates = self._columns.places, self._dates
        if "ms_of_day" in places:
            return self._ms_reader(places["date"], places["ms_of_day"])
        if "ts" in places:
            return self._ts_reader(places["ts"])
        day, clock, pairs = places["date"], places["time"], Remembered("time", self._on_day)
        return lambda row: pairs[dates[row[day]], row[clock]]

    def _ts_reader(self, place: int) -> Callable[[list[str]], int]:
        """Ticks seldom repeat a time, so their two usual spellings are not looked up whole."""
        seconds, others = self._seconds, Remembered("ts", self._moment)

        def time_of(row: list[str]) -> int:
            text = row[place]
            if len(text) == 19:
                if text.isdecimal() and text[0] in "123":  # Unix nanoseconds, 2001 to 2096
                    return int(text)
            elif ticked := _TICK(text):
                second, fraction, zone = ticked.groups()
                return seconds[second + zone] + int(fraction) * _PLACES[len(fraction)]
            return others[text]

        return time_of

    def _ms_reader(self, at_date: int, at_ms: int) -> Callable[[list[str]], int]:
        dates, walls = self._dates, self._walls
        midnights = Remembered[str, int]("date", lambda text: _midnight(dates[text]))
        others = Remembered("ms_of_day", self._ms_on_day)

        def time_of(row: list[str]) -> int:
            text = row[at_ms]
            if len(text) <= 8 and text.isdecimal() and (ms := int(text)) < _DAY_MS:
                return walls[midnights[row[at_date]] + ms // 1000] + ms % 1000 * 1_000_000
            return others[dates[row[at_date]], text]

        return time_of

    def whole_day(self, text: str) -> date | None:
        """The date, if that is all that a cell says. Data frames add midnight to a date."""
        if _UNIX.fullmatch(text) and len(text) != len("20230912093000"):
            ts = self._moment(text)
            for zone in (self._zone, UTC):
                wall = datetime.fromtimestamp(ts // SECOND, zone)
                if not (wall.hour or wall.minute or wall.second or ts % SECOND):
                    return wall.date()
            return None
        if (clock := _CLOCK.search(text)) is not None:
            digits = clock[1].removeprefix("12") if "a" in (clock[2] or "").lower() else clock[1]
            if digits.strip("0:.,"):
                return None
        elif len(text) > len("20230912.0") and text[:9].replace("T", "0").isdigit():
            return None  # 20230912093000
        return values.day(text, self._style)

    def day(self, text: str) -> date:
        return self.whole_day(text) or self._dates[text]

    def _moment(self, text: str) -> int:
        """Ticks share their seconds, so the fraction is set aside and the rest looked up."""
        if text.isdecimal() and len(text) in _UNITS:
            return parse_time(int(text) * _UNITS[len(text)])
        if ticked := _TICK(text):
            second, fraction, zone = ticked.groups()
            return self._seconds[second + zone] + int(fraction) * _PLACES[len(fraction)]
        return self._spelt(text)

    def _spelt(self, text: str) -> int:
        """A time that names no zone is first read as if in UTC, which gives its wall clock."""
        wall = None
        if self._zone is not EASTERN:
            with suppress(ValueError):
                wall = moments.timestamp(f"{plain(text)} UTC", self._style)
        if wall is None:
            return moments.timestamp(text, self._style)
        return self._walls[wall // SECOND] + wall % SECOND

    def _on_day(self, key: tuple[date, str]) -> int:
        day, clock = key
        try:
            return self._moment(f"{day} {clock}")
        except Ambiguous:
            raise
        except ValueError:
            if ":" in clock:
                raise
            raise ValueError(f"{shown(clock)} is not a time of day; write it as 09:30:00") from None

    def _ms_on_day(self, key: tuple[date, str]) -> int:
        day, text = key
        if ":" in text:  # ThetaData's pretty_time
            return self._on_day(key)
        ms = values.size(text, self._style)
        if ms is None or ms > _DAY_MS:
            raise ValueError(f"{shown(text)} is not a count of milliseconds from midnight")
        seconds, ms = divmod(ms, 1000)
        return self._walls[_midnight(day) + seconds] + ms * 1_000_000

    def _in_zone(self, seconds: int) -> int:
        wall = _EPOCH + timedelta(seconds=seconds)
        moment = wall.replace(tzinfo=self._zone)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(
                f"the clocks change at {wall:%Y-%m-%d %H:%M} in {self._zone}, so it happens twice "
                "or never; add the offset"
            )
        return parse_time(int(moment.timestamp()) * SECOND)


def _midnight(day: date) -> int:
    """In seconds of the wall clock."""
    return (day - _EPOCH.date()).days * 86_400
