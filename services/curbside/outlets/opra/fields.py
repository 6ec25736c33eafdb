"""The pieces that OPRA's messages share: denominators, series and the BBO indicator."""

import struct
from datetime import date
from typing import Final, Literal

from curbside.outlets.wire import Malformed, Unfit, pack_text, unpack_text
from curbside_schemas.osi import Osi
from curbside_schemas.prices import DOLLAR, format_price

# What one step of a field is worth, in billionths, under each denominator code.
_STEPS: Final[dict[int, int]] = {
    code: DOLLAR // 10**places for places, code in enumerate(b"IABCDEFGH")
}
_EIGHT_DIGITS: Final = 100_000_000

# The denominators that each kind of value may take, the usual one first.
STRIKE: Final = b"ABCDEI"
PREMIUM: Final = b"BCDEFGAI"
UNDERLYING: Final = b"BCDEFGHAI"

Change = Literal["unchanged", "this", "none", "appendage"]
_BIDS: Final[tuple[Change, ...]] = ("unchanged", "this", "none", "appendage")
_OFFERS: Final[tuple[Change, ...]] = ("unchanged", "this", "appendage", "none")


def scale(codes: bytes, *prices: int) -> tuple[int, ...]:
    """A denominator code, then the prices under it."""
    for code in codes:
        step = _STEPS[code]
        if all(price % step == 0 and abs(price) < _EIGHT_DIGITS * step for price in prices):
            return code, *[price // step for price in prices]
    raise Unfit(f"{', '.join(map(format_price, prices))} will not go into eight digits")


def round_index(value: int) -> int:
    """An index value, to the seven decimals and eight digits that OPRA has."""
    step = DOLLAR // 10**7
    while step < DOLLAR and (value + step // 2) // step >= _EIGHT_DIGITS:
        step *= 10
    return (value + step // 2) // step * step


def step_of(code: int) -> int:
    if code not in _STEPS:
        raise Malformed(f"{chr(code)!r} is not a denominator code")
    return _STEPS[code]


def month_letter(series: Osi) -> str:
    """A to L are the calls of January to December, and M to X the puts."""
    return chr(ord("A") + series.expiry.month - 1 + 12 * series.put)


def pack_expiration(series: Osi) -> bytes:
    expiry = series.expiry
    return struct.pack("cBB", month_letter(series).encode(), expiry.day, expiry.year - 2000)


def pack_series(series: Osi, reserved: bytes = b"\0") -> bytes:
    strike = struct.pack(">Bi", *scale(STRIKE, series.strike))
    return pack_text(series.root, 5) + reserved + pack_expiration(series) + strike


def unpack_series(root: bytes, expiration: bytes, strike: int) -> Osi:
    letter, day, year = expiration
    put, month = divmod(letter - ord("A"), 12)
    try:
        expiry = date(2000 + year, month + 1, day)
    except ValueError:
        expiry = None
    if expiry is None or put not in (0, 1):
        raise Malformed(f"{expiration.hex()} is not an expiration")
    return Osi(unpack_text(root).rstrip(" "), expiry, bool(put), strike)


def bbo_indicator(bid: Change, offer: Change) -> str:
    return chr(ord("A") + 4 * _BIDS.index(bid) + _OFFERS.index(offer))


def bbo_changes(indicator: str) -> tuple[Change, Change] | None:
    """What an indicator says of the best bid and the best offer. None if it is not one."""
    if indicator == " ":
        return "unchanged", "unchanged"
    if len(indicator) != 1 or not "A" <= indicator <= "P":
        return None
    row, column = divmod(ord(indicator) - ord("A"), 4)
    return _BIDS[row], _OFFERS[column]
