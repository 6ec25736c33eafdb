"""Flow that adds everything else: more roots, crosses, risk controls, rule changes and nonsense."""

from datetime import date, time, timedelta

from curbside_schemas import inputs
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.times import MINUTE, NEVER, to_eastern
from tests.matcher.properties.flow import DESK, FIRMS, LANDMARKS, MAKERS, Flow
from tests.matcher.properties.harness import Stream

UNDERLYINGS = {"SPXW": "SPX", "SPX": "SPX", "VIX": "VIX", "XSP": "XSP", "SPY": "SPY"}
# An ordinary day, the eves of a monthly expiry, Thanksgiving and Good Friday, and before Curb.
DAYS = [date(2023, 9, 12), date(2023, 9, 14), date(2023, 11, 22), date(2024, 3, 28)]
DAYS += [date(2021, 6, 15)]
ABSURD_SIZES = [-(10**15), 0, 999_999, 999_999, 10**15]
ABSURD_PRICES = [-DOLLAR, 0, 1, 5 * CENT, 10**15 - 10 * CENT, 10**15 - CENT, 10**15, 10**18 - 1]
BRACED_SYMBOL = "{junk}"  # a sender's text must never be taken for a template
RULES = {
    "allocation": ["price_time", "pro_rata"],
    "overlays": [[], ["customer"], ["customer", "entitlement", "small_order"]],
    "lmm": [["MM1"], ["MM1", "MM2"]],
    "protections": [True, False],
    "drill_steps": [True, False],
    "drill_through": ["0.05", "0.10", "1000%"],
    "ticks": ["0.01", "0.05", [["0", "0.05"], ["3.00", "0.10"]]],
    "max_composite_width": ["0.10", "1.00", "999999"],
    "opening_collar": ["0", "0.10", "1.00", "999999"],
    "disabled": [[], [], ["aon", "ioc"]],
}


def wild_stream(seed, length=150):
    flow = Wild(seed, DAYS[seed % len(DAYS)])
    return Stream(flow.config(), flow.starts, flow.records(length))


