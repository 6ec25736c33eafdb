"""Strategy symbols, such as +1*SPXW231215C04500000,-2*SPXW231215C04600000."""

import re
from typing import Final

from curbside_schemas.osi import ROOT_PATTERN, parse_symbol

_LEG: Final = re.compile(r"([+-][1-9]\d{0,8})\*(.+)", re.ASCII)
_FLEX_SERIES: Final = re.compile(rf"([1-6]{ROOT_PATTERN})(\d{{6}}[CP][\d.%]{{8}})", re.ASCII)


def ratios_in(symbol: str) -> dict[str, int]:
    """By padded series, negative for a leg that is sold. Empty unless it names a strategy."""
    if "," not in symbol:
        return {}
    ratios: dict[str, int] = {}
    for leg in symbol.split(","):
        match = _LEG.fullmatch(leg)
        if match is None or (series := _padded(match[2])) is None or series in ratios:
            return {}
        ratios[series] = int(match[1])
    return ratios


def _padded(series: str) -> str | None:
    """As a trade names it, whether it is listed or FLEX."""
    if flex := _FLEX_SERIES.fullmatch(series):
        return f"{flex[1]:6}{flex[2]}"
    osi = parse_symbol(series)
    return None if osi is None else osi.symbol


def symbol_of(ratios: dict[str, int]) -> str:
    return ",".join(f"{ratio:+d}*{series.replace(' ', '')}" for series, ratio in ratios.items())
