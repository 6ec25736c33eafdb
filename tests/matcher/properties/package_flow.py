"""Flow that mixes complex orders, FLEX, responses, claims and rulings into the wild flow."""

from collections import defaultdict
from copy import copy
from datetime import date, time, timedelta
from typing import NamedTuple

from msgspec import structs

from curbside_schemas import events, inputs
from curbside_schemas.osi import root_of
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.times import SECOND, at_eastern
from curbside_schemas.values import SESSIONS
from tests.matcher.properties.flow import FIRMS
from tests.matcher.properties.harness import Stream, drain, start
from tests.matcher.properties.wild import ABSURD_PRICES, DAYS, Wild

RATIOS = [(1, -1), (1, -1), (1, 1), (1, -2), (2, -3), (1, -2, 1), (1, 1, 1), (1, -1, -1, 1)]
COMBO = (1, -1, -5)  # of the first three series
NO_SUCH_ID = 10**15
SWITCHES = [*[[]] * 6, ["complex"], ["reserve", "gtc"], ["aon", "mtp", "market"], ["flex"], ["dac"]]


def package_stream(seed, length=200):
    flow = PackageFlow(seed, DAYS[seed % len(DAYS)])
    return Stream(flow.config(), flow.starts, flow.records(length))


def crowded_stream(seed, length=120):
    flow = CrowdedFlow(seed, DAYS[0])
    return Stream(flow.config(), flow.starts, flow.records(length))


def roots_in(symbol):
    return [root_of(leg.rpartition("*")[2]) for leg in symbol.split(",")]


class Reply(NamedTuple):
    """A record about a recent auction or trade in a root, whose id only the run can tell."""

    ts: int
    record: object
    root: str
    back: int
    flag: bool


class Player:
    """Submits a stream's records, filling in each `Reply` from the events so far."""

    def __init__(self, stream, units=1, publishes=False):
        self.exchange = start(stream, units, publishes)
        self.events = []
        self.auctions, self.trades = defaultdict(list), defaultdict(list)

    def submit(self, record):
        self.exchange.fire_timers(record.ts)
        produced = self._drain()
        record = self._resolve(record) if isinstance(record, Reply) else copy(record)
        self.exchange.submit(record)
        return record, produced + self._drain()

    def _drain(self):
        produced = drain(self.exchange)
        self.events += produced
        for event in produced:
            if isinstance(event, events.AuctionStarted):
                self.auctions[roots_in(event.symbol)[0]].append(event)
            elif isinstance(event, events.Trade):
                self.trades[root_of(event.symbol)].append(event)
        return produced

    def _resolve(self, reply):
        record = copy(reply.record)
        answers = isinstance(record, inputs.AuctionResponse)
        recent = (self.auctions if answers else self.trades)[reply.root][-1 - reply.back :]
        if recent and answers:
            record.auction_id, record.price = (
                recent[0].auction_id,
                record.price + (recent[0].price or 0),
            )
        elif recent:
            record.trade_id = recent[0].trade_id
            if isinstance(record, inputs.ErrorClaim):
                record.firm = recent[0].buy_firm if reply.flag else recent[0].sell_firm
        return record


