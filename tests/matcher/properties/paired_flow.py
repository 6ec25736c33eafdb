"""The wild flow, with paired orders, responses, complex orders and recorded quotes mixed in.

A response must name a running auction, and a stop must fit the market, so this flow plays its
records through an exchange of its own and looks at that.
"""

from copy import copy
from datetime import time, timedelta

from curbside.matcher.auctions.steps import steps_in
from curbside.rulebook.config import make_rulebook
from curbside.tools.replay.lockstep import Lockstep
from curbside_schemas import inputs
from curbside_schemas.inputs.auctions import FlexTerms
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.times import at_eastern
from tests.matcher.properties.flow import FIRMS, Flow
from tests.matcher.properties.harness import Stream
from tests.matcher.properties.wild import DAYS, UNDERLYINGS, Wild

EVERY_AUCTION = ["aim", "complex_aim", "flex_aim", "sam", "complex_sam", "flex_sam"]
# In GTH, RTH and Curb, and just before the expiry and the RTH close.
STARTS = [time(4), time(10), time(10), time(15, 59, 40), time(16, 14, 40), time(16, 20)]
SWITCHES = (
    *("paired_betters_own_side", "paired_inside_synthetic", "paired_within_start_nbbo"),
    *("paired_size_cap", "aim_rounds_up", "aim_priority_orders"),
)


def paired_stream(seed, length=150):
    flow = Paired(seed, DAYS[seed % len(DAYS)])
    return Stream(flow.settings, flow.starts, flow.records(length))


