"""An auction in a snapshot. mypyc must not compile this."""

from msgspec import Struct

from curbside_schemas.inputs import FlexOrder


class SavedAuction(Struct):
    id: int
    symbol: str
    order: int
    responses: list[int]
    ends: int
    flex: FlexOrder | None
    requested: bool
    synthetic_at_start: int | None
