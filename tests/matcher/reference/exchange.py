"""Takes input records, and the passing of time, for one series on ordinary trading days.

The root's state and session are not worked out here: they come from `status` events.
"""

from dataclasses import replace
from datetime import time

from curbside_schemas.times import at_eastern, to_eastern
from tests.matcher.reference import checks
from tests.matcher.reference.market import Market
from tests.matcher.reference.model import TICKS, Order, Outcome

ON_CLOSE = time(16, 12)


class Reference(Market):
    day = None

    def advance(self, to, statuses):
        """Run the clock to `to`, through the root's changes of status on the way."""
        self.outcome, statuses = Outcome(), list(statuses)
        while due := [ts for ts in self._moments(statuses) if ts <= to]:
            self.now = min(due)
            self._strike([status for status in statuses if status.ts == self.now])
            statuses = [status for status in statuses if status.ts > self.now]
        self.now = to
        return self._report()

    def apply(self, record, statuses):
        self.outcome = Outcome()
        for status in statuses:
            self._change_status(status)
        if handler := getattr(self, f"_on_{record.__struct_config__.tag}", None):
            handler(record)
        self.reevaluate()
        return self._report()

    def _report(self):
        self.orders = self.live()
        self.outcome.bbo = self.bbo()
        return self.outcome

    def _moments(self, statuses):
        moments = [status.ts for status in statuses]
        for order in self.live():
            moments += [order.expire_at, order.drill_ends]
            if self._waits_for_close(order):
                moments.append(self._on_close_time())
        return [ts for ts in moments if ts]

    def _on_close_time(self):
        now = to_eastern(self.now)
        today = at_eastern(now.date(), ON_CLOSE)
        return today if now.hour < 17 else today + 24 * 3600 * 10**9

    def _strike(self, statuses):
        for order in self.live():
            if order.expire_at == self.now:
                self.cancel(order, "gtd_ended")
        for status in statuses:
            self._change_status(status)
        if self.now == self._on_close_time():
            self.reevaluate()
            self._release_held()
        for order in sorted(self.live(), key=lambda order: order.arrival):
            if order.leaves and order.drill_ends == self.now:
                self.end_drill_period(order)
        self.reevaluate()

    def _release_held(self):
        for order in [order for order in self.live() if self._waits_for_close(order)]:
            order.held = False
            self.restamp(order)
            self.enter_after_waiting(order)
            self.reevaluate()

    def _waits_for_close(self, order):
        return order.held and not order.features & self.disabled["rth"]

    def _change_status(self, status):
        before = self.eligible()
        was_open, rth_ends = self.state == "open", self.session == "rth" != status.session
        self.state, self.session = status.state, status.session
        into_curb = was_open and self.state == "open" and self.session == "curb"
        self.is_open = self.is_open and into_curb
        if status.reason == "day_ended" or status.trade_date != (self.day or status.trade_date):
            self.away = {True: None, False: None}
        self.day = status.trade_date
        for order in self.live():
            ends = self.state == "closed" or (rth_ends and order.sessions == "rth")
            halted = was_open and self.state == "halted" and self.is_eligible(order)
            if ends and order.tif not in ("gtc", "gtd"):
                self.cancel(order, "day_ended")
            elif halted and order.firm in self.settings.cancel_on_halt:
                self.cancel(order, "halted")
        self.follow_eligibility(before)
        self.reevaluate()

    def _on_rule_change(self, change):
        """The streams change nothing but one session's `disabled`."""
        before = self.eligible()
        ((session, table),) = change.settings["roots"]["SPXW"].items()
        self.disabled[session] = set(table["disabled"])
        self.follow_eligibility(before)
        self.reevaluate()
        if self.now >= self._on_close_time():
            self._release_held()

    def _find(self, firm, id):
        return next((order for order in self.live() if (order.firm, order.id) == (firm, id)), None)

    def _add(self, order):
        order.leaves = order.total
        order.time = order.arrival = next(self.stamps)
        self.orders.append(order)

    def _on_order(self, new):
        order = Order(
            new.firm, new.id, new.side == "buy", new.qty, new.price, new.capacity, new.tif,
            new.sessions, new.expire_at, new.stop_price, new.min_qty, new.max_floor, new.mtp,
            new.preferred, new.price_adjust == "single", new.aon, new.post_only, new.cancel_back,
            new.iso,
        )  # fmt: skip
        if self._find(new.firm, new.id) or checks.refuses_order(self, order):
            self.outcome.rejects.append((new.firm, new.id))
            return
        if checks.sells_at_lowest_tick(self, order):
            order.limit = TICKS[0]
        order.held = order.tif == "close" and self.now < self._on_close_time()
        self._add(order)
        if order.limit is None and order.tif == "close":
            self.enter_after_waiting(order)
        else:
            self.enter(order, new.iso)

    def _on_cancel(self, request):
        order = self._find(request.firm, request.id)
        if order is None or checks.refuses_cancel(self, order):
            self.outcome.rejects.append((request.firm, request.id))
        else:
            self.cancel(order, "requested")

    def _on_replace(self, request):
        order = self._find(request.firm, request.id)
        if order is None or self._refuses_replace(order, request):
            self.outcome.rejects.append((request.firm, request.id))
            return
        change = 0 if request.qty is None else request.qty - order.total
        if order.leaves + change <= 0:
            self.cancel(order, "replaced_away")
            return
        if checks.is_switched_off(self, order):
            self.outcome.rejects.append((request.firm, request.id))
            return
        new_price = request.price not in (None, order.limit)
        new_floor = request.max_floor not in (None, order.max_floor)
        new_stop = request.stop_price not in (None, order.stop)
        order.id = request.new_id or order.id
        order.limit, order.stop = request.price or order.limit, request.stop_price or order.stop
        if new_floor:
            in_force, order.max_floor = order.raised_from or order.max_floor, request.max_floor
            order.raised_from = in_force if request.max_floor >= in_force else 0
        order.total += change
        order.leaves += change
        if new_price or change > 0 or not (change or new_floor or new_stop):
            order.cap, order.raised_from = None, 0
            self.restamp(order)
            self.enter(order)
        elif order.price is not None:
            order.shown = min(order.shown, order.display)

    def _refuses_replace(self, order, request):
        taken = request.new_id not in (None, order.id) and self._find(order.firm, request.new_id)
        if taken or checks.refuses_replace(self, order, request):
            return True
        repriced = request.price not in (None, order.limit)
        return repriced and checks.is_priced_through(self, replace(order, limit=request.price))

    def _on_quote(self, quote):
        marks = {name: getattr(quote, name) for name in ("sessions", "mtp", "post_only")}
        marks["cancel_back"] = quote.cancel_back
        sides = [(True, quote.bid_qty, quote.bid), (False, quote.ask_qty, quote.ask)]
        new = [Order(quote.firm, None, *side, **marks) for side in sides if side[1]]
        old = [order for order in self.live() if (order.firm, order.id) == (quote.firm, None)]
        cuts = {
            after: before
            for after in new
            for before in old
            if (before.buy, before.limit) == (after.buy, after.limit)
            and after.total < before.leaves
            and all(getattr(before, name) == mark for name, mark in marks.items())
        }
        replaced = [order for order in old if order not in cuts.values()]
        for order in replaced:
            self.unbook(order)
        if self._refuses_quote(new, cuts):
            self.outcome.rejects.append((quote.firm, None))
            for order in old:
                self.cancel(order, "quote_rejected")
            return
        for order in replaced:
            order.leaves = 0
        for after, before in cuts.items():
            before.total -= before.leaves - after.total
            before.leaves, before.shown = after.total, min(before.shown, after.total)
        for order in new:
            if order not in cuts:
                self._add(order)
                self.enter(order)

    def _refuses_quote(self, sides, cuts):
        return (
            self.state == "closed"
            or any(checks.refuses_entry(self, side) for side in sides)
            or (len(sides) == 2 and sides[0].limit >= sides[1].limit)
            or any(checks.is_priced_through(self, side) for side in sides if side not in cuts)
        )

    def _on_away_quote(self, quote):
        self.away = {True: quote.bid if quote.bid_qty else None}
        self.away[False] = quote.ask if quote.ask_qty else None
        self.give_way()

    def _on_away_trade(self, sale):
        bid, ask = self.national_best(True) or 0, self.national_best(False) or float("inf")
        if not sale.complex or bid <= sale.price <= ask:
            self.sales.append(sale.price)

    def _on_force_open(self, _):
        if self.state == "open":
            if not self.is_open:
                self.open()
        else:
            self.outcome.rejects.append((None, None))
