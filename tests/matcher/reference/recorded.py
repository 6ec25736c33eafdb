"""The reference book with a recorded market in it.

Each side keeps plain totals, and its order is made afresh from them at every recorded quote.
"""

from dataclasses import dataclass

from tests.matcher.reference import auction
from tests.matcher.reference.exchange import Reference
from tests.matcher.reference.model import MARKET, Order, best


@dataclass
class RecordedSide:
    price: int
    time: int
    taken: int = 0  # by members, at this price


class RecordedReference(Reference):
    def __init__(self, settings):
        super().__init__(settings)
        self.recorded = {}  # by whether it is the bid
        self.in_a_sale = False

    def _market_orders(self):
        return sorted((o for o in self.live() if o.firm == MARKET), key=lambda o: not o.buy)

    def fill(self, order, qty, price):
        super().fill(order, qty, price)
        if order.firm == MARKET and not self.in_a_sale:
            self.recorded[order.buy].taken += qty

    def _meet(self, taker, maker, size):
        if taker.firm == maker.firm == MARKET:  # a sale uses up recorded size, and nothing trades
            qty = min(size, taker.leaves)
            taker.leaves -= qty
            maker.leaves = maker.shown = maker.leaves - qty
        else:
            super()._meet(taker, maker, size)

    def _change_status(self, status):
        if status.session != self.session:
            self.recorded = {}
            for order in self._market_orders():
                order.leaves = 0
        super()._change_status(status)

    def _on_market_quote(self, quote):
        if self.state == "closed":
            return
        for order in self._market_orders():
            order.leaves = 0
        for buy, price, size in (True, quote.bid, quote.bid_qty), (False, quote.ask, quote.ask_qty):
            side = self.recorded.pop(buy, None)
            if size <= 0 or price <= 0:
                continue
            if side is None or side.price != price:
                side = RecordedSide(price, next(self.stamps))
            self.recorded[buy] = side
            order = Order(MARKET, None, buy, size, price, sessions="all", time=side.time)
            order.leaves = max(size - side.taken, 0)
            self.orders.append(order)
        if self.is_open:
            self._show_recorded()

    def _show_recorded(self):
        for order in self._market_orders():
            self._reach(order, order.accepts, members_only=True)
            order.price, order.shown = order.limit, order.leaves

    def _reach(self, taker, accepts, members_only):
        taker.small = taker.total <= 5
        for price in sorted({o.price for o in self.resting(not taker.buy)}, key=taker.keenness):
            if taker.leaves and accepts(price):
                self._take_at(taker, price, spares_makers=False, members_only=members_only)

    def _on_market_trade(self, sale):
        if not self.is_open or sale.qty <= 0 or sale.late or sale.cancelled:
            return
        if sale.complex:
            self._on_away_trade(sale)
            return
        self.in_a_sale, left = True, sale.qty
        for buy in (False, True):
            taker = Order(MARKET, None, buy, left, sale.price, leaves=left)
            members = [order for order in self.resting(not buy) if order.firm != MARKET]
            self._reach(taker, lambda p, t=taker: t.accepts(p) and p != t.limit, members_only=True)
            if any(order.price == sale.price for order in members):
                self._reach(taker, taker.accepts, members_only=False)
            left = taker.leaves
        self.in_a_sale = False
        self.sales.append(sale.price)

    def composite(self, buy):
        side = self.recorded.get(buy)
        return best([super().composite(buy), side and side.price], buy)

    def _try_to_open(self):
        prices = [side.price for side in self.recorded.values()]
        if not prices:
            super()._try_to_open()
            return
        queue = [order for order in self.eligible() if not (order.aon or order.stop or order.held)]
        if len(prices) == 2 and self.recorded[True].price >= self.recorded[False].price:
            queue = [order for order in queue if order.firm != MARKET]
        bid, ask = self.composite(True) or 0, self.composite(False)
        midpoint = (bid + ask) // 2 if ask and bid <= ask else sum(prices) // len(prices)
        low = min(max(midpoint - self.settings.collar // 2, 0), *prices)
        high = max(midpoint + self.settings.collar // 2, *prices)
        self.sales = []
        self.cross(queue, *auction.opening_price(queue, low, midpoint, high, prices))
        self.open(collar={True: high, False: low})

    def enter_from_the_queue(self, collar):
        self._show_recorded()
        super().enter_from_the_queue(collar)
