"""Tells which character parts a table's cells.

`csv.Sniffer` is misled by title lines and by decimal commas, and vendors' files have both.
"""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from typing import Final

from curbside.core.decoding.words import trimmed

DELIMITERS: Final = ",;\t|"
_SAMPLE: Final = 100
_STATED: Final = re.compile(r'\s*"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_NUMBER: Final = re.compile(r"[-+$]?\d[\d.,]*")


def stated_delimiter(line: str) -> str | None:
    """Excel's convention is a first line such as `sep=;`."""
    match = _STATED.fullmatch(line)
    return match[1] if match and match[1] != '"' else None


def find_delimiter(lines: list[str]) -> str:
    sample = [line for line in lines if line.strip()][:_SAMPLE]
    fits = {delimiter: _fit(sample, delimiter) for delimiter in DELIMITERS}
    # Commas turn up in numbers and dates as well, so a tie goes against them.
    return max(DELIMITERS, key=lambda each: (*fits[each], (each == ",") != bool(fits[each][1])))


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """Whether it gives headings above numbers, and how many rows it makes equally wide."""
    rows = [row for line in lines if sum(map(bool, row := _cells(line, delimiter))) > 1]
    widths = Counter(map(len, rows))
    if not widths:
        return False, 0
    usual = max(widths, key=lambda width: (widths[width] * width, width))
    numeric = [any(map(_NUMBER.fullmatch, row)) for row in rows if len(row) == usual]
    return (False, True) in pairwise(numeric[:3]), widths[usual]


def _cells(line: str, delimiter: str) -> list[str]:
    with suppress(csv.Error):
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        return list(map(trimmed, row))
    return []
