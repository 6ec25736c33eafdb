"""FLEX orders."""

from datetime import date
from typing import Literal

from msgspec import Struct

from curbside_schemas.values import (
    Capacity,
    Designation,
    Name,
    Price,
    Quantity,
    Record,
    Side,
)


class FlexLeg(Struct, omit_defaults=True, gc=False):
    """One FLEX series of a strategy, as it trades when the strategy is bought."""

    expiry: date
    right: Literal["call", "put"]
    side: Side
    ratio: Quantity = 1
    strike: Price | None = None
    strike_percent: Price | None = None


class FlexOrder(Record, tag="flex_order"):
    """A Day limit order in a series of the sender's own terms, traded by auction.

    With `strike_percent` in place of `strike`, both that and `price` are percentages of the
    underlying's close. With `dac_delta` it is Delta-Adjusted at Close.
    """

    firm: Name
    id: Name
    root: Name
    expiry: date
    right: Literal["call", "put"]
    side: Side
    qty: Quantity
    price: Price
    strike: Price | None = None
    strike_percent: Price | None = None
    style: Literal["american", "european"] = "european"
    settlement: Literal["am", "pm", "asian", "cliquet"] = "pm"
    auction_seconds: Quantity = 3
    dac_delta: Price | None = None
    dac_reference: Price | None = None
    capacity: Capacity = "B"
    sessions: Designation = "rth"