class Wild(Flow):
    landmarks = (*LANDMARKS, time(11, 30), time(16))

    def __init__(self, seed, day):
        super().__init__(seed, day)
        random = self.random
        self.absurdity = random.choice([0, 0, 0.02, 0.2])
        self.roots = random.sample(sorted(UNDERLYINGS), random.choice([1, 2, 3]))
        expiries = [day + timedelta(random.choice([0, 1, 90, 90, 90])), day + timedelta(90)]
        self.symbols = {
            root: [f"{root}{expiries[0]:%y%m%d}C00100000", f"{root}{expiries[1]:%y%m%d}P00004000"]
            for root in self.roots
        }
        self.switch_series()

    def choose_weights(self):
        pick = self.random.choice
        return super().choose_weights() | {
            self.switch_series: 5,
            self.bulk_quote: 4,
            self.cross: pick([1, 6]),
            self.risk_control: pick([0, 3]),
            self.rule_change: pick([0, 0, 1]),
            self.market_signal: pick([0, 2]),
            self.desk_action: pick([0, 0, 2]),
        }

    def config(self):
        # Auction updates fall due all night long, so most streams space them out.
        interval = "5s" if not self.weights[self.jump] else "2h"
        firm = {"gth": True, "disclosure": True, "member": "GROUP"}
        return {
            "seed": self.random.randrange(100),
            "defaults": {"update_interval": interval},
            "roots": {root: self.rules(6) | {"curb": self.rules(1)} for root in self.roots},
            "firms": {"ACME": firm, "BOLT": firm | {"cancel_on_halt": True}},
        }

    def rules(self, count):
        names = self.random.sample(sorted(RULES), count)
        return {name: self.random.choice(RULES[name]) for name in names}

    def records(self, count):
        listings = [
            inputs.ListSeries(self.now, symbol) for each in self.symbols.values() for symbol in each
        ]
        return listings + super().records(count)

    def price(self):
        return self.random.choice(ABSURD_PRICES) if self.chance(self.absurdity) else super().price()

    def qty(self):
        return self.random.choice(ABSURD_SIZES) if self.chance(self.absurdity) else super().qty()

    def sessions(self):
        return "rth" if self.root == "SPY" and self.chance(0.95) else super().sessions()

    def two_sides(self, crossed_odds):
        if self.chance(self.absurdity):
            bid, ask = sorted(self.random.sample(ABSURD_PRICES, 2))
            return bid, self.qty(), ask, self.qty()
        return super().two_sides(crossed_odds)

    def any_symbol(self):
        if self.chance(0.1):
            return self.random.choice([BRACED_SYMBOL, "NOPE231215C00001000", "VIX231399C00001000"])
        return self.random.choice(self.symbols[self.random.choice(self.roots)])

    def add_instructions(self, order):
        super().add_instructions(order)
        pick = self.random.choice
        if order.max_floor > 1 and self.chance(0.6):
            order.replenish_range = order.max_floor - 1
        if order.mtp:
            order.mtp_level, order.mtp_group = (
                pick(["firm", "member"]),
                pick([None, None, "A", "B"]),
            )
        if self.chance(self.absurdity):
            setattr(order, pick(["min_qty", "max_floor", "replenish_range"]), pick(ABSURD_SIZES))
        elif order.expire_at and self.chance(self.absurdity):
            order.expire_at = pick([0, NEVER - 1])
        order.attributable, order.not_held = self.chance(0.05), self.chance(0.005)

    def switch_series(self):
        if not self.halted:
            self.root = self.random.choice(self.roots)
        near, far = self.symbols[self.root]
        expired = parse_symbol(near).expiry < (to_eastern(self.now) + timedelta(hours=7)).date()
        self.symbol = near if self.chance(0.1 if expired else 0.75) else far
        return self.order()

    def bulk_quote(self):
        entries = [inputs.QuoteEntry(self.any_symbol(), *self.two_sides(0.02)) for _ in range(3)]
        firm = self.random.choice([*MAKERS, "ACME"])
        return inputs.BulkQuote(self.now, firm, entries, self.sessions())

    def cross(self):
        pick = self.random.choice
        qty = pick([1000, 1000, 2000, self.qty()])
        legs = [inputs.CrossLeg(self.symbol, pick(["buy", "sell"]), self.price())]
        if self.chance(0.3):
            legs.append(inputs.CrossLeg(self.any_symbol(), "sell", self.price(), pick([1, 2, 0])))
        sizes = pick([[qty], [qty // 2, qty - qty // 2], [qty // 2]])
        contras = [inputs.Contra(pick(FIRMS), f"c{n}", size) for n, size in enumerate(sizes)]
        kind, sessions = pick(["qcc", "compression"]), self.sessions()
        return inputs.Cross(
            self.now, pick(FIRMS), self.id(), kind, qty, legs, contras, "B", sessions
        )

    def risk_control(self):
        pick = self.random.choice
        firm, underlying = pick(FIRMS), pick([None, None, UNDERLYINGS[self.root], "NOPE"])
        mass_cancel = inputs.MassCancel(self.now, firm, underlying, self.chance(0.5))
        reset = inputs.RiskReset(self.now, firm, underlying)
        return pick([mass_cancel, inputs.KillSwitch(self.now, firm, underlying), reset, reset])

    def rule_change(self):
        hours = {"sessions": self.random.choice(["all", "rth"])} if self.chance(0.2) else {}
        return inputs.RuleChange(self.now, {"roots": {self.root: self.rules(2) | hours}})

    def market_signal(self):
        return self.random.choice(
            [
                inputs.CmeCircuitBreaker(self.now, "ES"),
                inputs.CmeLimitState(self.now, "ES", self.chance(0.3)),
                inputs.MarketDecline(self.now, self.random.choice([1, 1, 2, 3])),
                inputs.UnderlyingTrade(self.now, "SPY", 450 * DOLLAR),
                inputs.UnderlyingLimitState(self.now, "SPY", self.chance(0.6)),
            ]
        )

    def desk_action(self):
        pick = self.random.choice
        soon, today = self.now + pick([0, 1, 20]) * MINUTE, to_eastern(self.now).date()
        return pick(
            [
                inputs.OpeningWidths(self.now, self.root, self.price(), self.price()),
                inputs.DelayCurb(self.now, soon),
                inputs.DelayOpening(self.now, self.root, soon),
                inputs.ShortenSession(self.now, pick(["gth", "rth", "curb"]), soon, self.root),
                inputs.CloseDay(self.now, today + timedelta(pick([0, 1, 1, 5]))),
                inputs.ForceOpen(self.now, self.root, **DESK, symbol=self.any_symbol()),
            ]
        )
