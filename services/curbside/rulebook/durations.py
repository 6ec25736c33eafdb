"""Lengths of time and times of day, as the settings write them."""

import re
from datetime import time
from decimal import Decimal
from typing import Final

from curbside_schemas.times import HOUR, MINUTE, NEVER, SECOND

_UNITS: Final = {"ms": SECOND // 1000, "s": SECOND, "m": MINUTE, "h": HOUR}


class Duration(int):
    """Nanoseconds, written as "100ms", "30s", "2m", "1h" or a number of seconds."""

    @classmethod
    def parse(cls, setting: object) -> "Duration":
        match = re.fullmatch(r"(\d{1,5}(?:\.\d{1,6})?) ?(ms|s|m|h)?", str(setting), re.ASCII)
        if match is None:
            raise ValueError(f'{setting!r} is not a duration; write it as "30s" or "2m"')
        return cls(Decimal(match[1]) * _UNITS[match[2] or "s"])


class Wait(Duration):
    """A duration that may also be "never"."""

    @classmethod
    def parse(cls, setting: object) -> Duration:
        return cls(NEVER) if setting == "never" else super().parse(setting)


class WallTime(time):
    """An Eastern time of day, written as "09:30"."""

    @classmethod
    def parse(cls, setting: object) -> "WallTime":
        if not re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?", str(setting), re.ASCII):
            raise ValueError(f'{setting!r} is not a time of day; write it as "09:30"')
        return cls.fromisoformat(str(setting))
