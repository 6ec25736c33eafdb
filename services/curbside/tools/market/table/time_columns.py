"""Tells a table's times apart by their values: `time` and `date` often head whole times."""

import re
from typing import Final

from curbside.tools.market.table.header import Header
from curbside.tools.market.table_fields import HEADINGS

_CLOCK: Final = re.compile(r"\d\d?:\d\d")
_WITH_A_TIME: Final = re.compile(r":|\d{9}|E\+|\d ?[ap]m", re.IGNORECASE)
_AT_MIDNIGHT: Final = re.compile(r"[T ]0?0:00(:00(\.0+)?)?(Z|[+-]\d\d:?\d\d)?$")
_A_DATE: Final = re.compile(r"(19|20)\d{6}|.*\d[-/. ]\w+[-/., ]+\d.*|.*[a-z].*", re.IGNORECASE)


def time_columns(header: Header) -> dict[str, list[int]]:
    """The places of the whole times, the dates and the times of day."""
    found: dict[str, list[int]] = {"ts": [], "date": [], "time": []}
    stated = {name: header.mapped[name] for name in found if name in header.mapped}
    if not stated and (place := header.stated("ts")) is not None:
        return found | {"ts": [place]}
    for place in header.headed(HEADINGS["ts"] | HEADINGS["date"]):
        found[_kind_of_time(header, place)].append(place)
    if any(place is not None for place in stated.values()) or "ms_of_day" in header.mapped:
        found["ts"] = []
    found |= {name: [] for name in stated}
    for place in stated.values():
        if place is not None:
            found[_kind_of_time(header, place)] = [place]
    return found


def _kind_of_time(header: Header, place: int) -> str:
    values = header.values(place)
    is_dated = header.folded[place] in HEADINGS["date"] or header.mapped.get("date") == place
    if not values:
        return "date" if is_dated else "ts"
    if _CLOCK.match(values[0]):
        return "time"
    if any(_WITH_A_TIME.search(value) for value in values):
        return "date" if is_dated and all(map(_AT_MIDNIGHT.search, values)) else "ts"
    if is_dated or _A_DATE.fullmatch(values[0]):
        return "date"
    return "ts"
