"""The public market-data feed. It names no firm, unless one asks to be named on its auction.

These are the messages as consumers get them, so prices are decimals and times are RFC 3339:
`msgspec.json.decode(line, type=AnyFeedMessage)` reads one.
"""

from datetime import date
from decimal import Decimal

from curbside_schemas.values import (
    AuctionKind,
    CorrectionReason,
    HaltReason,
    Message,
    OpeningCondition,
    OpeningType,
    RootState,
    Session,
    Side,
    TradeKind,
)


class FeedMessage(Message):
    """`seq` is gap-free in its unit."""

    unit: int
    seq: int
    ts: str


class Quote(FeedMessage, tag="quote"):
    """The best bid and offer. An empty side is null and 0."""

    symbol: str
    bid: Decimal | None
    bid_qty: int
    ask: Decimal | None
    ask_qty: int
    session: Session | None


class Trade(FeedMessage, tag="trade"):
    """A last sale. `condition` is its OPRA type, which is `v` throughout Curb."""

    symbol: str
    trade_id: int
    price: Decimal
    qty: int
    condition: str
    session: Session
    trade_date: date
    kind: TradeKind = "simple"


class Correction(FeedMessage, tag="correction"):
    """A trade is cancelled and, if there is a `new_price`, stands at that price instead.

    `cancel_type` is OPRA's: G for the day's only trade, E the first, C the last, A any other.
    """

    symbol: str
    trade_id: int
    price: Decimal
    qty: int
    new_symbol: str
    new_price: Decimal | None
    cancel_type: str
    condition: str
    session: Session
    trade_date: date
    kind: TradeKind
    reason: CorrectionReason


class ComplexQuote(FeedMessage, tag="complex_quote"):
    """A strategy's best net prices: in the complex book, and as made of its legs' best."""

    symbol: str
    bid: Decimal | None
    bid_qty: int
    ask: Decimal | None
    ask_qty: int
    synthetic_bid: Decimal | None
    synthetic_ask: Decimal | None


class Auction(FeedMessage, tag="auction", omit_defaults=True):
    """An order is exposed. An `auction_response` may answer it until `ends_at`.

    A stop price that Cboe hides is null. Only AIM and SAM give `market` and `customer`, and
    `attributed_to` if the firm has asked to be named.
    """

    symbol: str
    auction_id: int
    kind: AuctionKind
    side: Side
    qty: int
    price: Decimal | None
    ends_at: str
    market: TradeKind | None = None
    customer: bool | None = None
    attributed_to: str | None = None


class AuctionEnd(FeedMessage, tag="auction_end"):
    """An auction is over, and `qty` traded in it."""

    symbol: str
    auction_id: int
    kind: AuctionKind
    qty: int


class Status(FeedMessage, tag="status"):
    """A root changed state or session."""

    root: str
    state: RootState
    session: Session | None
    trade_date: date
    reason: str


class Halt(FeedMessage, tag="halt"):
    """A reason to halt a root began, moved its earliest end, or ended."""

    root: str
    reason: HaltReason
    active: bool
    earliest_end: str | None


class AuctionUpdate(FeedMessage, tag="auction_update"):
    """What a series' opening would be now."""

    symbol: str
    opening: OpeningType
    condition: OpeningCondition
    price: Decimal | None
    buy_qty: int
    sell_qty: int
    composite_bid: Decimal | None
    composite_ask: Decimal | None


class Opened(FeedMessage, tag="opened"):
    """A series opened. Its opening quote follows."""

    symbol: str
    opening: OpeningType
    price: Decimal | None
    qty: int


class Listing(FeedMessage, tag="listing"):
    """A series was listed, or has expired."""

    symbol: str
    active: bool


class IndexValue(FeedMessage, tag="index_value", omit_defaults=True):
    """A value of an underlying index. A live one leaves out `is_close`.

    A close can come in any session. Before the stock market closes, it is the previous day's.
    """

    underlying: str
    value: Decimal
    is_close: bool = False


class Notice(FeedMessage, tag="notice"):
    """A change to the hours or to the opening process."""

    action: str
    root: str | None
    text: str


class Summary(FeedMessage, tag="summary"):
    """A series' trading day, sent again if a trade is corrected later.

    Curb and compression trades count in `volume` alone.
    """

    symbol: str
    trade_date: date
    volume: int
    open: Decimal | None
    high: Decimal | None
    low: Decimal | None
    close: Decimal | None


AnyFeedMessage = (
    Quote
    | Trade
    | Correction
    | ComplexQuote
    | Auction
    | AuctionEnd
    | Status
    | Halt
    | AuctionUpdate
    | Opened
    | Listing
    | IndexValue
    | Notice
    | Summary
)
