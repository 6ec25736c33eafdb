"""Strategies and FLEX series in a snapshot. mypyc must not compile this."""

from datetime import date

from msgspec import Struct

from curbside_schemas.inputs import FlexOrder, NewOrder
from curbside_schemas.values import Capacity, Designation, TimeInForce


class SavedCustomOrder(Struct, array_like=True, gc=False):
    number: int
    firm: str
    id: str
    buy: bool
    qty: int
    limit: int | None
    capacity: Capacity
    tif: TimeInForce
    sessions: Designation
    terms: NewOrder
    leaves: int
    filled: int
    priority: int
    scale: int
    booked: bool
    floor_left: int | None = None
    waiting: FlexOrder | None = None


class SavedCustomInstrument(Struct):
    root: str
    symbol: str
    expiry: date
    legs: list[tuple[str, int]]
    open: bool
    top: tuple[int | None, int, int | None, int, int | None, int | None]
    orders: list[SavedCustomOrder]
