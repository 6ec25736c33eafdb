"""Reads a table's cells. Most values come many times, so each is read once and remembered."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Final, TypeVar

from curbside.core.decoding import moments, numbers
from curbside.core.decoding.floats import without_noise
from curbside.core.decoding.style import Ambiguous, Style
from curbside.core.decoding.words import plain, shown
from curbside_schemas.prices import parse_price

K = TypeVar("K")
V = TypeVar("V")

RIGHTS: Final = {"C": False, "CALL": False, "CALLS": False, "P": True, "PUT": True, "PUTS": True}

_MOST_REMEMBERED: Final = 1 << 15
_MAX_SIZE: Final = 10**15
# A data frame writes 20231215 as 20231215.0 if its column has a gap.
_AFTER_THE_DATE: Final = re.compile(r"(?<=^\d{8})[.,]0+$|(T|,? (at )?)\d\d?:\d\d.*")
_NOTHING: Final = frozenset(["", "-", "--", "N/A", "NA", "#N/A", "NULL", "NONE", "\\N"])


class Unreadable(ValueError):
    """A cell cannot be read. The text names its field."""


class Remembered(dict[K, V]):
    """A function of one field's text. A look-up is several times quicker than a cached call."""

    def __init__(self, name: str, read: Callable[[K], V]) -> None:
        self._name = name
        self._read = read

    def __missing__(self, key: K) -> V:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        self[key] = value = in_field(self._name, self._read, key)
        return value


def in_field(name: str, read: Callable[[K], V], text: K) -> V:
    try:
        return read(text)
    except Ambiguous as doubt:
        if str(doubt).startswith("field "):
            raise
        raise Ambiguous(f"field {name}: {doubt}", doubt.option) from None
    except Unreadable:
        raise
    except ValueError as error:
        cause = error if text != "" else "it is empty, and every row needs it"
        raise Unreadable(f"field {name}: {cause}") from None


def amount(text: str, style: Style, scale: Decimal | None) -> int:
    """Billionths of a dollar. 0 if the cell is empty."""
    if text.upper() in _NOTHING:
        return 0
    digits = numbers.decimal(text, style)
    price = parse_price(digits if scale is None else f"{without_noise(Decimal(digits) / scale):f}")
    if price < 0:
        raise ValueError(f"{shown(text)} is below zero; leave the cell empty if there is no price")
    return price


def size(text: str, style: Style) -> int | None:
    if text.upper() in _NOTHING:
        return None
    qty = numbers.whole(text, style)
    if not 0 <= qty <= _MAX_SIZE:
        raise ValueError(f"{shown(text)} is not a size; write a number of contracts, such as 10")
    return qty


def day(text: str, style: Style) -> date:
    """The date that a cell begins with, whatever time of day follows."""
    return date.fromisoformat(moments.calendar_date(_AFTER_THE_DATE.sub("", text), style))


def is_put(text: str) -> bool:
    put = RIGHTS.get(plain(text).upper())
    if put is None:
        raise ValueError(f"{shown(text)} is neither a call nor a put; write C or P")
    return put
