"""Makes up a vendor's recording: a calm day of SPXW minute quotes and trades, into Curb.

`python -m curbside.tools.sample.recording FILE` writes it. The prices are invented.
"""

import sys
from collections.abc import Iterator
from datetime import date, time
from math import exp
from os import PathLike
from pathlib import Path
from random import Random
from typing import Final

from curbside.rulebook.bands import Ticks
from curbside.rulebook.config import load_rulebook
from curbside.tools.sample.pricing import Market, fair_value
from curbside_schemas import inputs
from curbside_schemas.osi import Osi
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.text import to_json_lines
from curbside_schemas.times import MINUTE, at_eastern
from curbside_schemas.values import Record

_DAY: Final = date(2023, 6, 26)
_FIRST_LEVEL: Final = 4345.0
_MOVE_A_MINUTE: Final = 0.0003
_SERIES: Final = [
    Osi("SPXW", date(2023, 6, 30), put, strike * DOLLAR)
    for strike in (4300, 4350, 4400)
    for put in (False, True)
]


def write_recording(path: str | PathLike[str]) -> Path:
    Path(path).write_bytes(to_json_lines(_records(Random(626))))
    return Path(path)


def _records(random: Random) -> Iterator[Record]:
    ticks, level = load_rulebook().on(_DAY).roots["SPXW"].rth.ticks, _FIRST_LEVEL
    quotes: list[inputs.MarketQuote] = []
    for now in range(at_eastern(_DAY, time(9, 30)), at_eastern(_DAY, time(17)), MINUTE):
        for quote in quotes:
            if random.random() < 0.3 and (price := random.choice([quote.bid, quote.ask])):
                yield inputs.MarketTrade(now, quote.symbol, price, random.randint(1, 40))
        level *= exp(random.gauss(0, _MOVE_A_MINUTE))
        if now <= at_eastern(_DAY, time(16)):
            yield inputs.IndexValue(now, "SPX", round(level * 100) * CENT)
        market = Market.after_move(_FIRST_LEVEL, level)
        quotes = [_quote(now, osi, market, ticks, random) for osi in _SERIES]
        yield from quotes


def _quote(now: int, osi: Osi, market: Market, ticks: Ticks, random: Random) -> inputs.MarketQuote:
    value = round(fair_value(osi, market, now) * 100) * CENT
    bid, ask = ticks.floor(value * 99 // 100), ticks.ceiling(value * 101 // 100 + 1)
    return inputs.MarketQuote(
        now, osi.symbol, bid or None, random.randint(5, 40), ask, random.randint(5, 40)
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m curbside.tools.sample.recording FILE")
    write_recording(sys.argv[1])
