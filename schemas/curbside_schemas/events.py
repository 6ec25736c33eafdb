"""What the matcher reports. `--events` writes these in their text form."""

from datetime import date

from curbside_schemas.values import (
    AuctionKind,
    Capacity,
    CorrectionReason,
    Designation,
    ErrorKind,
    HaltReason,
    Message,
    OpeningCondition,
    OpeningType,
    Price,
    RiskCounter,
    RootState,
    Session,
    Side,
    TimeInForce,
    Timestamp,
    TradeKind,
    TradePosition,
)


class Event(Message):
    """`seq` is gap-free in its unit. `cause` is the input's number, or 0 for the clock."""

    unit: int
    seq: int
    ts: Timestamp
    cause: int


class Accepted(Event, tag="accepted"):
    """An order is in the exchange's hands. A market order has no price.

    A complex order is restated in terms of its canonical strategy, which is its `symbol`.
    """

    firm: str
    id: str
    order_id: int
    symbol: str
    side: Side
    qty: int
    price: Price | None
    tif: TimeInForce
    sessions: Designation
    capacity: Capacity


class Replaced(Event, tag="replaced"):
    """An order has new terms. It answers to `id` from now on."""

    firm: str
    id: str
    previous_id: str
    order_id: int
    symbol: str
    qty: int
    leaves: int
    price: Price | None
    kept_priority: bool


class Quoted(Event, tag="quoted"):
    """A market maker's quote was accepted."""

    firm: str
    symbol: str
    bid: Price | None
    bid_qty: int
    ask: Price | None
    ask_qty: int
    sessions: Designation


class Rejected(Event, tag="rejected"):
    """A request was refused. Quotes and desk actions have no id."""

    firm: str | None
    id: str | None
    symbol: str | None
    reason: str
    rule: str | None
    text: str


class Cancelled(Event, tag="cancelled"):
    """`qty` contracts were taken off an order or quote, leaving `leaves`."""

    firm: str
    id: str | None
    order_id: int
    symbol: str
    side: Side
    qty: int
    leaves: int
    reason: str
    rule: str | None
    text: str


class Restated(Event, tag="restated"):
    """The exchange moved an order: adjusted its price, elected its stop, or refilled it."""

    firm: str
    id: str | None
    order_id: int
    symbol: str
    price: Price | None
    shown: int
    reason: str
    rule: str | None
    text: str


class MassCancelled(Event, tag="mass_cancelled"):
    """A mass cancel or kill switch is done in this unit."""

    firm: str
    underlying: str | None
    count: int


class Lockout(Event, tag="lockout"):
    """A firm is locked out of an underlying, or of all, or is let back in."""

    firm: str
    underlying: str | None
    active: bool


class RiskTripped(Event, tag="risk_tripped"):
    """A firm reached one of its risk limits, in an underlying or in all. A `lockout` follows."""

    firm: str
    underlying: str | None
    counter: RiskCounter
    rule: str
    text: str
    trade_id: int | None = None  # the trade that reached the limit


class Trade(Event, tag="trade"):
    """An execution. `condition` is its OPRA type; an opening or cross has no aggressor.

    A complex trade gives one for each leg, in which a complex order's leaves count strategies.
    """

    trade_id: int
    symbol: str
    price: Price
    qty: int
    buy_firm: str
    buy_id: str | None
    buy_order_id: int
    buy_leaves: int
    sell_firm: str
    sell_id: str | None
    sell_order_id: int
    sell_leaves: int
    aggressor: Side | None
    session: Session
    trade_date: date
    condition: str
    kind: TradeKind = "simple"


class MarketTrade(Event, tag="market_trade"):
    """A recorded trade, as it prints. Any member that it fills has a `trade` besides."""

    trade_id: int
    symbol: str
    price: Price
    qty: int
    session: Session
    trade_date: date
    condition: str
    kind: TradeKind


class ComplexFill(Event, tag="complex_fill"):
    """A complex order traded `qty` strategies at a net price. The trades of its legs follow."""

    firm: str
    id: str
    order_id: int
    symbol: str
    side: Side
    price: Price
    qty: int
    leaves: int


class ComplexBbo(Event, tag="complex_bbo"):
    """A strategy's best net prices: in the complex book, and as made of its legs' best."""

    symbol: str
    bid: Price | None
    bid_qty: int
    ask: Price | None
    ask_qty: int
    synthetic_bid: Price | None
    synthetic_ask: Price | None


