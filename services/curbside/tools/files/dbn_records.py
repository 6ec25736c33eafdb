"""Times and prices as DBN records have them, and the sides of OPRA's quotes."""

from datetime import time, timedelta
from typing import Any, Final

import databento_dbn as dbn

from curbside.tools.files.source import Source
from curbside_schemas.times import HOUR, SECOND, at_eastern, format_time, parse_time, to_eastern

DAY: Final = 24 * HOUR
CONSOLIDATED: Final = 30  # the publisher that stands for all the exchanges
JITTER: Final = SECOND  # how far out of order a sound file's times may be
_NEXT_DAY_QUEUES: Final = time(20)

Side = tuple[int | None, int]  # price and size
Top = tuple[Side, Side]
NO_SIDE: Final[Side] = (None, 0)


class Clock:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._now = 0
        self._has_warned = False

    def time_of(self, message: Any) -> int:
        """When the record arrived. A definition's own time can be days old."""
        received = message.ts_recv if message.ts_recv not in (0, dbn.UNDEF_TIMESTAMP) else None
        try:
            ts = parse_time(received or message.ts_event)
        except ValueError as error:
            raise self._source.error(f"field ts_recv: {error}") from None
        if ts < self._now - JITTER and not self._has_warned:
            self._has_warned = True
            self._source.account.note(
                f"Time goes back at record {self._source.position:,}, from "
                f"{format_time(self._now)} to {format_time(ts)}. A record that is out of order "
                "applies at the latest time before it."
            )
        self._now = max(self._now, ts)
        return self._now


def day_of(ts: int) -> int:
    """UTC days since 1970. Databento gives out OPRA's instrument ids anew for each."""
    return ts // DAY


def evening_after(ts: int) -> int:
    """The next time at which a trading day may begin."""
    today = to_eastern(ts).date()
    evening = at_eastern(today, _NEXT_DAY_QUEUES)
    return evening if ts < evening else at_eastern(today + timedelta(days=1), _NEXT_DAY_QUEUES)


def price_of(fixed: int) -> int | None:
    """DBN counts in billionths too."""
    return None if fixed == dbn.UNDEF_PRICE else fixed


def side_of(fixed: int, size: int) -> Side:
    price = price_of(fixed)
    return (price, size) if price and size else NO_SIDE


def best_of(tops: list[Top]) -> Top:
    bid = max((price for (price, _), _ in tops if price), default=None)
    ask = min((price for _, (price, _) in tops if price), default=None)
    bid_qty = sum(size for (price, size), _ in tops if price == bid)
    return (bid, bid_qty), (ask, sum(size for _, (price, size) in tops if price == ask))
