"""PITCH's messages. Prices are billionths of a dollar, and the encoder picks the shortest form.

`offset` is the nanoseconds since the last `Time`, and `symbol` is the feed symbol that a
`SymbolMapping` ties to a series.
"""

from typing import Final, NamedTuple

from msgspec import Struct

DISPLAYED: Final = 1  # in the flags of an add or a modify
KEEPS_PRIORITY: Final = 2  # in the flags of a modify


class Message(Struct, gc=False):
    pass


class Timed(Message):
    offset: int


class TimeReference(Message):
    midnight: int
    seconds: int
    nanoseconds: int
    trade_date: int


class Time(Message):
    seconds: int
    unix_seconds: int | None = None


class UnitClear(Timed):
    pass


class TransactionBegin(Timed):
    pass


class TransactionEnd(Timed):
    pass


class EndOfSession(Timed):
    pass


class AddOrder(Timed):
    order_id: int
    side: str
    qty: int
    symbol: str
    price: int
    flags: int = DISPLAYED
    firm: str = ""
    customer: str = ""
    client: str = ""


class OrderExecuted(Timed):
    order_id: int
    qty: int
    execution_id: int
    condition: str


class OrderExecutedAt(Timed):
    order_id: int
    qty: int
    remaining: int
    execution_id: int
    price: int
    condition: str


class ReduceSize(Timed):
    order_id: int
    qty: int


class ModifyOrder(Timed):
    order_id: int
    qty: int
    price: int
    flags: int = DISPLAYED


class DeleteOrder(Timed):
    order_id: int


class Trade(Timed):
    """An execution of what was not shown. It leaves the book as it is."""

    order_id: int
    side: str
    qty: int
    symbol: str
    price: int
    execution_id: int
    condition: str


class TradeBreak(Timed):
    execution_id: int


class SymbolMapping(Message):
    symbol: str
    osi: str
    condition: str
    underlying: str


class ConstituentMapping(SymbolMapping):
    settlement_symbol: str


class TradingStatus(Timed):
    symbol: str
    status: str
    gth_status: str


class WidthUpdate(Timed):
    underlying: str
    width_type: str
    tenths: int


class AuctionUpdate(Timed):
    symbol: str
    opening: str
    reference_price: int
    buy_qty: int
    sell_qty: int
    indicative_price: int
    auction_only_price: int
    condition: str
    composite_bid: int
    composite_offer: int


class AuctionSummary(Timed):
    symbol: str
    opening: str
    price: int
    qty: int


class AuctionNotification(Timed):
    symbol: str
    auction_id: int
    auction_type: str
    side: str
    price: int
    qty: int
    customer: str
    firm: str
    end_offset: int
    client: str


class AuctionCancel(Timed):
    auction_id: int


class AuctionTrade(Timed):
    auction_id: int
    execution_id: int
    price: int
    qty: int


class StrikeRange(Timed):
    settlement_symbol: str
    lowest: int
    highest: int


class Unknown(Message):
    """A type that this release does not know. Its length lets a reader pass over it."""

    type: int
    body: bytes


class Packet(NamedTuple):
    """`sequence` is the first message's, or 0 if unsequenced. With no messages, a heartbeat."""

    unit: int
    sequence: int
    messages: list[Message]
