"""AIM and SAM auctions in listed series (Rules 5.37, 5.39), as the depth feed announces them."""

from typing import Final

from msgspec import Struct, field

from curbside.outlets.pitch import messages as m
from curbside.outlets.wire import U32_MAX, fits_text
from curbside_schemas import events
from curbside_schemas.times import SECOND

_TYPES: Final = {"aim": "B", "sam": "S"}


class _Announced(Struct, array_like=True, gc=False):
    auction_id: int
    leaves: int


class Auctions(Struct):
    running: dict[int, _Announced] = field(default_factory=dict)  # by the agency order's number

    def start(self, start: events.AuctionStarted, symbol: str) -> m.Timed:
        """It names a firm only if the order is Attributable. A hidden stop price shows as 0."""
        self.running[start.order_id] = _Announced(start.auction_id, start.qty)
        offset, firm = start.ts % SECOND, start.attributed_to or ""
        return m.AuctionNotification(
            offset=offset,
            symbol=symbol,
            auction_id=start.auction_id,
            auction_type=_TYPES[start.kind],
            side="B" if start.side == "buy" else "S",
            price=start.price or 0,
            qty=start.qty,
            customer="C" if start.customer else "N",
            firm=firm if fits_text(firm, 4) else "",
            end_offset=min(offset + start.ends_at - start.ts, U32_MAX),
            client="",
        )

    def trade(self, trade: events.Trade, offset: int) -> list[m.Timed]:
        """Nothing, unless one side is the agency order of an announced auction."""
        auction = self.running.get(trade.buy_order_id) or self.running.get(trade.sell_order_id)
        if auction is None:
            return []
        auction.leaves -= trade.qty
        return [m.AuctionTrade(offset, auction.auction_id, trade.trade_id, trade.price, trade.qty)]

    def end(self, end: events.AuctionEnded, offset: int) -> list[m.Timed]:
        """Its trades end the notice if they fill it. Otherwise the rest is withdrawn."""
        auction = self.running.pop(end.order_id, None)
        if auction is None or not auction.leaves:
            return []
        return [m.AuctionCancel(offset, auction.auction_id)]
