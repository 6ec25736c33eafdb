"""A firm's risk limits (Rule 5.34(c)), as the configuration writes them."""

import re
from decimal import Decimal
from typing import Final

from msgspec import Struct

from curbside.rulebook.durations import Duration
from curbside_schemas.prices import DOLLAR
from curbside_schemas.values import RiskCounter

ONE: Final = DOLLAR  # every counter is in billionths, as prices are
EACH_UNDERLYING: Final = "*"

_FIGURE: Final = re.compile(r"\d{1,18}(\.\d{1,9})?([eE][+-]?\d{1,2})?", re.ASCII)
_LARGEST: Final = 10**18


class Amount(int):
    """Billionths of a contract, execution, dollar or percent, written as a number or a string."""

    @classmethod
    def parse(cls, setting: object) -> "Amount":
        if _FIGURE.fullmatch(str(setting)):
            numerator, denominator = Decimal(str(setting)).as_integer_ratio()
            if 0 < numerator * ONE // denominator <= _LARGEST * ONE:
                return cls(numerator * ONE // denominator)
        raise ValueError(f'{setting!r} is not a limit; write a number above 0, as 500 or "2500.50"')


class Window(Duration):
    """How long an execution counts: a duration, or "day", which is held as 0."""

    @classmethod
    def parse(cls, setting: object) -> Duration:
        if setting is None or setting == "day":
            return TRADING_DAY
        window = super().parse(setting)
        if not window:
            raise ValueError('nothing would count; write "1s", or leave it out for the day')
        return window


TRADING_DAY: Final = Window(0)


class RiskLimit(Struct, frozen=True):
    """With no `underlying` it is firm-wide. With "*", each underlying has it alone."""

    counter: RiskCounter
    limit: Amount
    window: Window = TRADING_DAY
    underlying: str | None = None

    def __post_init__(self) -> None:
        if self.counter in ("volume", "count", "trips") and self.limit % ONE:
            raise ValueError(f"a limit on {self.counter} is a whole number; round it")


class RiskCounting(Struct, frozen=True):
    """How a firm's executions are counted. All but `auctions` rest on recalled facts."""

    auctions: bool = True
    quotes: bool = True
    complex: bool = True
    multiplier: bool = False  # whether notional is in dollars paid, or in price times contracts
    rolling: bool = True  # else a window starts with an execution, and empties all at once
    named_displaces: bool = True  # an underlying with limits of its own has none of those for "*"
