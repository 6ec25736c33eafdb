"""What an expired series is worth: its intrinsic value at a logged value of the underlying."""

from datetime import date, time
from typing import Final

from curbside.tools.reports.marks import Mark
from curbside.tools.reports.terms import Terms
from curbside_schemas import inputs
from curbside_schemas.osi import Osi, parse_symbol, root_of
from curbside_schemas.times import at_eastern

# By a FLEX symbol's first digit. No one value settles the others, which are Asian and Cliquet.
_FLEX_SETTLEMENT: Final = {"1": "am", "2": "am", "3": "pm", "4": "pm"}


class Settlement:
    """Of several values for the same thing the last counts, so a wrong one can be put right."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._values: dict[tuple[str, date], Mark] = {}  # by root and expiry
        self._closes: dict[tuple[str, date], Mark] = {}  # by underlying and day
        self._last_sales: dict[tuple[str, date], inputs.UnderlyingTrade] = {}
        self._day, self._day_begins, self._day_closes = date.min, 0, 0

    def value(self, record: inputs.SettlementValue) -> None:
        if record.value >= 0:
            mark = Mark(record.value, "settlement_value", record.ts)
            self._values[record.root, record.expiry] = mark

    def close(self, record: inputs.IndexClose) -> None:
        """One that comes before the stock market's close is the previous day's."""
        if record.value > 0:
            day = self._terms.last_close(record.ts)
            self._closes[record.underlying, day] = Mark(record.value, "index_close", record.ts)

    def sale(self, record: inputs.UnderlyingTrade) -> None:
        if record.ts > self._day_closes:
            self._day = self._terms.next_close(record.ts)
            self._day_begins = at_eastern(self._day, time())
            self._day_closes = self._terms.stocks_close(self._day)
        if record.ts >= self._day_begins and record.price > 0:
            self._last_sales[record.underlying, self._day] = record

    def flex_has_expired(self, symbol: str, now: int) -> bool:
        """A FLEX series is never listed, so no event says when it ends."""
        if not symbol[0].isdigit() or (osi := _series(symbol)) is None:
            return False
        day = self._terms.settlement_day(osi.expiry)
        if _FLEX_SETTLEMENT.get(symbol[0]) == "am":
            return now >= self._terms.stocks_open(day)
        return now >= self._terms.stocks_close(day)

    def of(self, symbol: str) -> Mark | None:
        """None if the log has no value for it."""
        osi = _series(symbol)
        if osi is None or (underlying := self._underlying_value(symbol, osi)) is None:
            return None
        in_the_money = osi.strike - underlying.price if osi.put else underlying.price - osi.strike
        return underlying._replace(price=max(in_the_money, 0))

    def _underlying_value(self, symbol: str, osi: Osi) -> Mark | None:
        root, day = self._terms.root(symbol), self._terms.settlement_day(osi.expiry)
        style, names = str(root.settlement), [osi.root]
        if symbol[0].isdigit():
            style = _FLEX_SETTLEMENT.get(symbol[0], "")
            names = self._roots_settled(style, root.underlying)
        for key in [(name, expiry) for name in names for expiry in (osi.expiry, day)]:
            if key in self._values:
                return self._values[key]
        # An adjusted series delivers something other than the plain stock.
        if style != "pm" or root.adjusted or osi.root[-1].isdigit():
            return None
        if (root.underlying, day) in self._closes:
            return self._closes[root.underlying, day]
        sale = self._last_sales.get((root.underlying, day))
        if sale is None or root.kind == "index":
            return None
        return Mark(sale.price, "underlying_trade", sale.ts)

    def _roots_settled(self, style: str, underlying: str) -> list[str]:
        """A FLEX series chooses its own settlement, so a PM one on SPX takes SPXW's value."""
        roots = self._terms.rulebook.latest.roots
        return [n for n, r in roots.items() if (r.settlement, r.underlying) == (style, underlying)]


def _series(symbol: str) -> Osi | None:
    """Of a listed or a FLEX symbol. None while the strike is a percentage."""
    return parse_symbol(root_of(symbol) + symbol[-15:])
