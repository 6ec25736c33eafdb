"""Databento's records, as they are whatever their encoding."""

from dataclasses import dataclass
from typing import Final

import databento_dbn as dbn

from curbside_schemas.times import HOUR, MINUTE, SECOND

UNDEF_PRICE: Final = dbn.UNDEF_PRICE
UNDEF_SIZE: Final = dbn.UNDEF_ORDER_SIZE
UNDEF_TIME: Final = dbn.UNDEF_TIMESTAMP

# Types of record
TRADES: Final = 0
MBP_1: Final = 1  # and tbbo
STATUS: Final = 18
DEFINITION: Final = 19
MAPPING: Final = 22
CMBP_1: Final = 177
TCBBO: Final = 194
CBBO: Final = (192, 193)
BBO: Final = (195, 196)
SAMPLED: Final = frozenset([*CBBO, *BBO])  # each has the time of its interval's end
CONSOLIDATED_QUOTES: Final = frozenset([CMBP_1, TCBBO, *CBBO])
QUOTES: Final = CONSOLIDATED_QUOTES | {MBP_1, *BBO}
BAR_LENGTHS: Final = {32: SECOND, 33: MINUTE, 34: HOUR}
_OF_NO_USE: Final = {
    24: "a statistic, such as open interest",
    **dict.fromkeys((21, 23), "a message of the vendor's gateway"),
    **dict.fromkeys((35, 36), "a daily bar, which ends after the close"),
}

# Actions
TRADE: Final = ord("T")
CLEAR: Final = ord("R")

# A quote, a trade or both. It is a plain tuple in DBN's order, since there are millions of them:
# rtype, publisher, instrument, ts_event, price, size, action, flags, ts_recv, and then the book,
# which is bid, ask, bid size and ask size.
Tick = tuple[int, int, int, int, int, int, int, int, int, int, int, int, int]
RTYPE: Final = 0
PUBLISHER: Final = 1
INSTRUMENT: Final = 2
TS_EVENT: Final = 3
PRICE: Final = 4
SIZE: Final = 5
ACTION: Final = 6
FLAGS: Final = 7
TS_RECV: Final = 8
BOOK: Final = 9
NO_BOOK: Final = (UNDEF_PRICE, UNDEF_PRICE, 0, 0)


@dataclass(slots=True)
class Status:
    ts: int
    instrument: int
    publisher: int
    action: int
    reason: int
    is_trading: str  # Y, N, or ~ if it is not known


@dataclass(slots=True)
class Definition:
    ts: int
    instrument: int
    is_deleted: bool


@dataclass(slots=True)
class Mapping:
    """A live session's word on what an id stands for, until further notice."""

    ts: int
    instrument: int


Body = Tick | Status | Definition | Mapping
# As decoded: the place in the file, the record, and the symbol that came with it, if any.
Row = tuple[int, Body, str]
# Once it is timed and named: the time, the place in the file, the series and the record.
DbnRecord = tuple[int, int, str, Body]
# What an id stands for from one UTC day until, but not on, another: id, first, end and symbol.
Name = tuple[int, int, int, str]


def bar_as_trade(
    rtype: int, publisher: int, instrument: int, begins: int, close: int, volume: int
) -> Tick:
    """A bar applies at its end, with its closing values."""
    ends = begins + BAR_LENGTHS[rtype]
    return rtype, publisher, instrument, ends, close, volume, TRADE, dbn.F_LAST, ends, *NO_BOOK


def why_unused(rtype: int) -> str:
    return _OF_NO_USE.get(rtype, "of a schema that has no quotes or trades")


def received(ts_recv: int, ts_event: int) -> int:
    return ts_event if ts_recv in (0, UNDEF_TIME) else ts_recv
