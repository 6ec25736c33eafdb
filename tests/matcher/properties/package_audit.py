"""Extends the audit to complex orders, FLEX, auctions and corrections, still from the outside."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from curbside_schemas import events, inputs
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.prices import CENT
from curbside_schemas.values import SESSIONS
from tests.matcher.properties.audit import MAX_PRICE, SESSIONS_OF, Audit, _is_worse
from tests.matcher.properties.package_flow import roots_in
from tests.matcher.properties.wild import UNDERLYINGS

OTHER = {"buy": "sell", "sell": "buy"}


@dataclass
class CustomInstrument:
    """A complex or FLEX order, or a response."""

    new: events.Accepted
    request: object
    limit: int | None
    leaves: int
    owed: Counter  # contracts by leg, between its fill and the trades that make that up
    cash: int = 0
    filled: int = 0
    floors: tuple = ()  # every Max Floor that it has had

    def has(self, instruction):
        return getattr(self.request, instruction, None)

    @property
    def is_flex(self):
        return isinstance(self.request, inputs.FlexOrder)

    @property
    def features(self):
        if self.is_flex:
            return {"flex", "dac"} if self.has("dac_delta") else {"flex"}
        marks = {"reserve": self.floors and self.floors[-1], "market": self.limit is None}
        marks |= {name: self.has(name) for name in ("aon", "mtp")}
        found = {name for name, has in marks.items() if has}
        return found | {"complex", self.new.tif} if self.has("legs") else set()

    @property
    def most_shown(self):
        if not self.floors or 0 in self.floors:
            return self.leaves
        scale = self.new.qty // self.request.qty
        return min((max(self.floors) + self.has("replenish_range")) * scale, self.leaves)

    @cached_property
    def legs(self):
        pairs = [leg.split("*") for leg in self.new.symbol.split(",") if "*" in leg]
        return {f"{symbol[:-15]:6}{symbol[-15:]}": int(ratio) for ratio, symbol in pairs}

    def side_in(self, symbol):
        return self.new.side if self.legs[symbol] > 0 else OTHER[self.new.side]


class PackageAudit(Audit):
    def __init__(self, config):
        super().__init__()
        defaults = config["defaults"]
        self.checks_signs = defaults["debit_credit_check"]
        self.disabled, self.tops = {}, {}
        self.changes_rules = False
        self._switch(config["roots"])
        limits = config["firms"]["ACME"].get("risk")
        self.volume_limit = limits and limits[0]["limit"]
        self.volume = Counter()  # ACME's since its last reset, by underlying and trade date
        self.max_legging_legs = defaults["max_legging_legs"]
        self.restricted = defaults["legging_restrictions"]
        self.packages, self.auctions, self.standing = {}, {}, {}
        self.moved = set()  # simple orders that may not be ranked at their limit
        self.stale = set()  # series that have been legged since their quote was published
        self.prices = defaultdict(dict)  # of the legs printed so far, by buyer and seller
        self.cases = Counter()

    def _switch(self, roots):
        for root, settings in roots.items():
            for session in SESSIONS:
                if "disabled" in settings.get(session, {}):
                    self.disabled[root, session] = set(settings[session]["disabled"])

    def step(self, request, produced):
        refused = any(isinstance(event, events.Rejected) for event in produced)
        self.changes_rules = isinstance(request, inputs.RuleChange) and not refused
        super().step(request, produced)

    def _event(self, event):
        if self.changes_rules and event.cause:
            self._switch(self.request.settings["roots"])
        super()._event(event)

    def _on_lockout(self, lockout):
        if lockout.firm == "ACME" and not lockout.active:
            self.volume.clear()

    def _on_complex_bbo(self, top):
        self.tops[top.symbol] = top

    def _on_accepted(self, new):
        if parse_symbol(new.symbol):
            super()._on_accepted(new)
        else:
            order = CustomInstrument(new, self.request, new.price, new.qty, Counter())
            order.floors = (self.request.max_floor,) if order.has("max_floor") else ()
            self.packages[new.order_id] = order
            self._check_sign(order, order.limit)

    def _check_sign(self, order, net):
        """Of verticals, and of strategies that only buy."""
        if (
            not self.checks_signs
            or net is None
            or not isinstance(order.request, inputs.ComplexOrder)
        ):
            return
        first, second, *_ = map(parse_symbol, order.legs)
        ratios = list(order.legs.values())
        if min(ratios) > 0:
            assert net >= 0, f"a debit strategy at a credit: {order}"
        elif ratios == [1, -1] and first._replace(strike=0) == second._replace(strike=0):
            assert net <= 0 if first.put else net >= 0, f"a vertical of the wrong sign: {order}"

    def _on_replaced(self, event):
        order = self.packages.get(event.order_id)
        if order is None:
            super()._on_replaced(event)
        else:
            order.leaves, order.limit = event.leaves, event.price
            if self.request.max_floor is not None:
                order.floors += (self.request.max_floor,)
            if self.request.price is not None and not event.kept_priority:
                self._check_sign(order, order.limit)
            self.cases["complex replace"] += 1

    def _on_restated(self, event):
        if event.reason != "replenished":
            self.moved.add(event.order_id)
        elif order := self.packages.get(event.order_id):
            assert order.floors and 0 < event.shown <= order.most_shown, event
            self.cases["complex refill"] += 1

    def _on_cancelled(self, event):
        if event.order_id in self.packages:
            order = self.packages[event.order_id]
            assert order.new.tif != "fok" or event.qty == order.new.qty, f"filled in part: {event}"
            assert not (order.has("aon") and order.filled), f"filled in part: {event}"
            self._take_off(order, event, event.leaves)
            self.cases[f"cancelled: {event.reason}"] += 1
        else:
            super()._on_cancelled(event)

    def _on_bbo(self, bbo):
        super()._on_bbo(bbo)
        self.stale.discard(bbo.symbol)

    def _take_off(self, order, event, leaves):
        assert event.qty > 0 and order.leaves - event.qty == leaves >= 0, f"units lost: {event}"
        order.leaves = leaves

    def _fill(self, order, event, leaves):
        self._take_off(order, event, leaves)
        assert not _is_worse(order.new.side, event.price, order.limit), f"beyond its limit: {event}"
        assert self._in_session(order), f"wrong session, or switched off: {event}"
        order.filled += event.qty
        if self.volume_limit and order.new.firm == "ACME":
            assert self.volume[self._scope(event.symbol)] < self.volume_limit, f"passed: {event}"
        assert event.ts < (getattr(order.request, "expire_at", None) or event.ts + 1), event

    def _in_session(self, order):
        places = [(root, self.status[root].session) for root in roots_in(order.new.symbol)]
        if any(order.features & self.disabled.get(place, set()) for place in places):
            self.cases["switched off"] += 1
            return False
        return {session for _, session in places} <= SESSIONS_OF[order.new.sessions]

    def _scope(self, symbol):
        root = roots_in(symbol)[0]
        return UNDERLYINGS[root], self.status[root].trade_date

    def _on_complex_fill(self, fill):
        order = self.packages[fill.order_id]
        assert not order.owed and not order.cash, f"partly legged: {order}"
        self._fill(order, fill, fill.leaves)
        order.owed = Counter({leg: abs(ratio) * fill.qty for leg, ratio in order.legs.items()})
        order.cash = fill.price * fill.qty
        self.cases["credit" if fill.price < 0 else "debit" if fill.price else "even"] += 1
        self.cases[f"fill: {len(order.legs)} legs"] += 1
        self.cases["fill: aon"] += bool(order.has("aon"))
        self.cases["fill: flex strategy"] += order.is_flex
        if order.limit is None and (fill.price > 0) == (fill.side == "buy"):
            self._check_sign(order, fill.price)
        self.cases["fill: market"] += order.limit is None
        self.cases["fill: response"] += hasattr(order.request, "auction_id")

    def _on_trade(self, trade):
        self._check_trade(trade)
        if "ACME" in (trade.buy_firm, trade.sell_firm):
            self.volume[self._scope(trade.symbol)] += trade.qty

    def _check_trade(self, trade):
        self.standing[trade.trade_id] = [trade, trade.price]
        self.cases[f"{trade.kind} trade: {trade.session}"] += 1
        if trade.kind == "simple":
            super()._on_trade(trade)
            return
        status = self.status[root_of(trade.symbol)]
        assert (trade.session, trade.trade_date) == (status.session, status.trade_date), trade
        assert 0 < trade.price < MAX_PRICE and status.state in ("open", "queuing"), trade
        orders = {side: self.packages.get(getattr(trade, f"{side}_order_id")) for side in OTHER}
        for side, order in orders.items():
            if trade.kind == "flex" and not order.legs:
                assert (order.new.symbol, order.new.side) == (trade.symbol, side), trade
                self._fill(order, trade, getattr(trade, f"{side}_leaves"))
            elif order is None:
                self._leg_into(trade, side, orders[OTHER[side]])
            else:
                self._leg(order, trade, side)
        if trade.kind == "complex" and None not in orders.values():
            self._check_leg_price(trade, orders["buy"])

    def _leg(self, order, trade, side):
        if trade.kind == "flex":
            assert trade.price % CENT == 0 and trade.condition in "gv", trade
        else:
            assert set(order.legs) <= self.opened, f"a leg is not open: {trade}"
        assert order.side_in(trade.symbol) == side and order.owed[trade.symbol] >= trade.qty, trade
        order.owed -= {trade.symbol: trade.qty}
        order.cash -= trade.price * trade.qty * (1 if order.legs[trade.symbol] > 0 else -1)

    def _leg_into(self, trade, side, taker):
        fields = [getattr(trade, f"{side}_{name}") for name in ("firm", "id", "order_id")]
        maker = self._reduce(trade, *fields, side, getattr(trade, f"{side}_leaves"))
        maker.filled += trade.qty
        assert not _is_worse(side, trade.price, maker.limit), f"beyond its limit: {trade}"
        assert trade.session in SESSIONS_OF[maker.sessions] and self._may_leg(taker), trade
        self.stale.add(trade.symbol)
        self.cases["legged on arrival" if trade.cause == taker.new.cause else "legged later"] += 1

    def _check_leg_price(self, trade, order):
        pair = frozenset([trade.buy_order_id, trade.sell_order_id])
        self.prices[pair][trade.symbol] = trade.price
        if order.owed:
            return
        prices = self.prices.pop(pair)
        self.cases["opening trade" if trade.aggressor is None else "complex against complex"] += 1
        if self.stale & set(prices):
            return
        sizes = [abs(ratio) for ratio in order.legs.values()]
        for flip in (False, True):  # the synthetic price on each side
            sides = {s: OTHER[order.side_in(s)] if flip else order.side_in(s) for s in prices}
            best = {symbol: self._best(symbol, side)[0] for symbol, side in sides.items()}
            customers = [s for s in prices if self._has_customer(s, sides[s], best[s])]
            for symbol, price in prices.items():
                assert price % CENT == 0, trade
                assert not _is_worse(OTHER[sides[symbol]], price, best[symbol]), f"outside: {trade}"
            if any(prices[symbol] == best[symbol] for symbol in customers):
                assert max(sizes) <= 3 * min(sizes) and prices != best, f"jumped: {trade}"
            self.cases["a customer on a leg"] += bool(customers)

    def _best(self, symbol, side):
        bbo = self.bbo.get(symbol)
        if bbo is None:
            return None, 0
        return (bbo.bid, bbo.bid_qty) if side == "buy" else (bbo.ask, bbo.ask_qty)

    def _has_customer(self, symbol, side, price):
        return price and any(
            (order.symbol, order.side, order.limit) == (symbol, side, price)
            and order.leaves
            and order.has("capacity") == "C"
            and not (order.has("aon") or order.has("stop_price") or order.tif in ("opg", "close"))
            and self.status[root_of(symbol)].session in SESSIONS_OF[order.sessions]
            for id, order in self.interest.items()
            if id not in self.moved
        )

    def _may_leg(self, order):
        legs = order.legs
        if getattr(order.request, "post_only", True) or len(legs) > self.max_legging_legs:
            return False
        if len(set(roots_in(order.new.symbol))) > 1:
            return False
        rights = {parse_symbol(symbol).put for symbol in legs}
        allowed = len(legs) == 2 and (len(rights) == 2 or order.new.capacity == "C")
        return not self.restricted or allowed or min(legs.values()) < 0

    def _on_auction_started(self, auction):
        self.auctions[auction.auction_id] = auction
        order = self.packages[auction.order_id]
        assert auction.qty <= order.most_shown and self._in_session(order), auction
        self.cases["dac: waited"] += order.is_flex and auction.ts > order.new.ts

    def _on_auction_ended(self, end):
        ends_at = self.auctions.pop(end.auction_id).ends_at
        assert end.ts <= ends_at, f"an auction ran over: {end}"
        outcome = "ended early" if end.ts < ends_at else "traded" if end.qty else "lapsed"
        self.cases[f"{end.kind}: {outcome}"] += 1

    def _on_claim_denied(self, _):
        self.cases["claim denied"] += 1

    def _on_trade_corrected(self, event):
        trade, price = self.standing[event.trade_id]
        assert (event.price, event.qty) == (price, trade.qty), event
        assert event.new_price is None or 0 < event.new_price < MAX_PRICE, event
        assert root_of(event.new_symbol) == root_of(trade.symbol), event
        self.standing[event.trade_id][1] = event.new_price
        day = [
            (each, price)
            for each, price in self.standing.values()
            if price and (each.symbol, each.trade_date) == (trade.symbol, trade.trade_date)
        ]
        prices = [price for each, price in day if each.condition != "v"] or [None]
        assert event.volume == sum(each.qty for each, _ in day), event
        assert (event.open, event.close) == (prices[0], prices[-1]), event
        assert (event.low, event.high) == (min(prices), max(prices)), event
        self.cases[f"corrected: {event.reason}"] += 1

    def _check_at_rest(self):
        super()._check_at_rest()
        self.stale.clear()
        auctioned = {auction.order_id for auction in self.auctions.values()}
        assert all(each.ends_at > self.request.ts for each in self.auctions.values()), "ran over"
        resting = defaultdict(list)
        for id, order in list(self.packages.items()):
            assert not order.owed and not order.cash, f"partly legged, or mispriced: {order}"
            answers = getattr(order.request, "auction_id", None) in self.auctions
            assert not (order.has("aon") and order.filled and order.leaves), f"in part: {order}"
            if not order.leaves:
                del self.packages[id]
            elif id in auctioned or answers:
                continue
            elif order.is_flex:
                self._check_waiting(order)
            else:
                assert order.has("legs") and order.new.tif != "ioc", f"rests: {order}"
                self._check_resting(order)
                resting[order.new.symbol, order.new.side].append(order)
        for top in self.tops.values():
            self._check_shown(top.bid, top.bid_qty, max, resting[top.symbol, "buy"])
            self._check_shown(top.ask, top.ask_qty, min, resting[top.symbol, "sell"])

    def _check_waiting(self, order):
        is_open = self.status[order.request.root].state == "open"
        assert order.has("dac_delta"), f"a FLEX order rests: {order}"
        assert not (is_open and self._in_session(order)), f"it was not auctioned: {order}"

    def _check_shown(self, price, qty, best, orders):
        shown = [order for order in orders if self._is_live(order) and not order.has("aon")]
        assert price == best([order.limit for order in shown], default=None), orders
        at_best = [order for order in shown if order.limit == price]
        least = sum(1 if order.floors else order.leaves for order in at_best)
        assert least <= qty <= sum(order.most_shown for order in at_best), at_best

    def _is_live(self, order):
        return set(order.legs) <= self.opened and self._in_session(order) and order.new.tif != "opg"

    def _check_resting(self, order):
        legs = order.legs
        if not self._is_live(order):
            return
        assert order.limit is not None, f"a market order rests: {order}"
        tops = {symbol: self._best(symbol, OTHER[order.side_in(symbol)]) for symbol in legs}
        units = order.leaves if order.has("aon") else 1
        if order.has("aon") and (order.has("mtp") or self.volume_limit):
            return  # its own firm's order, or a trip half way, may be what holds it back
        if self._may_leg(order) and all(tops[leg][1] >= units * abs(legs[leg]) for leg in legs):
            net = sum(ratio * tops[leg][0] for leg, ratio in legs.items())
            marketable = not _is_worse(order.new.side, net, order.limit) and abs(net) < MAX_PRICE
            assert not marketable, f"it could leg at {net}: {order}"
            self.cases["rests short of the legs"] += 1
