"""Extends the audit to complex orders, FLEX, auctions and corrections, still from the outside."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from curbside_schemas import events
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.prices import CENT
from tests.matcher.properties.audit import MAX_PRICE, SESSIONS_OF, Audit, _is_worse
from tests.matcher.properties.package_flow import roots_in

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

    @cached_property
    def legs(self):
        pairs = [leg.split("*") for leg in self.new.symbol.split(",") if "*" in leg]
        return {parse_symbol(symbol).symbol: int(ratio) for ratio, symbol in pairs}

    def side_in(self, symbol):
        return self.new.side if self.legs[symbol] > 0 else OTHER[self.new.side]


class PackageAudit(Audit):
    def __init__(self, defaults):
        super().__init__()
        self.max_legging_legs = defaults["max_legging_legs"]
        self.restricted = defaults["legging_restrictions"]
        self.packages, self.auctions, self.standing = {}, {}, {}
        self.moved = set()  # simple orders that may not be ranked at their limit
        self.stale = set()  # series that have been legged since their quote was published
        self.prices = defaultdict(dict)  # of the legs printed so far, by buyer and seller
        self.cases = Counter()

    def _on_accepted(self, new):
        if parse_symbol(new.symbol):
            super()._on_accepted(new)
        else:
            self.packages[new.order_id] = CustomInstrument(
                new, self.request, new.price, new.qty, Counter()
            )

    def _on_replaced(self, event):
        order = self.packages.get(event.order_id)
        if order is None:
            super()._on_replaced(event)
        else:
            order.leaves, order.limit = event.leaves, event.price
            self.cases["complex replace"] += 1

    def _on_restated(self, event):
        if event.reason != "replenished":
            self.moved.add(event.order_id)

    def _on_cancelled(self, event):
        if event.order_id in self.packages:
            order = self.packages[event.order_id]
            assert order.new.tif != "fok" or event.qty == order.new.qty, f"filled in part: {event}"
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
        assert self._in_session(order), f"wrong session: {event}"
        assert event.ts < (getattr(order.request, "expire_at", None) or event.ts + 1), event

    def _in_session(self, order):
        sessions = [self.status[root].session for root in roots_in(order.new.symbol)]
        return set(sessions) <= SESSIONS_OF[order.new.sessions]

    def _on_complex_fill(self, fill):
        order = self.packages[fill.order_id]
        assert not order.owed and not order.cash, f"partly legged: {order}"
        self._fill(order, fill, fill.leaves)
        order.owed = Counter({leg: abs(ratio) * fill.qty for leg, ratio in order.legs.items()})
        order.cash = fill.price * fill.qty
        self.cases["credit" if fill.price < 0 else "debit" if fill.price else "even"] += 1
        self.cases[f"fill: {len(order.legs)} legs"] += 1
        self.cases["fill: market"] += order.limit is None
        self.cases["fill: response"] += hasattr(order.request, "auction_id")

    def _on_trade(self, trade):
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
            if trade.kind == "flex":
                assert (order.new.symbol, order.new.side) == (trade.symbol, side), trade
                self._fill(order, trade, getattr(trade, f"{side}_leaves"))
            elif order is None:
                self._leg_into(trade, side, orders[OTHER[side]])
            else:
                self._leg(order, trade, side)
        if trade.kind == "complex" and None not in orders.values():
            self._check_leg_price(trade, orders["buy"])

    def _leg(self, order, trade, side):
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
        for id, order in list(self.packages.items()):
            assert not order.owed and not order.cash, f"partly legged, or mispriced: {order}"
            answers = getattr(order.request, "auction_id", None) in self.auctions
            if not order.leaves:
                del self.packages[id]
            elif id not in auctioned and not answers:
                assert hasattr(order.request, "legs") and order.new.tif != "ioc", f"rests: {order}"
                self._check_resting(order)

    def _check_resting(self, order):
        legs = order.legs
        if not (set(legs) <= self.opened and self._in_session(order)) or order.new.tif == "opg":
            return
        assert order.limit is not None, f"a market order rests: {order}"
        tops = {symbol: self._best(symbol, OTHER[order.side_in(symbol)]) for symbol in legs}
        if self._may_leg(order) and all(tops[leg][1] >= abs(legs[leg]) for leg in legs):
            net = sum(ratio * tops[leg][0] for leg, ratio in legs.items())
            marketable = not _is_worse(order.new.side, net, order.limit) and abs(net) < MAX_PRICE
            assert not marketable, f"it could leg at {net}: {order}"
            self.cases["rests short of the legs"] += 1
