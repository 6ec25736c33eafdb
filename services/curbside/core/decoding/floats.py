"""Takes the noise out of a decimal that has been through a binary float."""

import struct
from decimal import Decimal
from functools import lru_cache
from typing import Final

from curbside_schemas.prices import DECIMALS

_FAITHFUL_DIGITS: Final = 15  # so many survive a double, and a noisy one prints at least as many
_SHORTEST_DIGITS: Final = 17  # so many tell any two doubles apart
_SINGLE_DIGITS: Final = 7
_SINGLE_DECIMALS: Final = 4
# The difference of two large prices keeps their error: 4467.44 - 4466.29 is 1.1499999999996362.
_DRIFT: Final = 1e-11
_DRIFT_DECIMALS: Final = 6
_LARGEST: Final = 10**9


def without_noise(number: Decimal) -> Decimal:
    """1.1500000000000001 is 1.15. A number whose further decimals are its own is unchanged."""
    if not number.is_finite() or _decimals(number) <= DECIMALS or abs(number) >= _LARGEST:
        return number
    for meant in (_from_double(number), _from_single(number)):
        if meant is not None:
            return meant
    return number


@lru_cache(maxsize=1 << 16)
def short(text: str) -> str:
    """A float's text as a plain decimal with no trailing zeros. Empty if it is not a number."""
    number = without_noise(Decimal(text))
    if number.is_nan():
        return ""
    return f"{number.normalize():f}" if number else "0"


def _from_double(number: Decimal) -> Decimal | None:
    value, digits = float(number), len(number.as_tuple().digits)
    if digits < _FAITHFUL_DIGITS or (digits > _SHORTEST_DIGITS and not _prints_as(value, number)):
        return None
    if _decimals(rounded := Decimal(f"{value:.{_FAITHFUL_DIGITS}g}")) <= DECIMALS:
        return rounded
    near = round(value, _DRIFT_DECIMALS)
    return Decimal(str(near)) if abs(near - value) < _DRIFT else None


def _from_single(number: Decimal) -> Decimal | None:
    """A 32-bit float that was widened: 1.15 becomes 1.149999976158142."""
    meant = Decimal(f"{float(number):.{_SINGLE_DIGITS}g}")
    if _decimals(meant) > _SINGLE_DECIMALS:
        return None
    [widened] = struct.unpack("f", struct.pack("f", float(meant)))
    return meant if _prints_as(widened, number) else None


def _prints_as(value: float, number: Decimal) -> bool:
    return abs(Decimal(value) - number) < Decimal(1).scaleb(-_decimals(number))


def _decimals(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)
