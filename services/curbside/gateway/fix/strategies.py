"""Strategy symbols, such as +1*SPXW231215C04500000,-2*SPXW231215C04600000."""

import re
from typing import Final

from curbside_schemas.osi import parse_symbol

_LEG: Final = re.compile(r"([+-][1-9]\d{0,8})\*(.+)", re.ASCII)


def ratios_in(symbol: str) -> dict[str, int]:
    """By padded series, negative for a leg that is sold. Empty unless it names a strategy."""
    if "," not in symbol:
        return {}
    ratios: dict[str, int] = {}
    for leg in symbol.split(","):
        match = _LEG.fullmatch(leg)
        if match is None or (osi := parse_symbol(match[2])) is None or osi.symbol in ratios:
            return {}
        ratios[osi.symbol] = int(match[1])
    return ratios


def symbol_of(ratios: dict[str, int]) -> str:
    return ",".join(f"{ratio:+d}*{series.replace(' ', '')}" for series, ratio in ratios.items())
