"""Prices from other markets: options, stocks and indexes."""

from datetime import date
from typing import Literal

from curbside_schemas.values import (
    Name,
    Price,
    Quantity,
    Record,
)


class AwayQuote(Record, tag="away_quote"):
    """The best bid and offer of the other options exchanges. Size 0 is an empty side."""

    symbol: Name
    bid: Price | None = None
    bid_qty: Quantity = 0
    ask: Price | None = None
    ask_qty: Quantity = 0


class AwayTrade(Record, tag="away_trade"):
    """A last sale on another options exchange."""

    symbol: Name
    price: Price
    qty: Quantity
    complex: bool = False


class MarketQuote(Record, tag="market_quote"):
    """A recorded bid and offer, which members can trade with. Size 0 is an empty side.

    If it is `partial`, the next record is another quote of the same instant. Resting complex
    orders wait for that, so that they never meet one leg's new price beside another's old one.
    """

    symbol: Name
    bid: Price | None = None
    bid_qty: Quantity = 0
    ask: Price | None = None
    ask_qty: Quantity = 0
    partial: bool = False


class MarketTrade(Record, tag="market_trade"):
    """A recorded trade. It can fill resting orders, unless it is complex, late or cancelled."""

    symbol: Name
    price: Price
    qty: Quantity
    complex: bool = False
    late: bool = False
    cancelled: bool = False


class UnderlyingTrade(Record, tag="underlying_trade"):
    """A trade in a stock or fund. The first of RTH triggers its options' opening."""

    underlying: Name
    price: Price


class UnderlyingLimitState(Record, tag="underlying_limit_state"):
    """A stock or fund enters or leaves a limit up-limit down state."""

    underlying: Name
    active: bool


class IndexValue(Record, tag="index_value"):
    """A value of an index. The first of RTH triggers its options' opening."""

    underlying: Name
    value: Price


class IndexClose(Record, tag="index_close"):
    """An underlying's close. It sets the market decline levels, and settles FLEX adjustments."""

    underlying: Name
    value: Price


class SettlementValue(Record, tag="settlement_value"):
    """The value of the underlying at which a root's series of one expiry are settled."""

    root: Name
    expiry: date
    value: Price


class MarketDecline(Record, tag="market_decline"):
    """An announced market-wide circuit breaker."""

    level: Literal[1, 2, 3]
