"""What OPRA has been told of a series: its quote, and the day that its summary will give."""

from datetime import date
from functools import lru_cache
from typing import Final

from msgspec import Struct

from curbside.outlets.opra import messages as m
from curbside.outlets.opra.fields import Change, bbo_indicator
from curbside.outlets.wire import billionths
from curbside_schemas import feed
from curbside_schemas.osi import Osi, parse_symbol

Sides = tuple[int, int, int, int]  # bid, its size, offer, its size
EMPTY: Final[Sides] = (0, 0, 0, 0)


class Series(Struct):
    symbol: str
    listed: bool = False
    trading: bool = False
    sides: Sides = EMPTY  # as the feed has them
    sent: tuple[str, Sides] = (m.REGULAR, EMPTY)  # the last quote's type and sides
    # For the end-of-day summary.
    quoted: bool = False
    closing: Sides = EMPTY
    summary: feed.Summary | None = None
    previous_close: int = 0
    close: int = 0
    closed_on: date = date.min

    def quote(self, type: str, sides: Sides) -> m.Quote:
        return m.Quote(osi_of(self.symbol), *sides, type, _indicator(self.sent[1], sides))

    def end_day(self, trade_date: date, volume: int) -> m.Summary:
        day, (bid, _, offer, _) = self.summary, self.closing
        prices = (day.open, day.high, day.low, day.close) if day else (None,) * 4
        open, high, low, last = map(billionths, prices)
        if self.closed_on != trade_date:  # otherwise this summary corrects the day's
            self.previous_close = self.close or self.previous_close
        change = last - self.previous_close if last and self.previous_close else 0
        self.close, self.closed_on = last, trade_date
        self.quoted, self.summary = False, None
        return m.Summary(osi_of(self.symbol), volume, open, high, low, last, change, bid, offer)


def _indicator(before: Sides, after: Sides) -> str:
    """This exchange is the only one on its lines, so its quote is the best bid and offer."""

    def change(old: tuple[int, int], new: tuple[int, int], was: bool, exists: bool) -> Change:
        if not exists:
            return "none"
        return "unchanged" if was and old == new else "this"

    # A bid of 0 counts as a bid, as long as there is an offer.
    bid = change(before[:2], after[:2], before != EMPTY, after != EMPTY)
    return bbo_indicator(bid, change(before[2:], after[2:], before[2] > 0, after[2] > 0))


@lru_cache(maxsize=65_536)
def osi_of(symbol: str) -> Osi:
    osi = parse_symbol(symbol)
    assert osi is not None
    return osi
