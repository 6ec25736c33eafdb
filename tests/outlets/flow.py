"""The wild flow, with all that a feed must either carry or keep away from its encoders."""

from datetime import timedelta

from curbside_schemas import inputs
from curbside_schemas.prices import CENT, DOLLAR
from tests.matcher.properties.flow import FIRMS
from tests.matcher.properties.harness import Stream
from tests.matcher.properties.wild import DAYS, Wild


def mixed_stream(seed):
    flow = Mixed(seed, DAYS[seed % len(DAYS)])
    return Stream(flow.config(), flow.starts, flow.records(200))


class Mixed(Wild):
    """Trades and auctions are numbered from 1, so a small id is often a real one."""

    def __init__(self, seed, day):
        super().__init__(seed, day)
        self.flex_expiry = day + timedelta(91)
        self.roots = self.roots[:1]
        self.switch_series()

    def choose_weights(self):
        more = {self.complex_order: 25, self.flex_order: 5, self.response: 15, self.ruling: 10}
        return super().choose_weights() | more | {self.switch_series: 20}

    def complex_order(self):
        pick, (near, far) = self.random.choice, self.symbols[self.root]
        legs = [inputs.Leg(far, "sell", pick([1, 1, 2])), inputs.Leg(near, "buy")]
        price = self.price() - self.price() * legs[0].ratio
        return inputs.ComplexOrder(
            self.now, pick(FIRMS), self.id(), legs, pick(["buy", "sell"]), self.qty(),
            price - price % (5 * CENT), sessions=self.sessions(), coa=pick([None, False]),
        )  # fmt: skip

    def flex_order(self):
        strike = {self.random.choice(["strike", "strike_percent"]): 101 * DOLLAR}
        return inputs.FlexOrder(
            self.now, "ACME", self.id(), self.root, self.flex_expiry, "call", "buy", 5, DOLLAR,
            sessions=self.sessions(), **strike,
        )  # fmt: skip

    def response(self):
        auction = self.random.randint(1, 4)
        return inputs.AuctionResponse(self.now, "MM1", self.id(), auction, 2, 5 * CENT, "F")

    def ruling(self):
        action, price = self.random.choice([("bust", None), ("adjust", 77 * CENT)])
        return inputs.ErrorRuling(self.now, self.random.randint(1, 25), "Ann", action, price=price)
