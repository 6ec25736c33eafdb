"""What the name of one of Lean's CSV files says that it holds.

The layouts are those of `LeanData` in QuantConnect's Lean. Hourly and daily files have no date
or resolution in their names, and a date on each row.
"""

import re
from dataclasses import dataclass
from datetime import date
from typing import Final

from curbside_schemas.osi import ROOT_PATTERN, Osi, parse_symbol

_TICKER: Final = r"(?P<ticker>[a-z][a-z0-9.]*?)"
_DATED: Final = rf"(?P<day>\d{{8}})_{_TICKER}"
_RESOLUTION: Final = r"(?P<resolution>minute|second|tick)"
_KIND: Final = r"(?P<kind>quote|trade|openinterest)"
_SERIES: Final = (
    r"(?:american|european)_(?P<right>call|put)_(?P<strike>\d{1,12})_20(?P<expiry>\d{6})"
)
_FORMS: Final = [
    re.compile(rf"{form}\.csv(?:\.gz|\.zst)?", re.ASCII)
    for form in (
        f"{_DATED}_{_RESOLUTION}_{_KIND}_{_SERIES}",
        f"{_TICKER}_{_KIND}_{_SERIES}",
        f"{_DATED}_{_RESOLUTION}_{_KIND}",
        f"{_DATED}_{_KIND}_(?P<resolution>tick)",
        _TICKER,
    )
]
_STRIKE_SCALE: Final = 10  # Lean counts ten-thousandths of a dollar, and OSI thousandths


@dataclass(frozen=True, slots=True)
class LeanName:
    name: str
    ticker: str
    kind: str  # quote, trade or openinterest; empty if only the rows can say
    day: date | None
    resolution: str  # minute, second or tick; empty for hours and days
    is_option: bool
    osi: Osi | None  # None for an underlying, or an option that OSI cannot name


def member_named(name: str) -> LeanName | None:
    base = re.split(r"[/\\]", name)[-1].lower()
    match = next(filter(None, (form.fullmatch(base) for form in _FORMS)), None)
    if match is None:
        return None
    parts = match.groupdict()
    try:
        day = date.fromisoformat(parts["day"]) if "day" in parts else None
    except ValueError:
        return None
    ticker, is_option = parts["ticker"].upper(), "right" in parts
    osi = _series(ticker, parts) if is_option else None
    kind, resolution = parts.get("kind", ""), parts.get("resolution", "")
    return LeanName(name, ticker, kind, day, resolution, is_option, osi)


def _series(root: str, parts: dict[str, str]) -> Osi | None:
    strike, rest = divmod(int(parts["strike"]), _STRIKE_SCALE)
    if rest or not re.fullmatch(ROOT_PATTERN, root):
        return None
    return parse_symbol(f"{root:6}{parts['expiry']}{parts['right'][0].upper()}{strike:08d}")
