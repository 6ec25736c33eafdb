"""Prices and users' text, as the database holds them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Final

from curbside_schemas.prices import format_price

# PostgreSQL's text cannot hold a NUL or a lone surrogate. Each is stored as U+2400 and four hex
# digits, and so is U+2400 itself, so that two firms' names never become one.
_UNSTORABLE: Final = re.compile("[\x00\u2400\ud800-\udfff]")
_ESCAPE: Final = re.compile("\u2400([0-9a-f]{4})")


def escape(text: str) -> str:
    if text.isascii() and "\x00" not in text:
        return text
    return _UNSTORABLE.sub(lambda found: f"\u2400{ord(found[0]):04x}", text)


def unescape(stored: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), stored)


@lru_cache(maxsize=65_536)
def dollars(price: int | None) -> Decimal | None:
    return None if price is None else Decimal(format_price(price))
