"""Option symbols in the OSI form: root, expiry, call or put, strike."""

import re
from datetime import date
from typing import Final, NamedTuple

from curbside_schemas.prices import DOLLAR

ROOT_PATTERN: Final = r"[A-Z][A-Z0-9.]{0,5}"
_SYMBOL: Final = re.compile(rf"({ROOT_PATTERN}) *(\d\d)(\d\d)(\d\d)([CP])(\d{{8}})", re.ASCII)
_STRIKE_STEP: Final = DOLLAR // 1000


class Osi(NamedTuple):
    root: str
    expiry: date
    put: bool
    strike: int

    @property
    def symbol(self) -> str:
        """The padded, 21-character form."""
        right = "P" if self.put else "C"
        return f"{self.root:6}{self.expiry:%y%m%d}{right}{self.strike // _STRIKE_STEP:08d}"


def parse_symbol(symbol: str) -> Osi | None:
    """Read a symbol, padded or not. None if it names no possible series."""
    match = _SYMBOL.fullmatch(symbol)
    if match is None or not int(match[6]):
        return None
    try:
        expiry = date(2000 + int(match[2]), int(match[3]), int(match[4]))
    except ValueError:
        return None
    return Osi(match[1], expiry, match[5] == "P", int(match[6]) * _STRIKE_STEP)


def root_of(symbol: str) -> str:
    """Of an OSI symbol, a FLEX one (after a digit for its style), or a strategy's first leg."""
    if symbol[:1] == "+":
        symbol = symbol.partition("*")[2].partition(",")[0]
    return symbol[:-15].rstrip().lstrip("123456")
