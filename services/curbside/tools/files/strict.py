"""The strict reader of records, made quicker for input that comes in time order."""

import re
from functools import cache
from typing import Any, Final

from curbside_schemas.inputs import Input
from curbside_schemas.text import TextReader
from curbside_schemas.times import MINUTE, parse_time

_SHAPE: Final = re.compile(r"(\d{4}-.{11}:)\d\d(?:\.(\d+))?(.*)", re.DOTALL)


@cache
def strict_reader() -> "StrictReader":
    return StrictReader(Input)


class StrictReader(TextReader):
    """Parsing `ts` is half the cost of a record, and most differ only in their seconds."""

    # Of the last time parsed in full: its text before the seconds, its zone, its length, its 20th
    # character, where its zone begins, the start of its minute, and its last digit in nanoseconds.
    _minute: tuple[str, str, int, str, int, int, int] = ("", "", -1, "", 0, 0, 0)

    def from_json(self, line: bytes | str) -> Any:
        text: Any = self._decoder.decode(line)
        if type(ts := text.ts) is str:
            before, zone, length, point, end, start, unit = self._minute
            same = len(ts) == length and ts[:17] == before and ts[end:] == zone
            digits = ts[17:19] + ts[20:end] if same and ts[19:20] == point else ""
            if digits.isdigit() and digits.isascii() and digits < "6":  # under 60 seconds
                text.ts = start + int(digits) * unit
            else:
                text.ts = self._learn(ts)
        return self._text_forms[type(text)].parse(text)

    def _learn(self, text: str) -> int:
        ts = parse_time(text)
        if shape := _SHAPE.fullmatch(text):
            before, fraction, zone = shape.groups("")
            end, unit = len(text) - len(zone), 10 ** (9 - len(fraction))
            self._minute = before, zone, len(text), text[19:20], end, ts - ts % MINUTE, unit
        return ts
