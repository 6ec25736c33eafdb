"""A running auction."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside_schemas.inputs import FlexOrder

if TYPE_CHECKING:
    from curbside.matcher.book.custom import CustomOrder


class Auction:
    def __init__(self, id: int, order: CustomOrder, ends: int, flex: FlexOrder | None) -> None:
        self.id = id
        self.order = order
        self.qty = order.leaves  # which stays as it is until the auction ends
        self.ends = ends
        self.flex = flex
        self.responses: list[CustomOrder] = []
        self.requested = True  # else it exposes what an ordinary complex order had left
        self.synthetic_at_start: int | None = None
