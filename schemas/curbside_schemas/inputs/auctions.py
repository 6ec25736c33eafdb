"""Paired orders, and responses to auctions."""

from typing import Annotated, Literal

from msgspec import Meta

from curbside_schemas.inputs.orders import Contra, Leg
from curbside_schemas.values import (
    Capacity,
    Designation,
    Id,
    Name,
    Price,
    Quantity,
    Record,
    Side,
)


class PairedOrder(Record, tag="paired_order"):
    """An agency order, stopped at `price` by its contras, and exposed for a better one."""

    firm: Name
    id: Name
    kind: Literal["aim", "sam"]
    side: Side
    qty: Quantity
    price: Price
    contras: Annotated[list[Contra], Meta(min_length=1, max_length=100)]
    symbol: Name | None = None
    legs: Annotated[list[Leg], Meta(min_length=1, max_length=100)] | None = None
    capacity: Capacity = "B"
    sessions: Designation = "rth"
    auto_match: bool = False
    last_priority: bool = False


class AuctionResponse(Record, tag="auction_response"):
    """Hidden interest on the other side of a running auction, priced as that was announced."""

    firm: Name
    id: Name
    auction_id: Id
    qty: Quantity
    price: Price
    capacity: Capacity = "M"