class PackageFlow(Wild):
    def __init__(self, seed, day):
        super().__init__(seed, day)
        random = self.random
        self.roots = random.choice([["SPXW"], ["XSP"], ["SPY"], ["SPXW", "SPX"], ["VIX", "XSP"]])
        self.expiry = day + timedelta(91)
        near = day + timedelta(random.choice([0, 1, *[90] * 8]))
        series = [f"{self.expiry:%y%m%d}{each}000" for each in ("C00100", "P00100", "C00110")]
        series.append(f"{near:%y%m%d}C00100000")
        self.symbols = {root: [root + each for each in series] for root in self.roots}
        self.strategies = {root: [self.strategy(root) for _ in range(3)] for root in self.roots}
        self.root, self.halted = self.roots[0], False
        self.switch_series()

    def choose_weights(self):
        pick = self.random.choice
        return super().choose_weights() | {
            self.order: pick([8, 25]),
            self.switch_series: 15,
            self.quote: pick([8, 20]),
            self.away_quote: pick([0, 0, 5]),
            self.cross: 0,
            self.bulk_quote: 1,
            self.replace: 8,
            self.complex_order: 50,
            self.flex_order: pick([4, 12]),
            self.response: 20,
            self.claim: 5,
            self.ruling: 5,
            self.index_close: 3,
            self.switch_features: pick([0, 0, 2]),
        }

    def config(self):
        config, pick = super().config(), self.random.choice
        config["defaults"]["coa_duration"] = pick(["0s", "100ms", "2s", "2s"])
        config["defaults"]["max_legging_legs"] = pick([0, 2, 4, 4, 4])
        config["defaults"]["legging_restrictions"] = self.chance(0.5)
        config["defaults"]["debit_credit_check"] = self.chance(0.3)
        for root in config["roots"].values():
            for session, switches in self.switches().items():
                root[session] = root.get(session, {}) | switches
        if "ACME" in self.firms and self.chance(0.5):
            limit = {"counter": "volume", "limit": pick([8, 25]), "underlying": "*"}
            config["firms"]["ACME"] = config["firms"]["ACME"] | {"risk": [limit]}
        # The flow's prices are close together, so an error must be a small one.
        config["errors"] = {"obvious": "0.05", "obvious_adjustment": "0.01", "catastrophic": "0.05"}
        return config

    def rules(self, count):
        """`switches` alone says what is disabled, in a form that the audit can follow."""
        return {name: value for name, value in super().rules(count).items() if name != "disabled"}

    def switches(self):
        return {session: {"disabled": self.random.choice(SWITCHES)} for session in SESSIONS}

    def switch_features(self):
        return inputs.RuleChange(self.now, {"roots": {self.root: self.switches()}})

    def switch_series(self):
        if not self.halted:
            self.root = self.random.choice(self.roots)
        self.symbol = self.random.choice(self.symbols[self.root])
        return self.order()

    def strategy(self, root):
        if self.chance(0.15):
            return list(zip(COMBO, self.symbols[root], strict=False))
        ratios = self.random.choice(RATIOS)
        mixed = "SPX" in self.roots and self.chance(0.4)
        symbols = self.symbols["SPX"] + self.symbols["SPXW"] if mixed else self.symbols[root]
        return list(zip(ratios, self.random.sample(symbols, len(ratios)), strict=True))

    def complex_order(self):
        pick = self.random.choice
        scale, strategy = pick([1, 1, 1, -1, -1, 2]), pick(self.strategies[self.root])
        typed = [(ratio * scale, symbol) for ratio, symbol in strategy]
        if self.chance(self.absurdity):
            typed = [(pick([1, -1]) * (999_999 - n), each[1]) for n, each in enumerate(typed)]
        self.random.shuffle(typed)
        legs = [inputs.Leg(symbol, "buy" if n > 0 else "sell", abs(n)) for n, symbol in typed]
        net = sum(ratio * self.random.choice(self.prices) for ratio, _ in typed)
        order = inputs.ComplexOrder(
            self.now, pick(self.firms), self.id(), legs, pick(["buy", "sell"]), self.qty(), net,
            pick("BBCF"), pick([*["day"] * 6, "gtc", "gtc", "gtd", "ioc", "ioc", "fok", "opg"]),
            self.sessions(), coa=pick([None, None, True, False]), post_only=self.chance(0.05),
        )  # fmt: skip
        if self.chance(self.absurdity):
            order.qty, order.price = 1, pick([1, -1]) * pick(ABSURD_PRICES)
        elif self.chance(0.06):
            order.price, order.sessions = None, "rth"
        if order.tif == "gtd":
            order.expire_at = self.now + pick([1, 2, 10, 3600]) * SECOND
        if self.marked("mtp"):
            order.mtp = pick(["mcn", "mco", "mcb", "mcs", "mdc"])
        if self.chance(0.1 + self.odds["reserve"]):
            order.max_floor, order.replenish_range = pick([(1, 0), (2, 0), (3, 2)])
        elif self.in_rth() and self.chance(0.1 + self.odds["aon"]):
            order.aon, order.sessions = True, "rth"
        order.routable = self.chance(0.1)
        sent = inputs.NewOrder(0, order.firm, order.id, "-", "buy", order.qty, order.price)
        self.sent.append(structs.replace(sent, max_floor=order.max_floor))
        return order

    def flex_order(self):
        pick = self.random.choice
        order = inputs.FlexOrder(
            self.now, pick(self.firms), self.id(), self.root, self.expiry, "call",
            pick(["buy", "sell"]), self.qty(), self.price(), 100 * DOLLAR,
            capacity=pick("BC"), sessions=self.sessions(), auction_seconds=pick([3, 3, 10]),
        )  # fmt: skip
        if self.chance(0.3):
            order.sessions, order.dac_delta = "rth", DOLLAR // 2
            order.dac_reference = self.price() if self.chance(0.7) else None
        elif self.chance(0.15):
            order.settlement, order.strike, order.strike_percent = "cliquet", None, 100 * DOLLAR
        elif self.in_rth() and self.chance(0.4):
            order.sessions, order.strike, order.strike_percent = "rth", None, 100 * DOLLAR
        if self.chance(0.4):
            self.add_flex_legs(order)
        if self.chance(self.absurdity):
            order = structs.replace(order, expiry=pick([date.min, date.max, self.expiry]))
            setattr(
                order, pick(["strike", "dac_delta", "auction_seconds"]), pick(ABSURD_PRICES[:7])
            )
        self.sent.append(inputs.NewOrder(0, order.firm, order.id, "-", "buy", order.qty))
        return order

    def add_flex_legs(self, order):
        scale, order.legs, order.price = self.random.choice([1, 1, -1, 2]), [], 0
        for index, ratio in enumerate(self.random.choice(RATIOS)):
            side = "buy" if ratio * scale > 0 else "sell"
            leg = inputs.FlexLeg(side, self.random.choice(self.prices), abs(ratio * scale))
            setattr(leg, "strike" if order.strike else "strike_percent", (100 + index) * DOLLAR)
            order.legs.append(leg)
            order.price += ratio * scale * leg.price
        self.random.shuffle(order.legs)

    def reply(self, record, backs):
        return Reply(self.now, record, self.root, self.random.choice(backs), self.chance(0.5))

    def response(self):
        pick = self.random.choice
        change = pick(ABSURD_PRICES) if self.chance(self.absurdity) else pick([-5, 0, 0, 5]) * CENT
        response = inputs.AuctionResponse(
            self.now, pick(FIRMS), self.id(), NO_SUCH_ID, self.qty(), change, pick("MMC")
        )
        self.sent.append(inputs.NewOrder(0, response.firm, response.id, "-", "buy", response.qty))
        return self.reply(response, [0, 0, 0, 1])

    def claim(self):
        kind = self.random.choice(["obvious", "catastrophic"])
        return self.reply(inputs.ErrorClaim(self.now, FIRMS[0], NO_SUCH_ID, kind), [0, 0, 1, 5])

    def ruling(self):
        action = self.random.choice(["apply", "apply", "apply", "bust", "adjust", "stand"])
        ruling = inputs.ErrorRuling(self.now, NO_SUCH_ID, "Desk", action)
        ruling.price = self.price() if action == "adjust" else None
        ruling.theoretical_price = self.price() if self.chance(0.6) else None
        return self.reply(ruling, [0, 0, 1, 5])

    def index_close(self):
        value = self.price() if self.chance(self.absurdity) else 100 * DOLLAR
        return inputs.IndexClose(self.now, self.root.removesuffix("W"), value)


