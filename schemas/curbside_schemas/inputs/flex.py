"""FLEX orders."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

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
    """One FLEX series of a strategy, as it trades when the strategy is bought.

    It takes from its order any expiry, right, strike or delta that it leaves out.
    """

    side: Side
    price: Price
    ratio: Quantity = 1
    expiry: date | None = None
    right: Literal["call", "put"] | None = None
    strike: Price | None = None
    strike_percent: Price | None = None
    dac_delta: Price | None = None


class FlexOrder(Record, tag="flex_order"):
    """A Day limit order in a series of the sender's own terms, traded by auction.

    With `strike_percent` in place of `strike`, both that and `price` are percentages of the
    underlying's close. With `dac_delta` it is Delta-Adjusted at Close. With `legs` it is for a
    strategy, and `price` is the net of theirs: positive if buying them as typed is a debit.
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
    legs: Annotated[list[FlexLeg], Meta(min_length=1, max_length=100)] | None = None
    attributable: bool = False
    electronic_only: bool = False
    direct_to_par: bool = False
    not_held: bool = False

    def series(self) -> list["FlexOrder"]:
        """Each leg as an order of its own, with its terms and its price; or else this order."""
        if self.legs is None:
            return [self]
        return [self._for_leg(leg) for leg in self.legs]

    def _for_leg(self, leg: FlexLeg) -> "FlexOrder":
        order = replace(
            self,
            legs=None,
            expiry=leg.expiry or self.expiry,
            right=leg.right or self.right,
            side="buy" if leg.side == self.side else "sell",
            qty=self.qty * leg.ratio,
            price=leg.price,
        )
        if leg.strike is not None or leg.strike_percent is not None:
            order.strike, order.strike_percent = leg.strike, leg.strike_percent
        if leg.dac_delta is not None:
            order.dac_delta = leg.dac_delta
        return order
