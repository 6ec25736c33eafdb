"""A running auction. `auctions/lifecycle.py` tells its life."""

from __future__ import annotations

from typing import TYPE_CHECKING

from curbside_schemas.inputs import FlexOrder
from curbside_schemas.values import AuctionKind, PairedKind, TradeKind

if TYPE_CHECKING:
    from curbside.matcher.book.custom import CustomInstrument, CustomOrder
    from curbside.matcher.book.series import Series


class Pair:
    """What an AIM or SAM adds to an auction: the contras, and the terms on which they trade."""

    def __init__(self, kind: PairedKind, contras: list[CustomOrder]) -> None:
        self.kind = kind
        self.contras = contras
        self.auto_match: int | None = None  # the best price that the contras will match
        self.last_priority = False
        # The simple market at the start: the national best on the agency order's side, and
        # what each firm showed here at the national best on the other.
        self.best_at_start = 0
        self.priority_sizes: dict[str, int] = {}
        self.is_trading = False  # only ever within one record


class Auction:
    def __init__(
        self, id: int, order: CustomOrder, ends: int, flex: FlexOrder | None, pair: Pair | None
    ) -> None:
        self.id = id
        self.order = order
        self.qty = order.leaves  # which stays as it is until the auction ends
        self.ends = ends
        self.flex = flex
        self.pair = pair
        self.responses: list[CustomOrder] = []
        self.requested = True  # else it exposes what an ordinary complex order had left
        self.synthetic_at_start: int | None = None

    @property
    def kind(self) -> AuctionKind:
        if self.pair is not None:
            return self.pair.kind
        return "coa" if self.flex is None else "flex"

    @property
    def principals(self) -> list[CustomOrder]:
        """The orders that it began with."""
        return [self.order] if self.pair is None else [self.order, *self.pair.contras]

    @property
    def is_whole(self) -> bool:
        return all(order.leaves for order in self.principals)

    @property
    def orders(self) -> list[CustomOrder]:
        return self.principals + self.responses

    @property
    def watched(self) -> list[Series]:
        """The series in which an order must not rest before this auction has had its say."""
        return [] if self.pair is None else [leg.series for leg in self.order.instrument.legs]


def market_of(instrument: CustomInstrument) -> TradeKind:
    """A simple paired auction is held in an instrument whose one leg is its series."""
    if not instrument.legs:
        return "flex"
    return "simple" if len(instrument.legs) == 1 else "complex"
