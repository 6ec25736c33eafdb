"""The list of orders, and how an incoming one trades with it (Rule 5.32)."""

from copy import copy
from itertools import count

from tests.matcher.reference import allocation
from tests.matcher.reference.model import MARKET, Outcome, best, by_time

SMALL_ORDER = 5


class Book:
    def __init__(self, settings):
        self.settings = settings
        self.session = None
        self.orders = []
        self.away = {True: None, False: None}  # by whether it is the bid
        self.sales = []  # since the stops were last looked at
        self.outcome = Outcome()
        self.stamps = count(1)

    def live(self):
        return by_time(order for order in self.orders if order.leaves)

    def resting(self, buy):
        return [order for order in self.live() if order.buy == buy and order.price is not None]

    def best_shown(self, buy):
        return best([order.price for order in self.resting(buy) if not order.aon], buy)

    def national_best(self, buy):
        return best([self.best_shown(buy), self.away[buy]], buy)

    def bbo(self):
        def side(buy):
            price = self.best_shown(buy)
            return price, sum(order.shown for order in self.resting(buy) if order.price == price)

        return (*side(True), *side(False))

    def fill(self, order, qty, price):
        order.leaves -= qty
        order.shown = max(order.shown - qty, 0)
        self.outcome.fills[order.name, price] += qty
        self.sales.append(price)

    def cancel(self, order, reason, qty=None):
        qty = order.leaves if qty is None else qty
        if qty:
            order.leaves -= qty
            order.total -= qty
            order.shown = min(order.shown, order.leaves)
            self.outcome.cancels[order.name, reason] += qty

    def rehearse(self, taker, iso=False):
        """Trade on a copy. Returns how many would fill, and how many MTP would cancel of it."""
        stage = Book(self.settings)
        stage.session, stage.away = self.session, self.away
        stage.orders = [copy(order) for order in self.resting(True) + self.resting(False)]
        stage.take(copy(taker), iso)
        filled = sum(qty for (name, _), qty in stage.outcome.fills.items() if name == taker.name)
        return filled, stage.outcome.cancels[taker.name, "self_trade"]

    def take(self, taker, iso=False, opening=False):
        """Trade at each resting price from the best, as far as the order may go."""
        if taker.post_only:
            return
        taker.small = taker.total <= SMALL_ORDER
        furthest = taker.mildest(
            taker.bound, taker.drill, None if iso else self.away[not taker.buy]
        )
        prices = {order.price for order in self.resting(not taker.buy)}
        for price in sorted(prices, key=taker.keenness):
            if taker.leaves and taker.keenness(price) <= taker.keenness(furthest):
                self._take_at(taker, price, spares_makers=taker.id is None and not opening)

    def _take_at(self, taker, price, spares_makers, members_only=False):
        here = [order for order in self.resting(not taker.buy) if order.price == price]
        here = [order for order in here if not (members_only and order.firm == MARKET)]
        spared = [order for order in here if spares_makers and order.capacity == "M"]
        here = [order for order in here if order not in spared]
        displayed = [order for order in here if not order.aon]
        self._share(taker, displayed, lambda order: order.shown, True)
        self._share(taker, displayed, lambda order: order.leaves, False)
        for order in self._customers_first(displayed, self.settings.overlays):
            if order.leaves and not order.shown:
                order.raised_from = 0
                order.shown, order.time = order.display, next(self.stamps)
        if any(not order.aon for order in spared):
            self.cancel(taker, "would_take_quote")
        # An AON does not trade through the orders shown on the taker's own side.
        ours = self.best_shown(taker.buy)
        if ours is None or taker.keenness(price) >= taker.keenness(ours):
            for order in self._customers_first([order for order in here if order.aon], True):
                if order.leaves <= taker.leaves:
                    self._meet(taker, order, order.leaves)

    @staticmethod
    def _customers_first(orders, applies):
        return sorted(orders, key=lambda order: bool(applies) and order.capacity != "C")

    def _share(self, taker, orders, size_of, may_favour):
        settings, algorithm = self.settings, self.settings.allocation[self.session]
        orders = [order for order in orders if size_of(order)]
        customers = [order for order in orders if settings.overlays and order.capacity == "C"]
        others = [order for order in orders if order not in customers]
        favours = may_favour and allocation.favoured(settings, self.session, taker, others)
        if algorithm == "price_time" and not favours:
            in_turn, together = customers + others, []
        else:
            own = [order for order in others if self._is_own(taker, order)]
            in_turn, together = customers + own, [order for order in others if order not in own]
        for order in in_turn:
            self._meet(taker, order, size_of(order))
        overlays = allocation.favoured(settings, self.session, taker, together) if favours else {}
        sizes = {order: size_of(order) for order in together}
        for order, qty in allocation.with_overlays(algorithm, overlays, taker, sizes).items():
            self._meet(taker, order, qty)

    def _meet(self, taker, maker, size):
        qty = min(size, taker.leaves)
        if qty and self._is_own(taker, maker):
            self._prevent(taker, maker)
        elif qty:
            self.fill(taker, qty, maker.price)
            self.fill(maker, qty, maker.price)

    @staticmethod
    def _is_own(taker, maker):
        return taker.firm == maker.firm and taker.mtp and maker.mtp

    def _prevent(self, taker, maker):
        """Match Trade Prevention (Rule 5.6(c))."""
        new, old = taker.leaves, maker.leaves
        decrements = (
            new >= old
            or (maker.mtp == "mdc" and not maker.aon)
            or taker.firm in self.settings.mdc_always_decrements
        )
        from_new, from_old = {
            "mcn": (new, 0),
            "mco": (0, old),
            "mcb": (new, old),
            "mcs": (new if new <= old else 0, old if old <= new else 0),
            "mdc": (min(new, old), min(new, old)) if decrements else (new, old),
        }["mcn" if taker.all_or_none else taker.mtp]
        self.cancel(taker, "self_trade", from_new)
        self.cancel(maker, "self_trade", from_old)
