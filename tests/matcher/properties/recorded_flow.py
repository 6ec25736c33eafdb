"""The flow of one series, with a recorded market among it."""

from curbside_schemas import inputs
from curbside_schemas.prices import CENT
from tests.matcher.properties.flow import Flow


class RecordedFlow(Flow):
    last = None

    def choose_weights(self):
        pick = self.random.choice
        recorded = {self.market_quote: pick([15, 40]), self.market_trade: pick([5, 25])}
        return super().choose_weights() | recorded

    def market_quote(self):
        bid, bid_qty, ask, ask_qty = self.two_sides(0.1)
        ask += self.random.choice([0, 0, 0, 0, 2, 200]) * CENT  # off the tick, or very wide
        if self.last is not None:  # most real updates leave a price as it was
            bid = self.random.choice([bid, self.last.bid])
            ask = self.random.choice([ask, self.last.ask])
        self.last = inputs.MarketQuote(self.now, self.symbol, bid, bid_qty, ask, ask_qty)
        return self.last

    def market_trade(self):
        prices = [self.price(), *([self.last.bid, self.last.ask] if self.last else [])]
        sale = inputs.MarketTrade(self.now, self.symbol, self.random.choice(prices), self.qty())
        if self.chance(0.15):
            setattr(sale, self.random.choice(["complex", "late", "cancelled"]), True)
        return sale