class Paired(Wild):
    def __init__(self, seed, day):
        super().__init__(seed, day)
        self.starts = self.now = at_eastern(day, self.random.choice(STARTS))
        self.pairs = 0
        self.settings = self.config()
        self.exchange = Lockstep(1, False)
        self.exchange.start(make_rulebook(self.settings | {"units": 1}), self.starts)

    def choose_weights(self):
        pick = self.random.choice
        return super().choose_weights() | {
            self.paired_order: 30,
            self.response: 45,
            self.change_response: 6,
            self.complex_order: pick([0, 10]),
            self.market_quote: pick([0, 10]),
            self.unrelated: 25,
            self.jump: pick([0, 0, 1]),
        }

    def config(self):
        config, pick = super().config(), self.random.choice
        for rules in config["roots"].values():
            rules |= {name: self.chance(0.5) for name in SWITCHES}
            rules |= {"paired_auctions": EVERY_AUCTION, "paired_duration": pick(["1s", "3s"])}
            rules |= {"paired_pennies": True, "complex_tick": "0.01", "aim_max_qty": 0}
            rules |= {"sam_min_qty": 5, "aim_overlaps_from": pick([0, 5])}
        limits = [
            {"counter": "count", "limit": pick([2, 6, 1000]), "underlying": underlying}
            for underlying in sorted({UNDERLYINGS[root] for root in self.roots})
        ]
        config["firms"]["ACME"] = config["firms"]["ACME"] | {"risk": limits}
        return config

    def records(self, count):
        records = []
        while len(records) < count:
            # The wild flow begins by listing its series, and the plain one does not.
            made = Flow.records(self, 1) if records else super().records(0)
            for record in made:
                self.exchange.submit(copy(record))
            records += made
        return records

    @property
    def unit(self):
        return self.exchange.matchers[0].machine.unit

    def legs(self):
        near, far = self.symbols[self.root]
        return [inputs.Leg(near, "buy"), inputs.Leg(far, "sell", self.random.choice([1, 1, 2]))]

    def inside(self, symbol):
        """A price in pennies, within the series' NBBO if it has one."""
        series = self.unit.series.get(symbol)
        if series is None:
            return self.price()
        low = series.nbb or min(self.prices[0], series.nbo or self.prices[0])
        high = series.nbo or max(self.prices[-1], low)
        low, high = sorted([low // CENT, high // CENT])
        return self.random.randint(low, high) * CENT

    def net_price(self, legs):
        bought, sold = legs
        return self.inside(bought.symbol) - sold.ratio * self.inside(sold.symbol)

    def paired_order(self):
        pick = self.random.choice
        self.pairs += 1
        qty, kind = pick([5, 10, 20, 33, 60, self.qty()]), pick(["aim", "aim", "sam"])
        sizes = pick([[qty], [qty], [qty // 2, qty - qty // 2]])
        contras = [
            inputs.Contra(pick(FIRMS), f"c{self.pairs}.{n}", size, pick("BBFC"))
            for n, size in enumerate(sizes)
        ]
        order = inputs.PairedOrder(
            ts=self.now,
            firm=pick(FIRMS),
            id=f"p{self.pairs}",
            kind=kind,
            side=pick(["buy", "sell"]),
            qty=qty,
            price=0,
            contras=contras,
            capacity=pick("BC"),
            sessions=self.sessions(),
        )
        self.choose_market(order)
        if kind == "aim":
            self.choose_terms(order)
        self.sent.append(inputs.NewOrder(0, order.firm, order.id, "-", "buy", qty))
        return order

    def choose_market(self, order):
        market = self.random.choice(["simple", "simple", "simple", "complex", "complex", "flex"])
        if market == "simple":
            order.symbol, order.price = self.symbol, self.inside(self.symbol)
        elif market == "complex":
            order.legs = self.legs()
            order.price = self.net_price(order.legs)
        else:
            expiry = parse_symbol(self.symbols[self.root][1]).expiry
            expiry -= timedelta(expiry.weekday())
            order.flex = FlexTerms(self.root, expiry, "call", strike=100 * DOLLAR)
            order.price = self.price()

    def choose_terms(self, order):
        terms = self.random.choice(["one price", "auto-match", "limit", "last priority"])
        order.auto_match, order.last_priority = terms == "auto-match", terms == "last priority"
        if terms == "limit":
            order.auto_match_limit = order.price + (-2 if order.side == "buy" else 2) * CENT

    def improved(self, auction):
        """Mostly the stop or a little better, and sometimes worse, or far through the market."""
        agency = auction.order
        step = CENT if auction.flex else steps_in(agency.instrument).at(abs(agency.limit))
        by = self.random.choice([-1, 0, 0, 0, 1, 1, 2, 3, 40]) * step
        return agency.limit - by if agency.buy else agency.limit + by

    def response(self):
        pick = self.random.choice
        running = [each for each in self.unit.auctions.values() if each.ends > self.now]
        if not running:
            return self.paired_order()
        auction, firm, id = pick(running), pick(FIRMS), self.id()
        self.sent.append(inputs.NewOrder(0, firm, id, "-", "buy", 10))
        price = self.improved(auction)
        return inputs.AuctionResponse(
            self.now, firm, id, auction.id, self.qty(), price, pick("MMC")
        )

    def change_response(self):
        live = [r for each in self.unit.auctions.values() for r in each.responses if r.leaves]
        if not live:
            return self.response()
        response = self.random.choice(live)
        firm, id = response.firm.name, response.id
        if self.chance(0.3):
            return inputs.Cancel(self.now, firm, id)
        return inputs.Replace(self.now, firm, id, self.qty(), self.improved(response.auction))

    def unrelated(self):
        """Interest near a running auction's stop, on either side: it joins, or ends it early."""
        running = [each for each in self.unit.auctions.values() if each.watched]
        if not running:
            return self.paired_order()
        auction = self.random.choice(running)
        price, series = self.improved(auction), auction.watched[0]
        if len(auction.watched) > 1:
            order = self.complex_order()
            order.price = price + self.random.choice([-2, 0, 2]) * CENT
            return order
        if self.chance(0.25):
            bid, ask = (price - 5 * CENT, price) if auction.order.buy else (price, price + 5 * CENT)
            return inputs.MarketQuote(self.now, series.symbol, bid, 7, ask, 7)
        order = self.order()
        order.symbol, order.price = series.symbol, series.root.ticks.ceiling(price)
        return order

    def complex_order(self):
        pick, legs, id = self.random.choice, self.legs(), self.id()
        firm, side = pick(FIRMS), pick(["buy", "sell"])
        order = inputs.ComplexOrder(self.now, firm, id, legs, side, self.qty())
        order.price, order.capacity = self.net_price(legs), pick("BC")
        order.sessions, order.coa = self.sessions(), pick([False, False, None])
        order.max_floor = pick([0, 0, 2])
        self.sent.append(inputs.NewOrder(0, firm, id, "-", "buy", order.qty))
        return order

    def market_quote(self):
        quote = inputs.MarketQuote(self.now, self.symbol, *self.two_sides(0.05))
        quote.partial = self.chance(0.2)
        return quote
