"""What becomes of an order in an open series, and how the series opens."""

from tests.matcher.reference import auction, checks
from tests.matcher.reference.book import Book
from tests.matcher.reference.model import MARKET, TICKS, best

DRILL_PERIOD = 1_000_000_000


class Market(Book):
    def __init__(self, settings):
        super().__init__(settings)
        self.now = 0
        self.state = "closed"  # the root's
        self.is_open = False  # the series'
        self.disabled = {"gth": set(), "rth": set(), "curb": set()}

    def is_eligible(self, order):
        return order.trades_in(self.session) and not order.features & self.disabled[self.session]

    def eligible(self):
        return [order for order in self.live() if self.is_eligible(order)]

    def follow_eligibility(self, before):
        """Orders that may no longer trade leave the book, and those that now may, enter it."""
        for order in self.live():
            if not (self.is_open and self.is_eligible(order)):
                self.unbook(order)
        for order in self.eligible():
            if order not in before and order.leaves:
                self.enter_after_waiting(order)

    def unbook(self, order):
        order.price, order.shown, order.adjusted, order.drill_ends = None, 0, False, None

    def restamp(self, order):
        self.unbook(order)
        order.time = next(self.stamps)

    def enter(self, order, iso=False):
        """A new or changed order trades now if it may, and otherwise waits."""
        if self._may_enter(order):
            self.set_drill(order, None if iso else self.national_best(not order.buy))
            self.execute(order, iso)

    def _may_enter(self, order):
        waits = order.stop or order.held or order.tif == "opg"
        return self.is_open and self.is_eligible(order) and not waits

    def enter_after_waiting(self, order):
        """A market order gets the no-bid and no-offer checks now (Rule 5.34(a))."""
        checked = order.limit is None and self.settings.protections and self._may_enter(order)
        if checked and self.national_best(not order.buy) is None:
            if order.buy or not checks.is_low(self.national_best(False)):
                self.cancel(order, "no_offer" if order.buy else "no_bid")
                return
            order.limit = TICKS[0]
        self.enter(order)

    def execute(self, order, iso=False, opening=False):
        immediate = order.limit is None or order.tif in ("ioc", "fok")
        least = order.leaves if order.all_or_none else order.min_qty if order.tif == "ioc" else 0
        filled, prevented = self.rehearse(order, iso) if least > 1 else (least, 0)
        if filled >= least:
            self.take(order, iso, opening)
        elif prevented:
            self.cancel(order, "self_trade")
        elif immediate:
            self.cancel(order, "minimum_not_met")
        if immediate:
            left = self.best_shown(not order.buy)
            wanted = left and (order.limit is None or order.mildest(left, order.limit) == left)
            drilled = order.drill and wanted and order.mildest(left, order.drill) != left
            self.cancel(order, "drill_through" if drilled else "unfilled")
        elif order.leaves:
            self._rest(order, iso)

    def _rest(self, order, iso):
        price, locked = self._ranking(order, iso)
        if locked and (price is None or (order.cancel_back and not order.aon)):
            self.cancel(order, "would_lock")
            return
        if order.drill and order.cancel_back and not order.aon:
            self.cancel(order, "drill_through")
            return
        order.price, order.shown, order.adjusted = price, order.display, bool(locked)
        if locked and order.single_adjust:
            up_to = [tick for tick in TICKS if order.keenness(tick) <= order.keenness(locked)]
            order.cap, order.drill = best(up_to, order.buy), None
        elif order.drill and not locked:
            order.drill_ends = self.now + DRILL_PERIOD

    def _ranking(self, order, iso=False):
        """Where the order may be ranked, and the price that it would otherwise lock or cross."""
        wish = order.mildest(order.bound, order.drill)
        away = None if iso else self.away[not order.buy]
        ours = self.best_shown(not order.buy) if order.post_only else None
        facing = best([away, ours], not order.buy)
        if facing is None or order.keenness(wish) < order.keenness(facing):
            return wish, None
        short = [tick for tick in TICKS if order.keenness(tick) < order.keenness(facing)]
        return best(short, order.buy), facing

    def set_drill(self, order, reference):
        """Rule 5.34(a): a buffer past the reference, widened to a tick. Quotes have none."""
        order.drill = None
        if self.settings.protections and reference and order.id is not None:
            edge = order.keenness(reference) + self.settings.drill_buffer
            price = best([tick for tick in TICKS if order.keenness(tick) >= edge], not order.buy)
            if price is not None and price != order.bound and order.accepts(price):
                order.drill = price

    def end_drill_period(self, order):
        if self.settings.drill_steps:
            self.set_drill(order, order.drill)
            self.restamp(order)
            self.execute(order)
        else:
            self.cancel(order, "drill_through")

    def give_way(self):
        """Only an ISO or a recorded quote may rest through an away quote."""

        def is_crossed(order):
            away = self.away[not order.buy]
            return order.price and away and order.keenness(order.price) > order.keenness(away)

        crossed = [order for order in self.live() if is_crossed(order) and not order.iso]
        crossed = [order for order in crossed if order.firm != MARKET]
        for order in crossed:
            self.unbook(order)
        for order in crossed:
            self.restamp(order)
            self.execute(order)

    def reevaluate(self):
        """Open if possible, then let waiting orders react until none does."""
        if self.state == "open" and not self.is_open:
            self._try_to_open()
        while self.is_open and (self._move_back() or self._fill_an_aon() or self._elect()):
            pass
        self.sales = []

    def _move_back(self):
        moved = False
        for order in self.live():
            price = self._ranking(order)[0] if order.adjusted and order.leaves else None
            if price is not None and order.keenness(price) > order.keenness(order.price):
                self.restamp(order)
                self.execute(order)
                moved = True
        return moved

    def _fill_an_aon(self):
        aons = [order for order in self.live() if order.aon and order.price is not None]
        for order in sorted(
            aons, key=lambda o: (not o.buy, -o.keenness(o.price), o.capacity != "C")
        ):
            if self.rehearse(order)[0] == order.leaves:
                self.take(order)
                return True
        return False

    def _elect(self):
        def reached(order):
            prices = [*self.sales, self.national_best(order.buy)]
            return any(p and order.keenness(p) >= order.keenness(order.stop) for p in prices)

        elected = [order for order in self.eligible() if order.stop and reached(order)]
        self.sales = []
        for order in elected:
            order.stop = None
            self.restamp(order)
            self.enter_after_waiting(order)
        return bool(elected)

    def composite(self, buy):
        quotes = [o.limit for o in self.eligible() if o.id is None and o.buy == buy]
        return best([*quotes, self.away[buy]], buy)

    def _try_to_open(self):
        settings = self.settings
        queue = [order for order in self.eligible() if not (order.aon or order.stop or order.held)]
        bid, ask = self.composite(True) or 0, self.composite(False)
        if not auction.may_open(queue, bid, ask, settings):
            return
        self.sales = []
        if ask is None:
            self.open()
            return
        midpoint = (bid + ask) // 2
        low, high = max(midpoint - settings.collar // 2, 0), midpoint + settings.collar // 2
        self.cross(queue, *auction.opening_price(queue, low, midpoint, high))
        self.open(collar={True: high, False: low})

    def cross(self, queue, price, volume):
        settings = self.settings
        algorithm = settings.opening_allocation or settings.allocation[self.session]
        for buy in (True, False):
            side = [order for order in queue if order.buy == buy]
            for order, qty in auction.fills(side, volume, algorithm, settings.overlays).items():
                self.fill(order, qty, price)

    def open(self, collar=None):
        """What is left of the queue enters the book in time order."""
        self.is_open = True
        for order in self.eligible():
            order.iso = False
            if order.tif == "opg":
                self.cancel(order, "opening_over")
        self._limit_leftovers()
        self.enter_from_the_queue(collar)

    def _limit_leftovers(self):
        """With no bid left and a low offer, a market order to sell becomes a limit order."""
        left = [order for order in self.eligible() if not (order.stop or order.held)]
        shown = [order for order in left if order.limit and not order.aon]
        bid = best([self.away[True], *(order.bound for order in shown if order.buy)], True)
        ask = best([self.away[False], *(order.bound for order in shown if not order.buy)], False)
        if self.settings.protections and bid is None and checks.is_low(ask):
            for order in left:
                if order.limit is None and not order.buy:
                    order.limit = TICKS[0]

    def enter_from_the_queue(self, collar):
        for order in self.eligible():
            if order.leaves and not (order.stop or order.held or order.firm == MARKET):
                edge = collar[order.buy] if collar else self.national_best(not order.buy)
                self.set_drill(order, edge)
                self.execute(order, opening=True)
