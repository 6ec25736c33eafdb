"""Works out which column of a table holds each field."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Final

from curbside.core.decoding import words
from curbside.tools.market.table import conditions
from curbside.tools.market.table.header import Header, Unclear
from curbside.tools.market.table.time_columns import time_columns
from curbside.tools.market.table.values import RIGHTS
from curbside_schemas.osi import parse_symbol

SIDES: Final = ("bid", "bid_qty", "ask", "ask_qty", "sizes")
UNDERLYING: Final = ("underlying_price", "underlying_bid", "underlying_ask")
PARTS: Final = ("expiry", "strike", "right")

_QUOTES: Final = ("early_", "", "call_", "put_")  # what the fields of one quote begin with
_SYMBOL_IN_NAME: Final = re.compile(r"(?<![A-Z])[A-Z][A-Z0-9]{0,5}[ _]*\d{6}[CP]\d{8}(?!\d)")
_TICKER_IN_NAME: Final = re.compile(r"([a-z]{1,5})_(?:eod|\d\dx\d\d)_", re.IGNORECASE)
_FLAGS: Final = {
    "complex": conditions.flag(conditions.Mark.COMPLEX),
    "late": conditions.flag(conditions.Mark.LATE),
    "cancelled": conditions.flag(conditions.Mark.CANCELLED),
}


class NoPrices(Unclear):
    """The table may be of something other than the market."""


class Columns:
    """A value that the file lacks is added to the end of each row, and read like any other."""

    def __init__(self, header: Header, values: Mapping[str, str], file: str) -> None:
        self.header = header
        self.layout = header.layout
        self.places: dict[str, int] = {}
        self.blank = len(header.headings)  # the place of a cell that is always empty
        self.added = [""]
        self.given: set[str] = set()  # the fields that --market-value filled
        self.codes: dict[int, conditions.Decode] = {}
        self.notes: list[str] = []
        self._values = values
        self._find_prices()
        self._find_series(PurePath(file).name)
        self._find_time()
        self._check_trades()

    def __contains__(self, name: str) -> bool:
        return name in self.places

    @property
    def quotes(self) -> list[str]:
        return [prefix for prefix in _QUOTES if f"{prefix}bid" in self]

    @property
    def has_series(self) -> bool:
        """False if its first rows are all of indexes or stocks."""
        return "strike" in self or not self.header.sample or _are_series(self.sample("symbol"))

    @property
    def has_trades(self) -> bool:
        return "qty" in self or "volume" in self

    @property
    def has_bars(self) -> bool:
        return "close" in self or self.heading("bid") == "bidclose"

    @property
    def unread(self) -> list[str]:
        read = {*self.places.values(), *self.codes}
        return [name for place, name in enumerate(self.header.headings) if place not in read]

    def heading(self, name: str) -> str:
        """Folded, and empty for a field that no column holds."""
        place = self.places.get(name, self.blank)
        return self.header.folded[place] if place < self.blank else ""

    def sample(self, name: str) -> list[str]:
        place, width = self.places[name], len(self.header.headings)
        return self.header.values(place) if place < width else [self.added[place - width]]

    def _take(self, name: str, place: int | None) -> bool:
        if place is not None:
            self.places[name] = place
        elif name in self._values:
            self._add(name, self._values[name])
            self.given.add(name)
        return name in self

    def _find(self, *names: str) -> None:
        for name in names:
            self._take(name, self.header.find(name))

    def _add(self, name: str, value: str) -> None:
        self.places[name] = len(self.header.headings) + len(self.added)
        self.added.append(value)

    def _lacks(self, name: str, example: str | None = None) -> Unclear:
        remedy = f"name its column with --market-column {name}=HEADING"
        if example is not None:
            remedy += f", or give --market-value {name}={example}"
        kind = Unclear if self.quotes or self.layout.vendor else NoPrices
        return kind(f"has no {name}; {remedy}. {self.header.described()}")

    def _find_prices(self) -> None:
        for prefix in _QUOTES:
            self._find(f"{prefix}bid", f"{prefix}ask")
            for side, other in (("bid", "ask"), ("ask", "bid")):
                if prefix + side in self and prefix + other not in self:
                    raise self._lacks(prefix + other)
            if f"{prefix}bid" in self:
                self._find(*[prefix + name for name in SIDES if prefix + name not in self])
        self._find("price" if self.header.find("price") is not None else "close")
        self._find(*UNDERLYING)
        if "early_bid" in self:
            self._find(*[f"early_{name}" for name in UNDERLYING])
        if not (self.quotes or "price" in self or "close" in self):
            raise NoPrices(
                "has no bid and ask, and no price; name its columns, as in --market-column "
                f"bid=HEADING. {self.header.described()}"
            )

    def _find_series(self, file: str) -> None:
        header = self.header
        symbol = header.find("symbol", _are_series)
        if symbol is not None and _are_series(header.values(symbol)):
            self.places["symbol"] = symbol
            return
        parts = {
            name: header.find(name, _are_rights if name == "right" else None) for name in PARTS
        }
        has_parts = any(place is not None for place in parts.values())
        if "symbol" in self._values and None in parts.values():
            self._take("symbol", None if has_parts else self._name_column())
        elif has_parts or not self._values.keys().isdisjoint(PARTS):
            self._find_parts(parts, file)
        elif (place := self._name_column()) is not None:
            self.places["symbol"] = place
        elif name := self._values.get("underlying"):
            self._add("symbol", name)
            self.given.add("underlying")
        elif match := _SYMBOL_IN_NAME.search(file):
            self._add("symbol", match[0].replace("_", ""))
            self.notes.append("The series is taken from the file's name.")
        else:
            raise self._lacks("symbol", "SPXW231215C04500000")

    def _name_column(self) -> int | None:
        places = (self.header.find(name) for name in ("symbol", "root", "underlying"))
        return next((place for place in places if place is not None), None)

    def _find_parts(self, parts: dict[str, int | None], file: str) -> None:
        examples = {"expiry": "2023-12-15", "strike": "4500", "right": "C"}
        if "call_bid" in self or "put_bid" in self:
            del parts["right"]
        for name, place in parts.items():
            if not self._take(name, place):
                raise self._lacks(name, examples[name])
        if self._take("root", self.header.find("root")):
            return
        place = self.header.find("underlying")
        if self._take("underlying", self.header.find("symbol") if place is None else place):
            return
        if not (self.layout.underlying_in_name and (match := _TICKER_IN_NAME.match(file))):
            raise self._lacks("root", "SPXW")
        self._add("underlying", match[1])
        self.notes.append(f"The underlying, {match[1].upper()}, is taken from the file's name.")

    def _find_time(self) -> None:
        """It is one column, or a date with a time of day. A snapshot has neither."""
        header = self.header
        found = time_columns(header)
        if found["ts"]:
            self._take("ts", header.only("ts", found["ts"]))
        elif (place := header.only("time", found["time"])) is not None:
            self.places["time"] = place
        elif (place := header.find("ms_of_day")) is not None:
            self.places["ms_of_day"] = place
        elif (place := header.only("date", found["date"])) is not None:
            self.places["ts"] = place
        elif "date" in self._values:
            self._add("ts", self._values["date"])
            self.given.add("date")
        has_clock = "time" in self or "ms_of_day" in self
        if has_clock and not self._take("date", header.only("date", found["date"])):
            raise self._lacks("date", "2023-09-12")

    def _check_trades(self) -> None:
        """Beside a quote, a price with no size or a day's volume is the last sale, not a trade."""
        if "close" in self and (not self.quotes or self.layout.bar == 0):
            self._find("volume")
        elif "price" in self:
            place = self.header.find("qty")
            if place is None and not self.quotes:
                place = self.header.find("volume")
            self._take("qty", place)
        if self.header.sample and self.has_series and not self.has_trades:
            if not self.quotes:
                raise self._lacks("qty" if "price" in self else "volume", "1")
            self.places = {k: v for k, v in self.places.items() if k not in ("price", "close")}
        if "qty" in self:
            self._find_conditions()

    def _find_conditions(self) -> None:
        header = self.header
        for heading, decode in self.layout.codes.items():
            if (place := header.place_of(heading)) is not None:
                self.codes[place] = decode
        if header.mapped.get("condition", 0) is None:
            self.codes.clear()
        for name, decode in _FLAGS.items():
            if (place := header.find(name)) is not None:
                self.codes[place] = decode
        if (place := header.find("condition")) is not None and place not in self.codes:
            self.codes[place] = conditions.OPRA
            self.notes.append(
                "Conditions are read as OPRA's codes. A trade with any other code, such as a "
                "number, counts as a regular one."
            )


def _are_series(values: list[str]) -> bool:
    return any(parse_symbol(words.symbol(value)) for value in values if "E+" not in value)


def _are_rights(values: list[str]) -> bool:
    return not values or any(value.upper() in RIGHTS for value in values)
