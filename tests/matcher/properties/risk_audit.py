"""Keeps each firm's risk counters from the events alone, slowly and in exact fractions."""

import re
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from curbside_schemas import events, inputs
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import SECOND
from curbside_schemas.values import MARKET_FIRM
from tests.matcher.properties.wild import UNDERLYINGS


class Level(NamedTuple):
    """Where counters are kept. The underlying is None for the whole firm."""

    unit: int
    firm: str
    underlying: str | None


class RiskAudit:
    def __init__(self, firms):
        self.firms = {name: dict(table) for name, table in firms.items()}
        self.history = defaultdict(list)  # by level, counter and window: (time, day, amount)
        self.reached = {}  # by level: the execution that reached a limit, until the trip
        self.tripped = set()
        self.was_reset = set()
        self.accepted, self.requests, self.sizes = {}, {}, {}
        self.auctioned = set()
        self.complex_execution = self.day = self.last_trade = None
        self.complex_units, self.legs_printed = 0, Counter()
        self.cases = Counter()

    def step(self, record, produced):
        self.record, self.fills, self.trips_now = record, defaultdict(list), []
        timers = list(takewhile(lambda event: not event.cause, produced))
        for event in timers:
            self._see(event)
        if isinstance(record, inputs.RuleChange):
            self._change(record)
        for event in produced[len(timers) :]:
            self._see(event)
        assert not self.reached, "a limit was reached, and nothing tripped"
        self._check_minimums()
        self._check_openings(produced)

    def _see(self, event):
        match event:
            case events.Status():
                self.day = event.trade_date
            case events.Accepted():
                self._check_not_tripped(event, event.firm)
                self.accepted[event.order_id], self.requests[event.order_id] = event, self.record
                self.sizes[event.order_id] = event.qty
            case events.Quoted():
                if event.bid_qty or event.ask_qty:
                    self._check_not_tripped(event, event.firm)
                self.sizes[event.firm, event.symbol, "buy"] = event.bid_qty
                self.sizes[event.firm, event.symbol, "sell"] = event.ask_qty
            case events.Replaced():
                self.sizes[event.order_id] = event.qty
            case events.Cancelled() if event.leaves:
                self.sizes[event.order_id] -= event.qty
            case events.Cancelled() if event.reason.endswith("risk_limit"):
                taker = self.last_trade and self._order_of(
                    self.last_trade, self.last_trade.aggressor
                )
                self.cases["the taker is cancelled"] += event.order_id == taker
            case events.AuctionStarted():
                self.auctioned.add(event.order_id)
            case events.AuctionEnded():
                self.auctioned.discard(event.order_id)
            case events.ComplexFill():
                self.complex_execution = ("complex", event.unit, event.seq)
                self.complex_units, self.legs_printed = event.qty, Counter()
                self.fills[event.order_id].append((event.qty, event.leaves))
            case events.Trade():
                self._trade(event)
            case events.RiskTripped():
                self._trip(event)
            case events.Lockout() if not event.active and not self.record.keep_counters:
                self._reset(event)

    def _levels(self, event, firm):
        root = re.search("[A-Z]+", event.symbol)[0]  # of a series, a strategy or FLEX
        return [Level(event.unit, firm, UNDERLYINGS[root]), Level(event.unit, firm, None)]

    def _limits(self, level):
        limits = self.firms.get(level.firm, {}).get("risk", [])
        named = [limit for limit in limits if limit.get("underlying") == level.underlying]
        if named or level.underlying is None:
            return named
        return [limit for limit in limits if limit.get("underlying") == "*"]

    def _check_not_tripped(self, event, firm):
        assert not self.tripped.intersection(self._levels(event, firm)), f"tripped, yet {event}"

    @staticmethod
    def _order_of(trade, side):
        return side and getattr(trade, f"{side}_order_id")

    def _trade(self, trade):
        sides = [(trade.buy_firm, "buy"), (trade.sell_firm, "sell")]
        taker = self._order_of(trade, trade.aggressor)
        for earlier in self.trips_now:
            self.cases["the taker carries on"] += bool(taker) and taker == self._order_of(
                earlier, earlier.aggressor
            )
        for firm, side in sides:
            self._check_not_tripped(trade, firm)
            for level in self._levels(trade, firm):
                execution = self._execution(trade, firm)
                assert self.reached.get(level, execution) == execution, f"one too many: {trade}"
                self.cases["trade after a reset"] += level in self.was_reset
            self._count(trade, firm, side)
        self._check_legs(trade)
        self.last_trade = trade

    def _check_legs(self, trade):
        """A complex execution that trips is one trade in each leg, or else a single unit."""
        if trade.kind == "complex":
            self.legs_printed[trade.symbol] += 1
            if self.complex_execution in self.reached.values() and self.complex_units > 1:
                assert max(self.legs_printed.values()) == 1, f"several orders in a leg: {trade}"

    def _execution(self, trade, firm):
        """A cross, or a paired order, is one for its own firms. So are a complex trade's legs."""
        orders = (trade.buy_order_id, trade.sell_order_id)
        for order_id in orders:
            request = self.requests.get(order_id)
            is_whole = isinstance(request, inputs.Cross | inputs.PairedOrder)
            if is_whole and firm in (request.firm, *(contra.firm for contra in request.contras)):
                return ("whole", self.accepted[order_id].cause)
        if any(self._ratio(trade, order_id) for order_id in orders):
            return self.complex_execution
        return ("trade", trade.trade_id)

    def _ratio(self, trade, order_id):
        """None unless the trade is a leg of this order."""
        symbol = self.accepted[order_id].symbol if order_id in self.accepted else ""
        for leg in symbol.split(","):
            if leg.endswith("*" + trade.symbol.replace(" ", "")):
                return abs(int(leg.partition("*")[0]))
        return None

    def _is_auction(self, trade):
        return bool(self.auctioned & {trade.buy_order_id, trade.sell_order_id})

    def _count(self, trade, firm, side):
        order_id = self._order_of(trade, side)
        ratio = self._ratio(trade, order_id)
        if ratio is None:
            self.fills[order_id].append((trade.qty, getattr(trade, f"{side}_leaves")))
        if not self.firms.get(firm, {}).get("risk"):
            return
        counting = self.firms[firm]["risk_counting"]
        if self._is_auction(trade) and not counting["auctions"]:
            self.cases["auction left out"] += 1
            return
        size = self.sizes.get(order_id) or self.sizes[firm, trade.symbol, side]
        amounts = {
            "volume": trade.qty,
            "count": 1,
            "notional": Fraction(trade.price * trade.qty, DOLLAR)
            * (100 if counting["multiplier"] else 1),
            "percent": Fraction(100 * trade.qty, size * (ratio or 1)),
        }
        for level in self._levels(trade, firm):
            self._add(level, amounts, trade.ts, self._execution(trade, firm))

    def _add(self, level, amounts, ts, execution):
        for counter, window in {_key(limit) for limit in self._limits(level)}:
            if counter in amounts:
                self.history[level, counter, window].append((ts, self.day, amounts[counter]))
        if level not in self.tripped and self._at_limit(level, ts):
            self.reached.setdefault(level, execution)

    def _at_limit(self, level, now):
        """The counters of a level that stand at or over their limits."""
        counters = set()
        for limit in self._limits(level):
            counter, window = _key(limit)
            history = self.history[level, counter, window]
            if window is None:
                amounts = [amount for _, day, amount in history if day == self.day]
            else:
                amounts = [amount for ts, _, amount in history if now - ts < window * SECOND]
            if sum(amounts) >= Fraction(limit["limit"]):
                counters.add(counter)
            elif sum(amount for _, _, amount in history) >= Fraction(limit["limit"]):
                self.cases["saved by the window"] += window is not None
        return counters

    def _trip(self, trip):
        level = Level(trip.unit, trip.firm, trip.underlying)
        assert trip.counter in self._at_limit(level, trip.ts), f"too early: {trip}"
        execution = self.reached.pop(level, None)
        assert execution is not None or trip.counter == "trips", f"twice: {trip}"
        self.tripped.add(level)
        self.cases[f"trip: {trip.counter}"] += 1
        self.cases["trip: firm-wide" if trip.underlying is None else "trip: underlying"] += 1
        if trip.counter != "trips":
            self.cases[f"trip: {self._occasion(execution)}"] += 1
            self.trips_now += [self.last_trade] if trip.trade_id else []
            self._add(level._replace(underlying=None), {"trips": 1}, trip.ts, execution)

    def _occasion(self, execution):
        trade = self.last_trade
        if execution[0] == "rule change":
            return "rule change"
        if self._is_auction(trade) or (execution[0] == "whole" and trade.aggressor):
            return "paired order" if execution[0] == "whole" else "auction"
        if execution[0] != "trade":
            return "cross" if execution[0] == "whole" else "complex"
        if MARKET_FIRM in (trade.buy_firm, trade.sell_firm):
            return "recorded market"
        return "continuous trading" if trade.aggressor else "opening"

    def _reset(self, lockout):
        def is_reset(level):
            in_scope = lockout.underlying in (None, level.underlying)
            return level[:2] == (lockout.unit, lockout.firm) and in_scope

        self.was_reset |= set(filter(is_reset, self.tripped))
        self.tripped = {level for level in self.tripped if not is_reset(level)}
        for (level, _, _), history in self.history.items():
            if is_reset(level):
                history.clear()

    def _change(self, change):
        for firm, table in change.settings.get("firms", {}).items():
            self.firms[firm] |= table
        for (level, counter, window), history in list(self.history.items()):
            if (counter, window) not in map(_key, self._limits(level)):
                history.clear()
        for level in {level for level, _, _ in self.history} - self.tripped:
            if self._at_limit(level, change.ts):
                self.reached[level] = ("rule change",)

    def _check_minimums(self):
        for order_id, fills in self.fills.items():
            request = self.requests.get(order_id)
            if not isinstance(request, inputs.NewOrder | inputs.ComplexOrder):
                continue
            if request.aon or request.tif == "fok":
                assert fills[-1][1] == 0, f"part-filled: {request}"
            elif request.tif == "ioc" and request.min_qty > 1:
                assert sum(qty for qty, _ in fills) >= request.min_qty, f"short: {request}"
            else:
                continue
            took_part = any(order_id in (t.buy_order_id, t.sell_order_id) for t in self.trips_now)
            kind = "minimum" if isinstance(request, inputs.NewOrder) else "complex minimum"
            self.cases[f"a {kind} is met through a trip"] += took_part and len(fills) > 1

    def _check_openings(self, produced):
        """An opening reports the volume that it then trades, though firms trip in it."""
        owed = Counter()
        for event in produced:
            if isinstance(event, events.Opened):
                owed[event.symbol] += event.qty
            elif isinstance(event, events.Trade) and self._is_opening_trade(event):
                owed[event.symbol] -= event.qty
        assert not any(owed.values()), owed

    def _is_opening_trade(self, trade):
        is_single = self._execution(trade, trade.buy_firm) == ("trade", trade.trade_id)
        return is_single and trade.aggressor is None


def _key(limit):
    return limit["counter"], limit.get("window")
