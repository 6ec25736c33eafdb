"""Prices are integers inside and decimals at the edges."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Final

DECIMALS: Final = 9
DOLLAR: Final = 1_000_000_000
CENT: Final = 10_000_000

_DECIMAL: Final = re.compile(r"[+-]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][+-]?\d{1,2})?", re.ASCII)


@lru_cache(maxsize=65_536)
def parse_price(value: str | float) -> int:
    """Read a decimal exactly. A JSON number is taken as the digits it was written with."""
    text = str(value).strip()
    if not _DECIMAL.fullmatch(text):
        raise ValueError(f"{text[:40]!r} is not a price; write a decimal such as 12.50")
    numerator, denominator = Decimal(text).as_integer_ratio()
    price, rest = divmod(numerator * DOLLAR, denominator)
    if rest:
        raise ValueError(f"{text} has more than {DECIMALS} decimal places; round it")
    if abs(price) >= DOLLAR * DOLLAR:
        raise ValueError(f"{text} is too large for a price")
    return price


@lru_cache(maxsize=65_536)
def format_price(price: int) -> str:
    """Write a price with two decimals, or as many more as it needs."""
    dollars, fraction = divmod(abs(price), DOLLAR)
    digits = f"{fraction:09d}".rstrip("0").ljust(2, "0")
    sign = "-" if price < 0 else ""
    return f"{sign}{dollars}.{digits}"


@lru_cache(maxsize=65_536)
def to_decimal(price: int) -> Decimal:
    return Decimal(format_price(price))


def optional_decimal(price: int | None) -> Decimal | None:
    return None if price is None else to_decimal(price)
