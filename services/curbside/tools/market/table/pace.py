"""Decides when a row applies: at its own time, at the end of its bar, or at the day's close."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from itertools import islice
from math import gcd
from typing import Final

from curbside.core.decoding.style import Ambiguous
from curbside.errors import InputError
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table.classes import Classes, Closes
from curbside.tools.market.table.series import Subject
from curbside.tools.market.table.table import Table
from curbside.tools.market.table.times import Times
from curbside.tools.market.table.values import Remembered
from curbside_schemas.times import HOUR, MINUTE, SECOND, to_eastern

# None if the exchange was closed that day.
When = Callable[[list[str], Subject], int | None]

_SURVEYED: Final = 20_000
_EARLY: Final = 15 * MINUTE
_HALF_DAYS_EARLY_FROM: Final = date(2020, 2, 5)  # DataShop's 15:45 is 12:45 on them since then


class Pace:
    def __init__(self, table: Table, options: MarketOptions, classes: Classes) -> None:
        self._table = table
        self._columns = columns = table.columns
        self._options = options
        self._times = Times(columns, options.zone, table.style)
        self._closes = Remembered[tuple[str, date], Closes | None](
            "date", lambda key: classes.closes(*key)
        )
        self._note = table.source.account.note
        self._is_daily = "ts" in columns and (bool(columns.layout.closes) or self._has_only_days())

    def reader(self, early: bool) -> When:
        """`early` is for DataShop's quote of 15:45."""
        at = self._options.at
        if at is not None or not self._table.has_times:
            if self._table.has_times:
                self._note(
                    "Its quotes apply at --market-at, in place of their own time. If that is "
                    "earlier, they show prices that were not yet known."
                )
            return lambda row, subject: at
        if self._is_daily:
            return self._daily(early)
        time_of = self._times.reader()
        if length := self._bar():
            ends = Remembered[tuple[str, int], int]("ts", lambda key: self._end(*key, length))
            return lambda row, subject: ends[subject.root, time_of(row)]
        return lambda row, subject: time_of(row)

    def _has_only_days(self) -> bool:
        """GTH trades at midnight, so only a table with no other time at all is one of days."""
        columns, found = self._columns, False
        place, last = columns.places["ts"], None
        has_clock = any(":" in text or len(text) > 10 for text in columns.sample("ts"))
        has_clock = has_clock or all(map(str.isdecimal, columns.sample("ts")))
        for row in islice(self._table.ahead(), None if has_clock else len(columns.header.sample)):
            if row[place] != last:
                last = row[place]
                try:
                    if self._times.whole_day(last) is None:
                        return False
                    found = True
                except Ambiguous:
                    found = True
                except ValueError:
                    continue  # the row's own turn will say why
        return found

    def _daily(self, early: bool) -> When:
        self._note(
            "Its quotes of 15:45 apply 15 minutes before the stock market's close."
            if early
            else "Each row is of a whole day, so it applies at the last instant before the close."
        )
        if self._columns.quotes and not early:
            self._note(
                "An order sent before then finds no market; --market-at puts up one day's "
                "quotes at an earlier time."
            )
        place, days = self._columns.places["ts"], Remembered("date", self._times.day)
        to_the_end = self._columns.layout.closes == "day"

        def when(row: list[str], subject: Subject) -> int | None:
            day = days[row[place]]
            if (closes := self._closes[subject.root, day]) is None:
                return None
            # Stocks close on the hour, and so do series on their last day.
            on_the_hour = closes.rth - closes.rth % HOUR
            if early and (day >= _HALF_DAYS_EARLY_FROM or to_eastern(on_the_hour).hour == 16):
                return on_the_hour - _EARLY
            if subject.expiry == day:
                return on_the_hour - 1
            return (closes.day if to_the_end and subject.symbol else closes.rth) - 1

        return when

    def _bar(self) -> int:
        """How long after its time a row applies."""
        columns, given = self._columns, self._options.bar
        if columns.layout.bar == 0 or (columns.layout.vendor and not columns.has_bars):
            return 0
        if given is not None:
            return given
        if not columns.has_bars:
            if "open" in columns.header.folded:
                self._note(
                    "Each quote applies at its row's time. If that is the start of a bar, and the "
                    "quote is from its end, give --market-bar."
                )
            return 0
        length = columns.layout.bar or self._spacing()
        self._note(
            f"Rows are read as bars of {_spelt(length)} that carry the time of their start; "
            "--market-bar gives another length, or 0s if they carry that of their end."
        )
        return length

    def _spacing(self) -> int:
        """No bar is longer than the step that all of their times keep to."""
        time_of, first, step = self._times.reader(), None, 0
        for row in islice(self._table.ahead(), _SURVEYED):
            with suppress(ValueError):
                ts = time_of(row)
                first = first or ts
                step = gcd(step, ts - first)
        if first is None:
            return MINUTE  # there is no row for it to apply to
        if not step or step % SECOND or step > 4 * HOUR:
            raise InputError(
                f"{self._table.source.name} holds bars, and their times do not show how long "
                "they are; give --market-bar, such as 1m, or 0s if they are timed by their end"
            )
        return step

    def _end(self, root: str, start: int, length: int) -> int:
        """The day's last bar is cut short by the close."""
        closes = self._closes[root, to_eastern(start).date()]
        if closes is not None and start < closes.day:
            return min(start + length, closes.day)
        return start + length


def _spelt(length: int) -> str:
    return f"{length // SECOND}s" if length % MINUTE else f"{length // MINUTE}m"
