"""Tells what a row is about: a series, by its symbol or its parts, or an underlying."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Final, NamedTuple

from curbside.core.decoding import numbers, words
from curbside.core.decoding.style import Style
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table import values
from curbside.tools.market.table.classes import Classes, Underlying
from curbside.tools.market.table.table import Table
from curbside.tools.market.table.values import Remembered, in_field
from curbside_schemas.osi import ROOT_PATTERN, Osi, parse_symbol
from curbside_schemas.prices import DOLLAR

NO_SERIES: Final = "not the symbol of a listed series"

# The root of an index's other series, where its own name is that of the monthly ones alone.
_WEEKLIES: Final = {"SPX": "SPXW", "RUT": "RUTW", "VIX": "VIXW", "NDX": "NDXP", "DJX": "DJXW"}
_TICKER: Final = re.compile(rf"(?:I:|[\^$._])?({ROOT_PATTERN})")
_MILL: Final = DOLLAR // 1000
_STRIKE_LIMIT: Final = 100_000  # dollars; an OSI symbol has eight digits
_IN_THOUSANDS: Final = ("SPX", "NDX", "RUT")  # with no strike below $100
_SURVEYED: Final = 5_000
_DAY: Final = timedelta(days=1)
_FRIDAY: Final = 4


class Subject(NamedTuple):
    symbol: str | None  # None for an index or a stock
    root: str
    expiry: date | None
    underlying: Underlying


class Skip(NamedTuple):
    why: str
    example: str | None = None


_FILTERED: Final = Skip(FILTERED_OUT)


class Subjects:
    def __init__(self, table: Table, options: MarketOptions, classes: Classes) -> None:
        columns, style = table.columns, table.style
        self._columns = columns
        self._selection = options.selection
        self._classes = classes
        self._account = table.source.account
        self._underlyings = Remembered("root", classes.underlying_of)
        if "strike" in columns:
            scale = options.strike_scale or self._usual_strike_scale(table)
            self._expiries = Remembered("expiry", partial(_expiry, style=style))
            self._strikes = Remembered("strike", partial(_strike, style=style, scale=scale))
            self._roots = Remembered("root", self._root)

    def reader(self, right: str | None) -> Callable[[list[str]], Subject | Skip]:
        """`right` is for a table that has a strike's call and put side by side."""
        places = self._columns.places
        if "symbol" in places:
            place, by_symbol = places["symbol"], Remembered("symbol", self._by_symbol)
            return lambda row: by_symbol[row[place]]
        names = ["root" if "root" in places else "underlying", "expiry", "strike"]
        parts = itemgetter(*[places[name] for name in names + ["right"] * (right is None)])
        given = () if right is None else (right,)
        by_parts = Remembered[tuple[str, ...], Subject | Skip](
            "root", lambda key: self._by_parts(*key, *given)
        )
        return lambda row: by_parts[parts(row)]

    def _by_symbol(self, text: str) -> Subject | Skip:
        if not text:
            raise ValueError
        if osi := parse_symbol(words.symbol(text)):
            return self._series(osi)
        if (name := _ticker(text)) is None:
            return Skip(NO_SERIES, text)
        roots = [name, _WEEKLIES.get(name, name), *self._classes.roots_on(name)]
        if not any(map(self._selection.picks_root, roots)):
            return _FILTERED
        is_index = text.startswith(("I:", "^")) or self._underlyings[name].is_index
        return Subject(None, name, None, Underlying(name, is_index))

    def _by_parts(self, name: str, expiry: str, strike: str, right: str) -> Subject | Skip:
        if not name:
            raise values.Unreadable("field root: it is empty, and every row needs it")
        day = self._expiries[expiry]
        if (root := self._roots[name, day]) is None:
            return Skip(NO_SERIES, name)
        if not self._selection.picks_root(root):
            return _FILTERED
        put = in_field("right", values.is_put, right)
        return self._series(Osi(root, day, put, self._strikes[strike]))

    def _series(self, osi: Osi) -> Subject | Skip:
        if not self._selection.picks(osi):
            return _FILTERED
        return Subject(osi.symbol, osi.root, osi.expiry, self._underlyings[osi.root])

    def _root(self, key: tuple[str, date]) -> str | None:
        text, expiry = key
        name = _ticker(text)
        if "root" in self._columns or name not in _WEEKLIES:
            return name
        self._account.note(
            f"The table names the underlying and not the root, so {name}'s monthly expiries are "
            f"read as {name}, and its others as {_WEEKLIES[name]}. --market-value root=ROOT "
            "gives one root to all."
        )
        return name if self._is_monthly(name, expiry) else _WEEKLIES[name]

    def _is_monthly(self, name: str, expiry: date) -> bool:
        """Rule 4.13. Until 2015 the date of expiry was the Saturday."""
        days = self._classes.days
        if name == "VIX":  # 30 days before the next month's SPX options
            friday = _third_friday(expiry.replace(day=28) + 7 * _DAY)
            return expiry == days.before(days.before(friday + _DAY) - 29 * _DAY)
        friday = _third_friday(expiry)
        return days.before(friday + _DAY) <= expiry <= friday + _DAY

    def _usual_strike_scale(self, table: Table) -> Decimal | None:
        """ThetaData's API wrote 170000 for $170, and its flat files write 170.0."""
        if not self._columns.layout.strikes_in_mills:
            return None
        if _has_strikes_in_mills(table):
            unit, scale, other = "tenths of a cent", Decimal(1000), "1 reads them as dollars"
        else:
            unit, scale, other = "dollars", None, "1000 reads them as tenths of a cent"
        self._account.note(f"Strikes are read as {unit}; --market-strike-scale {other}.")
        return scale


def _has_strikes_in_mills(table: Table) -> bool:
    columns = table.columns
    place, strikes = columns.places["strike"], set()
    texts = {row[place] for row in islice(table.ahead(), _SURVEYED)} - {""}
    for text in texts:
        with suppress(ValueError):
            strikes.add(Decimal(numbers.decimal(text, table.style)))
    highest = max(strikes, default=0)
    if highest >= _STRIKE_LIMIT:
        return True
    roots = columns.sample("root" if "root" in columns else "underlying")
    if "strike" in columns.given or all(root.startswith(_IN_THOUSANDS) for root in roots):
        return False
    are_whole_cents = all(map(str.isdigit, texts)) and not any(each % 10 for each in strikes)
    return are_whole_cents and highest >= 1000


def _ticker(text: str) -> str | None:
    """Vendors mark an index, as in ^SPX, $SPX and I:SPX."""
    match = _TICKER.fullmatch(words.plain(text).upper().rstrip("."))
    return None if match is None else match[1]


def _third_friday(day: date) -> date:
    fifteenth = day.replace(day=15)
    return fifteenth + (_FRIDAY - fifteenth.weekday()) % 7 * _DAY


def _expiry(text: str, style: Style) -> date:
    day = values.day(text, style)
    if not 2000 <= day.year < 2099:
        raise ValueError(f"{words.shown(text)} is not in this century, so no OSI symbol has it")
    return day


def _strike(text: str, style: Style, scale: Decimal | None) -> int:
    strike = values.amount(text, style, scale)
    if not 0 < strike < _STRIKE_LIMIT * DOLLAR or strike % _MILL:
        raise ValueError(
            f"{words.shown(text)} is not a strike; if strikes are not in dollars, give "
            "--market-strike-scale, such as 1000"
        )
    return strike
