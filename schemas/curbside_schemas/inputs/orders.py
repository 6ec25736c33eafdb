"""Members' orders, and their cancels and replaces.

The instructions among the fields are declared in `curbside/rulebook/availability.py`.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from curbside_schemas.values import (
    Capacity,
    Designation,
    MtpModifier,
    Name,
    Price,
    Quantity,
    Record,
    Side,
    TimeInForce,
    Timestamp,
)


class NewOrder(Record, tag="order"):
    """A simple order. Without a price it is a market order."""

    firm: Name
    id: Name
    symbol: Name
    side: Side
    qty: Quantity
    price: Price | None = None
    capacity: Capacity = "B"
    tif: TimeInForce = "day"
    sessions: Designation = "rth"
    # Order instructions. A new one goes at the end, with a default.
    expire_at: Timestamp | None = None
    stop_price: Price | None = None
    min_qty: Quantity = 0
    max_floor: Quantity = 0
    replenish_range: Quantity = 0
    mtp: MtpModifier | None = None
    mtp_level: Literal["firm", "member"] = "firm"
    mtp_group: Name | None = None
    preferred: Name | None = None
    price_adjust: Literal["multiple", "single"] = "multiple"
    aon: bool = False
    post_only: bool = False
    cancel_back: bool = False
    iso: bool = False
    attributable: bool = False
    electronic_only: bool = False
    direct_to_par: bool = False
    not_held: bool = False
    routable: bool = False  # accepted, and treated as Book Only: nothing is routed


class Cancel(Record, tag="cancel"):
    """Cancel what is left of an order."""

    firm: Name
    id: Name


class Replace(Record, tag="replace"):
    """Change an order. `qty` is the new total, fills included."""

    firm: Name
    id: Name
    qty: Quantity | None = None
    price: Price | None = None
    new_id: Name | None = None
    max_floor: Quantity | None = None
    stop_price: Price | None = None


class CrossLeg(Struct, gc=False):
    """One series of a cross, with the initiating firm's side and the price it prints at."""

    symbol: Name
    side: Side
    price: Price
    ratio: Quantity = 1


class Contra(Struct, gc=False):
    """An order on the other side of a cross."""

    firm: Name
    id: Name
    qty: Quantity
    capacity: Capacity = "B"


class Cross(Record, tag="cross"):
    """A paired order that trades whole and at once, without exposure, or not at all."""

    firm: Name
    id: Name
    kind: Literal["qcc", "compression"]
    qty: Quantity
    legs: Annotated[list[CrossLeg], Meta(min_length=1, max_length=16)]
    contras: Annotated[list[Contra], Meta(min_length=1, max_length=100)]
    capacity: Capacity = "B"
    sessions: Designation = "rth"


class Leg(Struct, gc=False):
    """One series of a strategy, as it trades when the strategy is bought."""

    symbol: Name
    side: Side
    ratio: Quantity = 1


class ComplexOrder(Record, tag="complex_order"):
    """An order for a strategy. The price is net: positive if buying the legs as typed is a debit.

    With `coa` true it is auctioned before it trades, and with false never. Otherwise it trades
    what it can, and unless it is IOC, FOK or a market order the rest is auctioned.
    """

    firm: Name
    id: Name
    legs: Annotated[list[Leg], Meta(min_length=1, max_length=100)]
    side: Side
    qty: Quantity
    price: Price | None = None
    capacity: Capacity = "B"
    tif: TimeInForce = "day"
    sessions: Designation = "rth"
    expire_at: Timestamp | None = None
    coa: bool | None = None
    min_qty: Quantity = 0
    post_only: bool = False
    mtp: MtpModifier | None = None
    mtp_level: Literal["firm", "member"] = "firm"
    mtp_group: Name | None = None
    # Accepted, and of no effect: a complex order is neither price-adjusted nor shown by itself.
    cancel_back: bool = False
    attributable: bool = False
    electronic_only: bool = False
    preferred: Name | None = None
    stop_price: Price | None = None  # readable, so that the order is rejected with a reason
    max_floor: Quantity = 0
    replenish_range: Quantity = 0
    aon: bool = False
    # These three are rejected with a reason too.
    iso: bool = False
    direct_to_par: bool = False
    not_held: bool = False
    routable: bool = False  # accepted, and treated as Book Only: nothing is routed
