"""A firm's risk state in a snapshot. mypyc must not compile this: it drops Struct options."""

from datetime import date

from msgspec import Struct


class SavedCounter(Struct, array_like=True):
    """Amounts are strings, since a notional in billionths can pass 64 bits."""

    underlying: str | None
    place: int  # among the counters of its level
    total: str
    day: date
    entries: list[tuple[int, str]]


class SavedRisk(Struct):
    firm: str
    lockouts: list[str | None]
    counters: list[SavedCounter]
    last_order: str
    repeats: int
