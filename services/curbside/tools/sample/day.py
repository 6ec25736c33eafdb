"""Makes the sample day. Its prices and its crash are invented; only the calendar is real.

Monday's Curb trades. Overnight CME trips a circuit breaker, and RTH opens lower by auction.
The index falls through Levels 1, 2 and 3, which takes out Tuesday's Curb. GTH opens as usual.
"""

import gzip
from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from random import Random
from typing import Final

from curbside.rulebook.business_days import BusinessDays
from curbside.rulebook.config import load_rulebook
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.sample.chain import chain_for
from curbside.tools.sample.pricing import Market
from curbside.tools.sample.simulated_members import SimulatedMembers
from curbside_schemas import events, inputs
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.text import to_json_lines
from curbside_schemas.times import MINUTE, SECOND, parse_time
from curbside_schemas.values import Record

_TRADE_DATE: Final = date(2024, 10, 15)
_PRIOR_CLOSE: Final = 5800.0


def _at(day_and_time: str) -> int:
    return parse_time(f"2024-10-{day_and_time}")


# The index against Monday's close, in percent. Outside RTH it is what the future implies.
_PATH: Final = [
    (_at(time), percent)
    for time, percent in {
        "14T16:05": 0.0,
        "14T20:00": -0.1,
        "15T02:20": -0.4,
        "15T03:12": -4.0,
        "15T06:00": -3.1,
        "15T09:30": -3.6,
        "15T10:40": -7.3,
        "15T11:40": -6.1,
        "15T13:05": -13.3,
        "15T14:10": -11.9,
        "15T15:42": -20.4,
        "15T20:00": -19.2,
        "15T20:45": -18.6,
    }.items()
]
_RTH: Final = range(_at("15T09:30"), _at("15T16:00"))


def sample_day(seed: int = 1) -> bytes:
    """The day as gzipped JSON Lines."""
    return gzip.compress(to_json_lines(_Day(Random(seed)).run()), mtime=0)


class _Day:
    """Runs the exchange as it writes, so that the members react to its sessions and halts."""

    def __init__(self, random: Random) -> None:
        rulebook = load_rulebook()
        rules = rulebook.on(_TRADE_DATE)
        chain = chain_for(_TRADE_DATE, BusinessDays(rules), range(4600, 6001, 200))
        self.random = random
        self.members = SimulatedMembers(chain, rules, random)
        self.exchange = Lockstep(1, publishes=False)
        self.exchange.start(rulebook, _PATH[0][0])
        self.script = _script(chain[12].symbol)
        self.records: list[Record] = []

    def run(self) -> list[Record]:
        now = _PATH[0][0]
        while now < _PATH[-1][0]:
            step = 5 * MINUTE if now in _RTH or now >= _at("15T20:00") else 15 * MINUTE
            step -= now % step
            for record in self._step(now, step):
                self._send(record)
            now += step
        return self.records

    def _step(self, now: int, step: int) -> Iterator[Record]:
        self._reach(now)
        market = Market.after_move(_PRIOR_CLOSE, self._index(now))
        yield from self.members.quotes(now, market, self.members.tradable())
        if now in _RTH and not self._halted():
            yield inputs.IndexValue(now + SECOND, "SPX", round(market.spx * 100) * CENT)
            yield inputs.IndexValue(now + SECOND, "VIX", round(market.vix * 100) * CENT)
        elif self.members.status["SPX"][1] == "gth":
            bid = round((market.spx + 40) * 4) * DOLLAR // 4
            yield inputs.CmeQuote(now + SECOND, "ES", bid, bid + DOLLAR // 4, "ESZ4")
        count = (
            self.random.randint(20, 40) if now >= _RTH.start - step else self.random.randint(6, 14)
        )
        for millisecond in sorted(self.random.sample(range(1001, step // 10**6), count)):
            ts = now + millisecond * 10**6
            self._reach(ts)
            # An order that waits for an opening outlives the step; others go before the requote.
            queuing = self.members.status["SPX"][0] != "open"
            osi = self.members.pick(market)
            good_for = now + step - ts
            if queuing:
                good_for += MINUTE
            if osi is not None and (order := self.members.order(ts, market, osi, good_for)):
                yield order

    def _halted(self) -> bool:
        return self.members.status["SPX"][0] == "halted"

    def _index(self, now: int) -> float:
        for (start, low), (end, high) in pairwise(_PATH):
            if now < end:
                percent = low + (high - low) * (now - start) / (end - start)
                noise = self.random.gauss(0, 0.08 if now in _RTH else 0.02)
                return _PRIOR_CLOSE * (1 + (percent + noise) / 100)
        raise AssertionError("the day ends with its path")

    def _reach(self, ts: int) -> None:
        while self.script and self.script[0].ts <= ts:
            self._submit(self.script.pop(0))
        self.exchange.run_until(ts)
        for event in self.exchange.events:
            if isinstance(event, events.Status):
                self.members.status[event.root] = (event.state, event.session)
        self.exchange.events.clear()

    def _send(self, record: Record) -> None:
        self._reach(record.ts)
        self._submit(record)

    def _submit(self, record: Record) -> None:
        self.exchange.submit(record)
        self.records.append(record)


def _script(symbol: str) -> list[Record]:
    """The signals that shape the day, and a few orders that break a rule."""
    order = inputs.NewOrder
    return [
        inputs.IndexClose(_at("14T16:05"), "SPX", int(_PRIOR_CLOSE) * DOLLAR),
        order(_at("14T16:20"), "RETL", "late", symbol, "buy", 2, 20 * DOLLAR, "C"),
        order(_at("14T16:31"), "FUND", "market", symbol, "buy", 5, None, sessions="rth_curb"),
        inputs.CmeLimits(_at("14T20:00"), "ES", 5431 * DOLLAR, 6249 * DOLLAR, "ESZ4"),
        order(_at("14T21:00"), "RETL", "patient", symbol, "buy", 3, 10 * CENT, "C", "gtc"),
        inputs.CmeCircuitBreaker(_at("15T03:14:07"), "ES", "ESZ4"),
        order(_at("15T03:15"), "BANK", "hasty", symbol, "buy", 10, DOLLAR, "F", "ioc", "all"),
        order(_at("15T09:45"), "RETL", "penny", symbol, "buy", 1, 101 * CENT, "C"),
        inputs.Cancel(_at("15T09:50"), "RETL", "penny"),
        inputs.CmeLimits(_at("15T18:00"), "ES", 4346 * DOLLAR, 5000 * DOLLAR, "ESZ4"),
    ]
