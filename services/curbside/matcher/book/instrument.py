"""What every traded thing has in common: a series, a strategy or a FLEX series."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from curbside.matcher.book.root import Root


class Instrument:
    def __init__(self, root: Root, symbol: str, expiry: date) -> None:
        self.root = root
        self.symbol = symbol
        self.expiry = expiry
        # The NBBO as last noted, which is the market just before a trade (Rule 6.5(b)).
        self.nbb = 0
        self.nbo = 0
        self.wide = True
        self.narrow_until = 0
