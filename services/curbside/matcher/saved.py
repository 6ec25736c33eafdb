"""The layout of a matcher snapshot. mypyc must not compile this: it drops Struct options."""

from datetime import date

from msgspec import Struct, field

from curbside.matcher.auctions.saved import SavedAuction
from curbside.matcher.complex.saved import SavedCustomInstrument
from curbside.matcher.obvious_errors.tape_entry import Reel, TapeEntry
from curbside.matcher.risk.saved import SavedRisk
from curbside.rulebook.editions import Layer
from curbside_schemas.control import Halt, SessionHours, Timetable, TradingDay
from curbside_schemas.events import AuctionUpdate
from curbside_schemas.inputs import FlexOrder, NewOrder
from curbside_schemas.values import (
    Capacity,
    Designation,
    HaltReason,
    OpeningType,
    RootState,
    TimeInForce,
)


class SavedOrder(Struct, array_like=True, gc=False):
    number: int
    firm: str
    id: str | None
    buy: bool
    qty: int
    limit: int | None
    capacity: Capacity
    tif: TimeInForce
    sessions: Designation
    terms: NewOrder | None
    leaves: int
    shown: int
    price: int
    priority: int
    stop: int
    held: bool
    drill: int
    drill_due: int
    in_book: bool
    adjusted: bool
    recorded: bool = False
    old_floor: int = 0


class SavedSeries(Struct, array_like=True, gc=False):
    symbol: str
    open: bool
    away_bid: int
    away_ask: int
    narrow_until: int
    orders: list[SavedOrder]


class SavedRoot(Struct):
    name: str
    day: TradingDay
    underlying_price: int
    underlying_close: int
    state: RootState
    session_hours: SessionHours | None
    halts: dict[HaltReason, Halt]
    rotates_at: int
    opening: OpeningType
    max_width: int | None
    collar: int | None
    rth_over: bool
    day_over: bool
    expired_through: date
    next_due: int
    updates_opening: OpeningType | None
    updates_due: int
    updates_changed: list[str]
    updates_sent: list[AuctionUpdate]
    series: list[SavedSeries]


class SavedUnit(Struct):
    now: int
    seq: int
    trade_id: int
    stamps: int
    layers: list[Layer] | None
    timetable: Timetable | None
    limit_states: list[str]
    lockouts: dict[str, list[str | None]]
    roots: list[SavedRoot]
    auction_id: int
    custom_instruments: list[SavedCustomInstrument] = field(name="packages")
    auctions: list[SavedAuction]
    awaiting_close: dict[int, FlexOrder]
    reels: list[Reel]
    recent_trades: list[TapeEntry]
    reviewed_trades: dict[int, TapeEntry]
    to_review: list[str] = field(name="stirred", default_factory=list)
    desk_lockouts: dict[str, list[str | None]] = {}
    risk: list[SavedRisk] = []
