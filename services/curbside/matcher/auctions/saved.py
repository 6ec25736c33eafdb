"""An auction in a snapshot. mypyc must not compile this."""

from msgspec import Struct

from curbside_schemas.inputs import FlexOrder
from curbside_schemas.values import PairedKind


class SavedPair(Struct):
    kind: PairedKind
    contras: list[int]
    auto_match: int | None
    last_priority: bool
    best_at_start: int
    priority_sizes: dict[str, int]


class SavedAuction(Struct):
    id: int
    symbol: str
    order: int
    responses: list[int]
    ends: int
    flex: FlexOrder | None
    requested: bool
    synthetic_at_start: int | None
    pair: SavedPair | None = None
