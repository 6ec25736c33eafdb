"""Order flow in one series, on a few ticks, so that most orders meet others.

Each stream stresses its own few instructions. An even mix would seldom pile up the same ones.
"""

from datetime import time, timedelta
from random import Random

from curbside_schemas import inputs
from curbside_schemas.prices import CENT
from curbside_schemas.times import MINUTE, SECOND, at_eastern, to_eastern
from tests.matcher.reference.model import TICKS

FIRMS = ("ACME", "BOLT", "MM1", "MM2", "MM3")
MAKERS = FIRMS[2:]
DESK = {"officials": ["First", "Second"], "officer": "Senior"}
# The bounds of the sessions and entry windows, and when on-close orders wake.
LANDMARKS = [
    time.fromisoformat(clock)
    for clock in ("09:15", "09:30:30", "16:12", "16:15", "17:00", "17:15", "20:00", "20:15")
]
INSTRUCTIONS = (
    *("market", "tif", "stop", "reserve", "min_qty", "preferred", "single"),
    *("aon", "post_only", "cancel_back", "iso", "invalid"),
)


class Flow:
    root = "SPXW"
    symbol = "SPXW231215C04500000"
    landmarks = LANDMARKS

    def __init__(self, seed, day):
        self.random = random = Random(seed)
        near = at_eastern(day, random.choice([*[time(10)] * 3, time(9), *LANDMARKS]))
        self.starts = self.now = near - random.choice([0, 5 * SECOND, MINUTE])
        self.odds = {name: random.choice([0, 0.05, 0.1, 0.35]) for name in INSTRUCTIONS}
        self.odds["mtp"] = random.choice([0, 0.3, 0.9])  # it takes two marked orders
        # Around 3.00 the tick changes, and near zero there is no room to adjust a bid.
        lowest = random.choice([0, TICKS.index(280 * CENT), TICKS.index(280 * CENT)])
        self.prices = TICKS[lowest : lowest + random.choice([3, 5, 8])]
        self.firms = random.sample(FIRMS, random.choice([2, 5]))
        self.weights = self.choose_weights()
        self.sent = []
        self.quotes = {}
        self.halted = False

    def choose_weights(self):
        pick = self.random.choice
        return {
            self.order: 50,
            self.cancel: 4,
            self.replace: pick([3, 15]),
            self.quote: pick([4, 12, 30]),
            self.away_quote: pick([0, 5, 15]),
            self.away_trade: 2,
            self.halt: pick([0, 1, 3]),
            self.force_open: pick([1, 8]),
            self.index_value: 1,
            self.jump: pick([0, 1, 4]),
        }

    def records(self, count):
        records = []
        for _ in range(count):
            self.now += self.random.choice([0, 0, SECOND // 4, SECOND])
            (make,) = self.random.choices(list(self.weights), list(self.weights.values()))
            # Neither a halt nor a closed exchange should take up most of a stream.
            if self.halted and self.chance(0.12):
                make = self.halt
            elif 17 <= to_eastern(self.now).hour < 20 and self.chance(0.3):
                make = self.jump
            records.append(make())
        return records

    def chance(self, odds):
        return self.random.random() < odds

    def marked(self, instruction):
        return self.chance(self.odds[instruction])

    def price(self):
        off_tick = self.marked("invalid") and self.chance(0.1)
        return self.random.choice(self.prices) + off_tick * CENT

    def qty(self):
        if self.marked("invalid") and self.chance(0.1):
            return self.random.choice([-1, 1_000_000])
        return self.random.choice([1, 2, 3, 5, 5, 7, 10, 10, 20, 33])

    def in_rth(self):
        return time(9, 15) <= to_eastern(self.now).time() < time(16, 15)

    def sessions(self):
        weights = [3, 1, 3] if self.in_rth() else [1, 1, 12]
        return self.random.choices(["rth", "rth_curb", "all"], weights)[0]

    def id(self):
        reused = self.sent and self.marked("invalid") and self.chance(0.2)
        return self.random.choice(self.sent).id if reused else f"o{len(self.sent)}"

    def order(self):
        pick = self.random.choice
        order = inputs.NewOrder(
            self.now, pick(self.firms), self.id(), self.symbol, pick(["buy", "sell"]), self.qty(),
            None if self.marked("market") else self.price(), pick("BBCCMF"),
            pick(["day", "day", "gtc"]), self.sessions(),
        )  # fmt: skip
        self.add_instructions(order)
        if self.chance(0.95):  # the rest may ask for what the rules forbid
            if order.price is None or order.aon or order.stop_price or order.tif == "close":
                order.sessions = "rth"
            if order.price is None or order.aon:
                order.max_floor, order.post_only = 0, False
            if order.sessions != "rth" and not self.in_rth():
                order.iso = False
        self.sent.append(order)
        return order

    def add_instructions(self, order):
        pick = self.random.choice
        if self.marked("tif"):
            order.tif = pick(["gtd", "ioc", "fok", "opg", "close"])
        elif self.marked("min_qty"):
            order.tif, order.min_qty = pick(["ioc", "ioc", "day"]), pick([1, 2, 5, 10])
        elif self.marked("stop"):
            order.stop_price = self.price()
        if order.tif == "gtd":
            order.expire_at = self.now + pick([0, 1, 2, 10, 3600]) * SECOND
        if self.marked("reserve"):
            order.max_floor = pick([1, 2, 5])
        if self.marked("mtp"):
            order.mtp = pick(["mcn", "mco", "mcb", "mcs", "mdc", "mdc"])
        if self.marked("preferred"):
            order.preferred = pick(MAKERS)
        if self.marked("single"):
            order.price_adjust = "single"
        for flag in ("aon", "post_only", "cancel_back", "iso"):
            setattr(order, flag, self.marked(flag))

    def cancel(self):
        if not self.sent:
            return self.order()
        order = self.random.choice(self.sent[-15:])
        return inputs.Cancel(self.now, order.firm, order.id)

    def replace(self):
        if not self.sent:
            return self.order()
        pick = self.random.choice
        order = pick(self.sent[-8:])
        request = inputs.Replace(self.now, order.firm, order.id)
        request.qty = pick([None, order.qty - 1, order.qty // 2, self.qty()])
        request.price = pick([None, order.price, self.price()])
        if self.chance(0.5 if order.max_floor else 0.02):
            request.max_floor = pick([1, 3, 8])
        if self.chance(0.5 if order.stop_price else 0.02):
            request.stop_price = self.price()
        if self.chance(0.2):
            request.new_id = self.id()
            self.sent.append(inputs.NewOrder(0, order.firm, request.new_id, "-", "buy", order.qty))
        return request

    def two_sides(self, crossed_odds):
        bid, ask = sorted(self.random.sample(self.prices, 2))
        if self.chance(crossed_odds):
            bid, ask = self.random.choice([(ask, bid), (bid, bid)])
        return bid, self.qty() * self.chance(0.9), ask, self.qty() * self.chance(0.9)

    def quote(self):
        firm = self.random.choice(MAKERS)
        quote = inputs.Quote(self.now, firm, self.symbol, *self.two_sides(0.02), self.sessions())
        last = self.quotes.get((firm, self.symbol))
        if last is not None and self.chance(0.3):  # the same prices in another size
            quote.bid, quote.ask, quote.sessions = last.bid, last.ask, last.sessions
        if self.marked("mtp"):
            quote.mtp = self.random.choice(["mcn", "mco", "mcb"])
        quote.post_only, quote.cancel_back = self.marked("post_only"), self.marked("cancel_back")
        self.quotes[firm, self.symbol] = quote
        return quote

    def away_quote(self):
        bid, bid_qty, ask, ask_qty = self.two_sides(0.05)
        ask += self.random.choice([0, 0, 0, 2, 30]) * CENT  # other exchanges have other ticks
        bid -= self.random.choice([0, 0, 0, 2]) * CENT
        return inputs.AwayQuote(self.now, self.symbol, bid, abs(bid_qty), ask, abs(ask_qty))

    def away_trade(self):
        return inputs.AwayTrade(self.now, self.symbol, self.price(), 1, self.chance(0.4))

    def halt(self):
        self.halted = not self.halted
        return (inputs.DeskHalt if self.halted else inputs.DeskResume)(self.now, self.root, **DESK)

    def force_open(self):
        return inputs.ForceOpen(self.now, self.root, **DESK)

    def index_value(self):
        return inputs.IndexValue(self.now, "SPX", 450_000 * CENT)

    def jump(self):
        """Go to the next landmark, or to just before it."""
        today = to_eastern(self.now).date()
        moments = [
            at_eastern(day, clock)
            for day in (today, today + timedelta(1))
            for clock in self.landmarks
        ]
        following = min(ts for ts in moments if ts > self.now)
        self.now = max(self.now, following - self.random.choice([0, 0, 1, 3]) * SECOND)
        return self.order()
