"""What the DBN writer remembers of each series."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import databento_dbn as dbn

from curbside_schemas.times import HOUR, SECOND


@dataclass
class _Interval:
    start_date: date
    end_date: date  # exclusive
    symbol: str


@dataclass
class Instrument:
    """A series. The library reads `raw_symbol` and `intervals` as its mapping."""

    raw_symbol: str
    id: int
    first_ts: int
    last_ts: int
    trading: bool = False
    sides: tuple[int, int, int, int] = (dbn.UNDEF_PRICE, dbn.UNDEF_PRICE, 0, 0)
    priced_days: set[date] = field(default_factory=set)

    @property
    def intervals(self) -> list[_Interval]:
        first, last = _utc_date(self.first_ts), _utc_date(self.last_ts + 24 * HOUR)
        return [_Interval(first, last, str(self.id))]


def _utc_date(ts: int) -> date:
    return date(1970, 1, 1) + timedelta(seconds=ts // SECOND)
