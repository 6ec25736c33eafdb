"""What the API sends and takes, beyond the records in `curbside_schemas`. The client shares it."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Final, Literal

from msgspec import Meta, Struct

from curbside_schemas.control import MAX_SPEED
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.values import (
    AuctionKind,
    Capacity,
    Designation,
    ErrorKind,
    Name,
    OpeningType,
    Record,
    RiskCounter,
    RootState,
    Session,
    Side,
    TimeInForce,
    Timestamp,
    TradeKind,
    TradePosition,
)
from curbside_schemas.views import OrderView, RootView, SessionView

MAX_BATCH: Final = 1000
MAX_KEY: Final = 128

Key = Annotated[str, Meta(min_length=1, max_length=MAX_KEY)]


class ClockChange(Record, tag="clock"):
    """Move exchange time `to` a time, on `by` seconds, or to when `root` next opens; or pace it."""

    to: Timestamp | None = None
    by: Annotated[float, Meta(ge=0, le=1e9)] | None = None
    next_session: bool = False
    root: Name = "SPX"
    speed: Annotated[float, Meta(ge=0.001, le=MAX_SPEED)] | None = None


class Report(Struct, kw_only=True, omit_defaults=True, repr_omit_defaults=True):
    """An event of any type, with decimal prices. What it lacks, or you may not see, is None."""

    type: str
    unit: int
    seq: int
    ts: str
    cause: int
    # Orders and quotes
    firm: str | None = None
    id: str | None = None
    previous_id: str | None = None
    order_id: int | None = None
    symbol: str | None = None
    side: Side | None = None
    price: Decimal | None = None
    qty: int | None = None
    leaves: int | None = None
    shown: int | None = None
    tif: TimeInForce | None = None
    sessions: Designation | None = None
    capacity: Capacity | None = None
    kept_priority: bool | None = None
    bid: Decimal | None = None
    bid_qty: int | None = None
    ask: Decimal | None = None
    ask_qty: int | None = None
    count: int | None = None
    counter: RiskCounter | None = None
    # Why
    reason: str | None = None
    rule: str | None = None
    text: str | None = None
    # Trades
    trade_id: int | None = None
    buy_firm: str | None = None
    buy_id: str | None = None
    buy_order_id: int | None = None
    buy_leaves: int | None = None
    sell_firm: str | None = None
    sell_id: str | None = None
    sell_order_id: int | None = None
    sell_leaves: int | None = None
    aggressor: Side | None = None
    condition: str | None = None
    session: Session | None = None
    trade_date: date | None = None
    kind: TradeKind | AuctionKind | ErrorKind | None = None
    # Strategies and auctions
    synthetic_bid: Decimal | None = None
    synthetic_ask: Decimal | None = None
    auction_id: int | None = None
    ends_at: str | None = None
    market: TradeKind | None = None
    customer: bool | None = None
    attributed_to: str | None = None
    # Claims and corrections
    deadline: str | None = None
    theoretical_price: Decimal | None = None
    qualifies: bool | None = None
    new_symbol: str | None = None
    new_price: Decimal | None = None
    traded_as: str | None = None
    traded_at: str | None = None
    position: TradePosition | None = None
    volume: int | None = None
    open: Decimal | None = None
    high: Decimal | None = None
    low: Decimal | None = None
    close: Decimal | None = None
    # The market
    root: str | None = None
    underlying: str | None = None
    state: RootState | None = None
    active: bool | None = None
    add_on: bool | None = None
    earliest_end: str | None = None
    opening: OpeningType | None = None
    forced: bool | None = None
    buy_qty: int | None = None
    sell_qty: int | None = None
    composite_bid: Decimal | None = None
    composite_ask: Decimal | None = None
    value: Decimal | None = None
    is_close: bool | None = None
    action: str | None = None
    decided_by: str | None = None


class Answer(Struct):
    """The request is in the log under `number`, and `events` are what it did at once."""

    number: int
    repeated: bool
    events: list[Report]

    @property
    def rejection(self) -> Report | None:
        return next((event for event in self.events if event.type == "rejected"), None)


class Failure(Struct):
    """The request did not reach the log, unless `error` is `unanswered`: then it may have."""

    error: str
    text: str


class Keyed(Struct, forbid_unknown_fields=True):
    """A request with its idempotency key. On a WebSocket, the answer carries the same `ref`."""

    request: dict[str, Any]
    key: Key | None = None
    ref: Key | int | None = None


class Batch(Struct, forbid_unknown_fields=True):
    """Each is a request, or an object that has one under `request` and a `key` for it."""

    requests: Annotated[list[dict[str, Any]], Meta(min_length=1)]


class Answers(Struct):
    """One for each request of a batch, in the same order."""

    answers: list[Any]


class OpenOrders(Struct):
    """`next` is the `after` that gives the following page. The last page has none."""

    orders: list[OrderView]
    next: int | None


class Reports(Struct):
    """`after` has the last sequence number dealt with in each unit. Resume from it."""

    after: list[int]
    reports: list[Report]
    more: bool = False


class Feed(Struct):
    """`after` has the last sequence number dealt with in each unit. Resume from it."""

    after: list[int]
    messages: list[AnyFeedMessage]


class Sales(Struct):
    """A listed series' latest day of trading. It has no `last` if that trade was busted."""

    symbol: str
    trade_date: date
    volume: int
    last: Decimal | None
    last_trade_id: int


class Snapshot(Feed):
    """The latest status, halts, listings, quotes, auctions and index values, as of `after`.

    On Kafka, what follows begins at `offsets`, one for each partition of the topic.
    """

    offsets: list[int]
    sales: list[Sales]


class ExchangeStatus(Struct):
    """The exchange's time and every root's state. `role` and `firm` are the caller's."""

    time: str
    speed: float
    units: int
    role: Literal["firm", "desk", "signals"]
    firm: str | None
    roots: list[RootView]


class TradeDate(Struct):
    trade_date: date
    sessions: list[SessionView]
