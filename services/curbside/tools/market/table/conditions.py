"""What the vendors' condition codes say of a trade. A code that is not here is a regular one."""

import re
from collections.abc import Callable, Iterable, Mapping
from enum import IntFlag
from typing import Final

from curbside.core.decoding import words
from curbside.outlets.opra.messages import LATE_REPORTS, PACKAGED


class Mark(IntFlag):
    NONE = 0
    COMPLEX = 1
    LATE = 2
    CANCELLED = 4


Decode = Callable[[str], Mark]

_CODE: Final = re.compile(r"[\w.]+")


def _codes(
    complex: Iterable[object] = (), late: Iterable[object] = (), cancelled: Iterable[object] = ()
) -> Decode:
    table: Mapping[str, Mark] = {
        **dict.fromkeys(map(str, complex), Mark.COMPLEX),
        **dict.fromkeys(map(str, late), Mark.LATE),
        **dict.fromkeys(map(str, cancelled), Mark.CANCELLED),
    }

    def decode(cell: str) -> Mark:
        """A cell may list several codes, and a data frame writes 209 as 209.0."""
        marks = Mark.NONE
        for code in _CODE.findall(cell):
            marks |= table.get(code.removesuffix(".0")) or table.get(_word(code), Mark.NONE)
        return marks

    return decode


def _word(code: str) -> str:
    """Letter case matters only in a code of one letter."""
    return code.upper() if len(code) > 1 else code


def flag(mark: Mark) -> Decode:
    return lambda cell: mark if cell and words.flag(cell) else Mark.NONE


def cancelled_unless_zero(cell: str) -> Mark:
    return Mark.CANCELLED if cell.strip("0.,") else Mark.NONE


# A compression trade is done at a mark, away from the book, so it counts as a complex one.
OPRA: Final = _codes(
    complex=[
        *PACKAGED,
        *("MLET", "MLAT", "MLCT", "MLFT", "MESL", "TLAT", "MASL", "MFSL", "TLET", "TLCT"),
        *("TLFT", "TESL", "TASL", "TFSL", "CBMO", "MCTP", "COMPLEX", "SPREAD"),
    ],
    late=[*LATE_REPORTS.values(), "OSEQ", "LATE", "OPEN", "OPNL"],
    cancelled=[*LATE_REPORTS, "CANC", "CNCL", "CNCO", "CNOL", "CANCEL", "CANCELED", "CANCELLED"],
)
POLYGON: Final = _codes(range(232, 248), (202, 204, 206, 208), (201, 203, 205, 207))

# Cboe and ThetaData share their older codes, and number OPRA's codes of 2019 differently.
_SPREADS: Final = range(35, 39)
_LATE: Final = (2, 5, 6, 7, 8, 13, 15, 57, 65)
_CANCELS: Final = range(40, 45)
DATASHOP: Final = _codes([*_SPREADS, *range(119, 134), 136], _LATE, _CANCELS)
THETADATA: Final = _codes([*_SPREADS, *range(130, 145), 147], _LATE, _CANCELS)

EXPORTED_KIND: Final = _codes(complex=["COMPLEX"])
EXPORTED_STATUS: Final = _codes(cancelled=["BUSTED"])
