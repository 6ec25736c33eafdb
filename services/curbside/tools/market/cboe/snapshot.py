"""What Cboe's chains share, whether they are CSV or JSON."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Final

from curbside.tools.files.source import Source
from curbside.tools.market.underlyings import underlying_of
from curbside_schemas.inputs import MarketQuote
from curbside_schemas.osi import root_of
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.values import Record

GIVE_THE_TIME: Final = "give the chain's time with --market-at, such as 2023-09-14T16:31"
_SINGLE_PRECISION: Final = 1 << 23
_MOST_SIZE: Final = 10**9

Side = tuple[int | None, int]  # price and size


def price_of(number: Decimal) -> int:
    """Cboe keeps prices as 32-bit floats, and so writes 4477.10 as 4477.1001."""
    if not number.is_finite() or not 0 <= number < DOLLAR:
        raise ValueError(f"{str(number)[:40]} is not a price; it must be 0 or more")
    price = round(number * DOLLAR)
    to_the_cent = (price + CENT // 2) // CENT * CENT
    if abs(price - to_the_cent) <= price // _SINGLE_PRECISION:
        return to_the_cent
    return price


def side(price: int, size: int) -> Side:
    if not 0 <= size <= _MOST_SIZE:
        raise ValueError(f"{size} is not a size; it must be from 0 to {_MOST_SIZE:,}")
    return (price, size) if price and size else (None, 0)


class Snapshot:
    """One instant's records. The underlying's value leads, since it sets off the opening."""

    def __init__(self, source: Source, ts: int, value: int | None) -> None:
        self._source = source
        self._ts = ts
        self._value = value
        self._begun = False

    def records(self, symbol: str, bid: Side, ask: Side) -> Iterator[Record]:
        if not self._begun:
            self._begun = True
            yield from self._underlying(root_of(symbol))
        yield MarketQuote(self._ts, symbol, *bid, *ask)

    def _underlying(self, root: str) -> Iterator[Record]:
        underlying = underlying_of(root)
        if self._value:
            self._source.is_extra = True
            yield underlying.priced(self._ts, self._value)
        else:
            self._source.account.note(f"The file gives no value for {underlying.name} itself.")
