"""Paired orders, and responses to auctions."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta, Struct

from curbside_schemas.inputs.flex import FlexLeg
from curbside_schemas.inputs.orders import Contra, Leg
from curbside_schemas.values import (
    Capacity,
    Designation,
    Id,
    Name,
    PairedKind,
    Price,
    Quantity,
    Record,
    Side,
)


class FlexTerms(Struct, omit_defaults=True, gc=False):
    """A paired order's FLEX series or strategy, and its period, as a `flex_order` gives them."""

    root: Name
    expiry: date
    right: Literal["call", "put"]
    strike: Price | None = None
    strike_percent: Price | None = None
    style: Literal["american", "european"] = "european"
    settlement: Literal["am", "pm", "asian", "cliquet"] = "pm"
    auction_seconds: Quantity = 3
    dac_delta: Price | None = None
    dac_reference: Price | None = None
    legs: Annotated[list[FlexLeg], Meta(min_length=1, max_length=100)] | None = None


class PairedOrder(Record, tag="paired_order"):
    """An agency order, stopped at `price` by its contras, and exposed for a better one.

    It names one of `symbol`, `legs` and `flex`. With `auto_match` the contras match every better
    price, and with `auto_match_limit` those as far as that one.
    """

    firm: Name
    id: Name
    kind: PairedKind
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
    auto_match_limit: Price | None = None
    attributable: bool = False
    flex: FlexTerms | None = None


class AuctionResponse(Record, tag="auction_response"):
    """Hidden interest on the other side of a running auction, priced as that was announced."""

    firm: Name
    id: Name
    auction_id: Id
    qty: Quantity
    price: Price
    capacity: Capacity = "M"