class CrowdedFlow(PackageFlow):
    """One strategy in RTH, so that reserve orders, AON orders and a risk limit all meet."""

    def __init__(self, seed, day):
        super().__init__(seed, day)
        self.starts = self.now = at_eastern(day, time(10))
        self.absurdity, self.firms = 0, FIRMS
        self.odds |= {"aon": 0.5, "reserve": 0.2, "mtp": self.random.choice([0, 0.3])}
        self.roots = self.roots[:1]
        self.root = self.roots[0]
        self.symbols = {self.root: self.symbols[self.root][:2]}
        ratios = self.random.choice([(1, -1), (1, -1), (1, -2)])
        self.strategies = {self.root: [list(zip(ratios, self.symbols[self.root], strict=True))]}
        self.switch_series()

    def choose_weights(self):
        return {
            self.switch_series: 15,
            self.quote: 5,
            self.complex_order: 50,
            self.response: 8,
            self.replace: 8,
            self.cancel: 3,
            self.risk_reset: 3,
            self.halt: self.random.choice([0, 1]),
            self.jump: 0,
        }

    def config(self):
        config = super().config()
        config["defaults"] |= {"max_legging_legs": 4, "debit_credit_check": False}
        limit = {"counter": "volume", "limit": self.random.choice([8, 25]), "underlying": "*"}
        config["firms"]["ACME"] = config["firms"]["ACME"] | {"risk": [limit]}
        return config

    def switches(self):
        return {}

    def risk_reset(self):
        return inputs.RiskReset(self.now, "ACME")
