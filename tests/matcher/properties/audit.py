"""Follows a run from the outside, by its inputs and events alone, and asserts the invariants."""

import re
from collections import Counter
from dataclasses import dataclass

from curbside_schemas import events, inputs
from curbside_schemas.osi import parse_symbol, root_of
from tests.matcher.properties.wild import BRACED_SYMBOL

SESSIONS_OF = {"rth": {"rth"}, "rth_curb": {"rth", "curb"}, "all": {"gth", "rth", "curb"}}
MAX_PRICE = 10**15


@dataclass
class Interest:
    """An order, or one side of a quote."""

    symbol: str
    side: str
    limit: int | None
    leaves: int
    sessions: str
    tif: str = "day"
    request: inputs.NewOrder | None = None
    filled: int = 0

    def has(self, instruction):
        return getattr(self.request, instruction, None)


class Audit:
    def __init__(self):
        self.interest = {}  # orders by order_id, quotes by firm, symbol and side
        self.status = {}
        self.opened = set()
        self.away = {}
        self.bbo = {}
        self.seq = Counter()
        self.now = 0
        self.request = None

    def step(self, request, produced):
        """The clock's events come first, and then those that the request caused."""
        caused = [at for at, event in enumerate(produced) if event.cause]
        first = caused[0] if caused else len(produced)
        for event in produced[:first]:
            self._event(event)
        self.request = request
        if isinstance(request, inputs.AwayQuote):
            bid, ask = _firm(request.bid, request.bid_qty), _firm(request.ask, request.ask_qty)
            self.away[parse_symbol(request.symbol).symbol] = bid, ask
        for event in produced[first:]:
            self._event(event)
        self._check_at_rest()

    def _event(self, event):
        self.seq[event.unit] += 1
        assert event.seq == self.seq[event.unit], f"a gap in seq: {event}"
        assert event.ts >= self.now, f"time went backwards: {event}"
        self.now = event.ts
        if isinstance(event, events.Rejected | events.Cancelled | events.Restated):
            assert re.fullmatch(r"[a-z_]+", event.reason), event
            echoed = event.text.replace(BRACED_SYMBOL, "SYMBOL")
            assert re.fullmatch(r"[^{}]+ [^{}]+\.", echoed) and "None" not in echoed, event
        if check := getattr(self, f"_on_{event.__struct_config__.tag}", None):
            check(event)

    def _on_status(self, status):
        self.status[status.root] = status
        if (status.state, status.session) != ("open", "curb"):
            self.opened = {symbol for symbol in self.opened if root_of(symbol) != status.root}

    def _on_opened(self, opened):
        assert self.status[root_of(opened.symbol)].state == "open", opened
        self.opened.add(opened.symbol)

    def _on_accepted(self, new):
        assert new.order_id not in self.interest, new
        assert self.status[root_of(new.symbol)].state != "closed", new
        request = self.request if isinstance(self.request, inputs.NewOrder) else None
        self.interest[new.order_id] = Interest(
            new.symbol, new.side, new.price, new.qty, new.sessions, new.tif, request
        )

    def _on_quoted(self, quote):
        sides = [("buy", quote.bid, quote.bid_qty), ("sell", quote.ask, quote.ask_qty)]
        for side, price, qty in sides:
            interest = Interest(quote.symbol, side, price, qty, quote.sessions)
            self.interest[quote.firm, quote.symbol, side] = interest

    def _on_replaced(self, replaced):
        order = self.interest[replaced.order_id]
        assert order.leaves and replaced.leaves == replaced.qty - order.filled > 0, replaced
        order.leaves, order.limit = replaced.leaves, replaced.price

    def _reduce(self, event, firm, id, order_id, side, leaves):
        order = self.interest[(firm, event.symbol, side) if id is None else order_id]
        assert (order.symbol, order.side) == (event.symbol, side), event
        assert event.qty > 0 and order.leaves - event.qty == leaves >= 0, f"contracts lost: {event}"
        order.leaves = leaves
        return order

    def _on_cancelled(self, event):
        order = self._reduce(event, event.firm, event.id, event.order_id, event.side, event.leaves)
        if order.has("aon") or order.tif == "fok":
            assert not order.filled, f"an AON or FOK order filled in part: {event}"
        elif order.tif == "ioc" and order.filled and not order.leaves:
            assert order.filled >= order.request.min_qty, f"below its minimum: {event}"

    def _on_trade(self, trade):
        status = self.status[root_of(trade.symbol)]
        assert status.state == "open" and trade.symbol in self.opened, f"not open: {trade}"
        assert (trade.session, trade.trade_date) == (status.session, status.trade_date), trade
        assert (trade.condition == "v") == (trade.session == "curb"), trade
        assert 0 < trade.price < MAX_PRICE, trade
        orders = {}
        for side in ("buy", "sell"):
            fields = [getattr(trade, f"{side}_{name}") for name in ("firm", "id", "order_id")]
            order = orders[side] = self._reduce(
                trade, *fields, side, getattr(trade, f"{side}_leaves")
            )
            order.filled += trade.qty
            assert not _is_worse(side, trade.price, order.limit), f"beyond its limit: {trade}"
            assert trade.session in SESSIONS_OF[order.sessions], f"wrong session: {trade}"
            assert trade.ts < (order.has("expire_at") or trade.ts + 1), f"expired: {trade}"
        if trade.aggressor:
            taker, (maker,) = orders.pop(trade.aggressor), orders.values()
            assert not taker.has("post_only"), f"Post Only took liquidity: {trade}"
            # An ISO takes through an away quote only as it arrives.
            if not (taker.has("iso") and taker.request is self.request and trade.cause):
                self._check_away(trade, taker.side)
            if not maker.has("iso"):
                self._check_away(trade, maker.side)

    def _check_away(self, trade, side):
        bid, ask = self.away.get(trade.symbol, (None, None))
        away = ask if side == "buy" else bid
        assert not _is_worse(side, trade.price, away), f"a trade-through: {trade}"

    def _on_bbo(self, bbo):
        assert not (bbo.bid and bbo.ask and bbo.bid >= bbo.ask), f"locked or crossed: {bbo}"
        assert (bbo.bid is None, bbo.ask is None) == (not bbo.bid_qty, not bbo.ask_qty), bbo
        assert all(0 < price < MAX_PRICE for price in (bbo.bid, bbo.ask) if price is not None), bbo
        self.bbo[bbo.symbol] = bbo

    def _check_at_rest(self):
        live = [order for order in self.interest.values() if order.leaves]
        for order in live:
            assert order.tif not in ("ioc", "fok"), f"an immediate order rests: {order}"
            assert not (order.has("aon") and order.filled), f"an AON filled in part: {order}"
        for symbol, bbo in self.bbo.items():
            for side, price, qty in (("buy", bbo.bid, bbo.bid_qty), ("sell", bbo.ask, bbo.ask_qty)):
                assert qty <= self._could_show(live, symbol, side, price), f"not backed: {bbo}"

    def _could_show(self, live, symbol, side, price):
        if price is None or symbol not in self.opened:
            return 0
        return sum(
            order.leaves
            for order in live
            if (order.symbol, order.side) == (symbol, side)
            and self.status[root_of(symbol)].session in SESSIONS_OF[order.sessions]
            and not (order.has("aon") or _is_worse(side, price, order.limit))
        )


def _firm(price, qty):
    return price if qty > 0 and 0 < price < MAX_PRICE else None


def _is_worse(side, price, bound):
    return bound is not None and (price > bound if side == "buy" else price < bound)
