"""Finds the calls' and the puts' columns in a Cboe chain's header, and reads their symbols."""

import re
from decimal import Decimal
from typing import Final, NamedTuple

from curbside.core.decoding import words
from curbside_schemas.osi import ROOT_PATTERN, Osi, parse_symbol

# People tell the repeated headings apart as CallBid or PBid. Data frames add a number.
_HEADING: Final = re.compile(
    r"(?P<before>calls?|puts?|c|p)?(?P<field>bid|ask)(?P<size>size|qty)?"
    r"(?:(?P<after>calls?|puts?)|\.*\d+)?"
)
# Until 2018: `18 Dec 1325.00 (SPX1821L1325-E)`. The letter gives both the month and the right.
_OLD_SYMBOL: Final = re.compile(
    rf".*\((?P<root>{ROOT_PATTERN})(?P<year>\d\d)(?P<day>\d\d)(?P<month>[A-X])"
    r"(?P<strike>\d{1,5}(?:\.\d{1,3})?)(?P<exchange>-\w+)?\)",
    re.ASCII,
)


class Half(NamedTuple):
    """The columns of the calls, or of the puts."""

    name: str
    symbol: int
    bid: int
    ask: int
    bid_size: int | None
    ask_size: int | None


class Named(NamedTuple):
    osi: Osi
    one_exchange: bool  # rather than the best of them all


def halves_of(header: list[str]) -> list[Half]:
    """Empty if the row is not a chain's header. Either half may have been deleted."""
    headings = [words.folded(cell) for cell in header]
    names = [name for name in dict.fromkeys(headings) if name in ("calls", "puts")]
    found: dict[str, dict[str, int]] = {name: {} for name in names}
    matches = [
        (at, match) for at, text in enumerate(headings) if (match := _HEADING.fullmatch(text))
    ]
    for at, match in matches:
        field = match["field"] + ("_size" if match["size"] else "")
        free = [name for name in names if field not in found[name]]
        if right := match["before"] or match["after"]:
            free = [name for name in free if name[0] == right[0]]
        if free:
            found[free[0]][field] = at
    if not all("bid" in each and "ask" in each for each in found.values()):
        return []
    return [
        Half(
            name, headings.index(name), at["bid"], at["ask"], *map(at.get, ("bid_size", "ask_size"))
        )
        for name, at in found.items()
    ]


def series_named(cell: str) -> Named | None:
    osi = parse_symbol(cell)
    if osi is None and (old := _OLD_SYMBOL.fullmatch(cell)):
        return _from_old(old)
    osi = osi or parse_symbol(words.symbol(cell[:64]) if cell[:1].isalpha() else "")
    return None if osi is None else Named(osi, one_exchange=False)


def _from_old(old: re.Match[str]) -> Named | None:
    put, month = divmod(ord(old["month"]) - ord("A"), 12)
    expiry = f"{old['year']}{month + 1:02d}{old['day']}"
    strike = int(Decimal(old["strike"]) * 1000)
    osi = parse_symbol(f"{old['root']}{expiry}{'CP'[put]}{strike:08d}")
    return None if osi is None else Named(osi, one_exchange=bool(old["exchange"]))
