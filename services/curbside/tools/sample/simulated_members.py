"""Simulated market makers and customers."""

from collections.abc import Iterator
from random import Random
from typing import Final

from curbside.rulebook.bands import Ticks
from curbside.rulebook.settings import Rules
from curbside.tools.sample.pricing import Market, fair_value
from curbside_schemas.inputs import BulkQuote, NewOrder, QuoteEntry
from curbside_schemas.osi import Osi
from curbside_schemas.prices import DOLLAR
from curbside_schemas.values import Capacity, RootState, Session, Side

MARKET_MAKERS: Final = ("MMA", "MMB")
BROKERS: Final[dict[str, Capacity]] = {"RETL": "C", "FUND": "U", "BANK": "F"}
_SIZES: Final = (1, 1, 1, 2, 2, 3, 5, 5, 10, 10, 20, 25, 50)


class SimulatedMembers:
    """They know only the public status of each root, and their own quotes."""

    def __init__(self, chain: list[Osi], rules: Rules, random: Random, id_prefix: str = "") -> None:
        self.chain = chain
        self.status: dict[str, tuple[RootState, Session | None]] = {}
        self._rules = rules
        self._random = random
        self._id_prefix = id_prefix
        self._orders = 0
        self._quotes: dict[tuple[str, Osi], QuoteEntry] = {}

    def tradable(self) -> list[Osi]:
        return [osi for osi in self.chain if self.status.get(osi.root, ("closed",))[0] != "closed"]

    def quotes(self, now: int, market: Market, series: list[Osi]) -> Iterator[BulkQuote]:
        """Requote. The second firm first pulls any quote that the first one's would run into."""
        first, second = MARKET_MAKERS
        new = {
            firm: {osi: self._quote(osi, market, now) for osi in series} for firm in MARKET_MAKERS
        }
        stale = [osi for osi in series if _meet(new[first][osi], self._quotes.get((second, osi)))]
        if stale:
            yield BulkQuote(now, second, [QuoteEntry(osi.symbol) for osi in stale], "all")
        for firm, entries in new.items():
            self._quotes |= {(firm, osi): entry for osi, entry in entries.items()}
            if entries:
                yield BulkQuote(now, firm, list(entries.values()), "all")

    def _quote(self, osi: Osi, market: Market, now: int) -> QuoteEntry:
        fair, ticks = fair_value(osi, market, now), self._ticks(osi)
        overnight = self.status[osi.root][1] != "rth"
        half = 0.02 + 0.006 * fair**0.85  # of the spread
        if overnight:
            half *= 1.5
        half *= self._random.uniform(1, 1.4)
        bid = ticks.floor(int((fair - half) * DOLLAR))
        ask = ticks.ceiling(int((fair + half) * DOLLAR))
        sizes = [self._random.randint(1, 6 if overnight else 15) * 5 for _ in range(2)]
        return QuoteEntry(osi.symbol, bid or None, sizes[0] if bid else 0, ask, sizes[1])

    def order(self, now: int, market: Market, osi: Osi, good_for: int) -> NewOrder | None:
        """Most customers pay the spread. The rest try the middle for a while."""
        random, quote = self._random, self._quotes.get((MARKET_MAKERS[0], osi))
        if quote is None or quote.ask is None:
            return None
        side: Side = "sell" if quote.bid and random.random() < 0.45 else "buy"
        takes = random.random() < 0.7
        price = quote.ask if side == "buy" else quote.bid or 0
        if not takes:
            middle, ticks = int(fair_value(osi, market, now) * DOLLAR), self._ticks(osi)
            price = ticks.ceiling(middle) if side == "buy" else ticks.floor(middle) or price
        self._orders += 1
        firm = random.choice(list(BROKERS))
        id, qty = f"{self._id_prefix}{self._orders}", random.choice(_SIZES)
        order = NewOrder(now, firm, id, osi.symbol, side, qty, price, BROKERS[firm], sessions="all")
        if takes and self.status[osi.root][0] == "open":
            order.tif = "ioc"
        else:
            order.tif, order.expire_at = "gtd", now + good_for
        return order

    def pick(self, market: Market) -> Osi | None:
        """Trading gathers just out of the money."""
        series = self.tradable()
        weights = [_interest(osi, market) for osi in series]
        return self._random.choices(series, weights)[0] if series else None

    def _ticks(self, osi: Osi) -> Ticks:
        return self._rules.roots[osi.root].rth.ticks


def _meet(ours: QuoteEntry, theirs: QuoteEntry | None) -> bool:
    if theirs is None:
        return False
    return (ours.bid or 0) >= (theirs.ask or 0) or (theirs.bid or 0) >= (ours.ask or 0)


def _interest(osi: Osi, market: Market) -> float:
    level, scale = (market.vix, 0.3) if osi.root == "VIX" else (market.spx, 0.02)
    distance = (osi.strike / DOLLAR / level - 1) / scale
    is_out_of_the_money = distance < 0 if osi.put else distance > 0
    falloff = 1 if is_out_of_the_money else 8
    return 1 / (1 + distance**2 * falloff)
