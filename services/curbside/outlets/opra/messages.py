"""OPRA's messages. Prices are billionths of a dollar, whatever their denominator on the wire."""

from typing import Final, NamedTuple

from msgspec import Struct

from curbside_schemas import conditions
from curbside_schemas.osi import Osi

CBOE: Final = "C"
OPRA: Final = "O"

# Quote types
REGULAR: Final = " "
ROTATION: Final = "R"
HALTED: Final = "T"

# Last-sale types that cancel a trade, by its place in the day
CANCEL_EARLIER: Final = conditions.CANCEL_EARLIER
CANCEL_LATEST: Final = conditions.CANCEL_LATEST
CANCEL_FIRST: Final = conditions.CANCEL_FIRST
CANCEL_ONLY: Final = conditions.CANCEL_ONLY
# For each, the type of a late report of a trade that has the same place
LATE_REPORTS: Final = {
    CANCEL_EARLIER: conditions.LATE_OUT_OF_SEQUENCE,
    CANCEL_LATEST: conditions.LATE_IN_SEQUENCE,
    CANCEL_FIRST: conditions.LATE_FIRST_OUT_OF_SEQUENCE,
    CANCEL_ONLY: conditions.LATE_FIRST_IN_SEQUENCE,
}
# Legs of complex trades. Compression trades, `u`, have a net price too.
PACKAGED: Final = "fghijklmnopqrstu"
# These leave open, high, low and last alone.
OUTSIDE_THE_RANGE: Final = (conditions.COMPRESSION, conditions.EXTENDED_HOURS)

# Control types
START_OF_DAY: Final = "C"
START_OF_SUMMARIES: Final = "E"
END_OF_SUMMARIES: Final = "F"
END_OF_DAY: Final = "J"
RESET_SEQUENCE: Final = "K"
LINE_INTEGRITY: Final = "N"

# Session indicators. An exchange's GTH messages carry the trade date's weekday, Monday being 1.
REGULAR_SESSION: Final = 0
OPRA_IN_GTH: Final = ord("X")


class Message(Struct, kw_only=True, gc=False):
    participant: str = CBOE
    transaction: int = 0
    reference: int = 0


class Best(NamedTuple):
    """An appendage: the best bid or offer, when it has changed and is not this quote's."""

    participant: str
    price: int
    size: int


class Quote(Message):
    """Category q if every value fits it, and otherwise k. An empty side is 0 and 0."""

    series: Osi
    bid: int
    bid_size: int
    offer: int
    offer_size: int
    type: str = REGULAR
    indicator: str = "A"
    best_bid: Best | None = None
    best_offer: Best | None = None


class LastSale(Message):
    """Category a: a trade, or the cancel of one."""

    series: Osi
    type: str
    volume: int
    price: int
    trade_id: int = 0


class OpenInterest(Message):
    """Category d."""

    series: Osi
    contracts: int


class Summary(Message):
    """Category f."""

    series: Osi
    volume: int
    open: int
    high: int
    low: int
    last: int
    net_change: int
    bid: int
    offer: int
    open_interest: int = 0
    underlying_price: int = 0


class IndexValue(Message):
    """Category Y. With an `offer`, `value` is the bid."""

    symbol: str
    value: int
    offer: int | None = None


class Text(Message):
    """Category C: free text, such as a FLEX report."""

    text: str


class Control(Message):
    """Category H."""

    type: str


class SeriesMapping(Message):
    """Category R."""

    series: Osi
    line: int


class Block(NamedTuple):
    """`sequence` is the first message's."""

    sequence: int
    ts: int
    messages: list[Message]
    session: int = REGULAR_SESSION
    resent: bool = False