class AuctionStarted(Event, tag="auction_started"):
    """An order is exposed for responses until `ends_at`. All but `order_id` is public.

    A stop price that Cboe hides is null. Only a paired auction gives `market` and `customer`.
    """

    auction_id: int
    kind: AuctionKind
    order_id: int
    symbol: str
    side: Side
    qty: int
    price: Price | None
    ends_at: Timestamp
    market: TradeKind | None = None
    customer: bool | None = None
    attributed_to: str | None = None


class AuctionEnded(Event, tag="auction_ended"):
    """An auction is over, and `qty` of its order traded in it."""

    auction_id: int
    kind: AuctionKind
    order_id: int
    symbol: str
    qty: int


class ClaimFiled(Event, tag="claim_filed"):
    """A claim came in time. With no theoretical price from the market, the desk must set one."""

    firm: str
    trade_id: int
    symbol: str
    kind: ErrorKind
    deadline: Timestamp
    theoretical_price: Price | None
    qualifies: bool | None


class ClaimDenied(Event, tag="claim_denied"):
    """The desk has ruled that the trade stands."""

    firm: str
    trade_id: int
    symbol: str
    text: str
    decided_by: str


class TradeCorrected(Event, tag="trade_corrected"):
    """A trade is busted, if it has no `new_price`, or adjusted. The trade itself is never edited.

    `volume` to `close` are its series' figures for that trade date, as corrected. Once the close
    has fixed a percentage strike, they are those of the symbol that it `traded_as`.
    """

    trade_id: int
    symbol: str
    price: Price
    qty: int
    new_symbol: str
    new_price: Price | None
    buy_firm: str
    buy_id: str | None
    buy_order_id: int
    sell_firm: str
    sell_id: str | None
    sell_order_id: int
    traded_at: Timestamp
    session: Session
    trade_date: date
    condition: str
    kind: TradeKind
    position: TradePosition
    volume: int
    open: Price | None
    high: Price | None
    low: Price | None
    close: Price | None
    reason: CorrectionReason
    rule: str
    text: str
    decided_by: str | None
    traded_as: str | None = None


class Bbo(Event, tag="bbo"):
    """The shown best bid and offer. Nothing is shown while a series is not open."""

    symbol: str
    bid: Price | None
    bid_qty: int
    ask: Price | None
    ask_qty: int


class Status(Event, tag="status"):
    """A root changed state or session. While queuing, `session` is the one about to open."""

    root: str
    state: RootState
    session: Session | None
    trade_date: date
    reason: str


class HaltDeclared(Event, tag="halt_declared"):
    """A reason to halt a root now holds, or its earliest end has moved."""

    root: str
    reason: HaltReason
    earliest_end: Timestamp | None
    text: str


class HaltLifted(Event, tag="halt_lifted"):
    """A reason to halt a root no longer holds. Another may."""

    root: str
    reason: HaltReason
    text: str


class AuctionUpdate(Event, tag="auction_update"):
    """What a series' opening would be now. The sizes are at `price` or better."""

    symbol: str
    opening: OpeningType
    condition: OpeningCondition
    price: Price | None
    buy_qty: int
    sell_qty: int
    composite_bid: Price | None
    composite_ask: Price | None


class Opened(Event, tag="opened"):
    """A series opened, with `qty` contracts traded at `price`, or without a trade."""

    symbol: str
    opening: OpeningType
    price: Price | None
    qty: int
    forced: bool


class Listing(Event, tag="listing"):
    """A series was listed, or has expired. An `add_on` is one the desk lists during the day."""

    symbol: str
    active: bool
    add_on: bool = False


class IndexPublished(Event, tag="index_value"):
    """An index value, in the hours when the rules let it be published, or the day's close."""

    underlying: str
    value: Price
    is_close: bool = False


class Notice(Event, tag="notice"):
    """A determination, or a deviation from the standard opening (Rules 1.5, 5.31(h))."""

    action: str
    root: str | None
    text: str
    decided_by: str | None = None


AnyEvent = (
    Accepted
    | Replaced
    | Quoted
    | Rejected
    | Cancelled
    | Restated
    | MassCancelled
    | Lockout
    | RiskTripped
    | Trade
    | MarketTrade
    | ComplexFill
    | ComplexBbo
    | AuctionStarted
    | AuctionEnded
    | ClaimFiled
    | ClaimDenied
    | TradeCorrected
    | Bbo
    | Status
    | HaltDeclared
    | HaltLifted
    | AuctionUpdate
    | Opened
    | Listing
    | IndexPublished
    | Notice
)
