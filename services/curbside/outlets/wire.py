"""What the binary feeds share."""

from decimal import Decimal
from typing import Final, NamedTuple

from curbside.errors import InputError
from curbside_schemas import events, feed
from curbside_schemas.prices import DOLLAR

U32_MAX: Final = 0xFFFF_FFFF


class Malformed(InputError):
    """Bytes that are not what their format allows. The decoders raise nothing else."""


class Unfit(ValueError):
    """A value that its field cannot hold exactly."""


class Datagram(NamedTuple):
    ts: int
    port: int
    payload: bytes
    unit: int = 0  # the matching unit that it came from


def is_flex(symbol: str) -> bool:
    """A FLEX symbol begins with a digit for its style. No format here has a series for it."""
    return symbol[0].isdigit()


def trades_on(before: feed.Status | events.Status, after: feed.Status | events.Status) -> bool:
    """Whether open series stay open. Only Curb begins without a rotation (Rule 5.31(d)(3))."""
    return before.state == after.state == "open" and after.session == "curb"


def billionths(price: Decimal | None) -> int:
    return 0 if price is None else int(price * DOLLAR)


def pack_text(text: str, width: int) -> bytes:
    if not fits_text(text, width):
        raise Unfit(f"{text!r} is not {width} or fewer printable ASCII characters")
    return text.encode().ljust(width)


def fits_text(text: str, width: int) -> bool:
    return len(text) <= width and text.isascii() and text.isprintable()


def unpack_text(field: bytes) -> str:
    if not field.isascii():
        raise Malformed(f"the text {field!r} is not ASCII")
    return field.decode()
