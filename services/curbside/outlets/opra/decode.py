"""Reads OPRA blocks. Anything wrong with one raises `Malformed`."""

import struct
from collections.abc import Callable
from typing import Any, Final

from curbside.outlets.opra import messages as m
from curbside.outlets.opra.encode import (
    BLOCK_HEADER,
    LONGEST_BLOCK,
    LONGEST_TEXT,
    VERSION,
    checksum,
    travels_alone,
)
from curbside.outlets.opra.fields import bbo_changes, step_of, unpack_series
from curbside.outlets.wire import Malformed, unpack_text
from curbside_schemas.osi import Osi
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def take(self, layout: str) -> tuple[Any, ...]:
        try:
            values = struct.unpack_from(layout, self.data, self.at)
        except struct.error:
            raise Malformed(f"the block is cut short after byte {self.at}") from None
        self.at += struct.calcsize(layout)
        return values

    def series(self, layout: str = ">5sx3sBi") -> Osi:
        root, expiration, code, strike = self.take(layout)
        return unpack_series(root, expiration, strike * step_of(code))

    def prices(self, layout: str) -> list[int]:
        code, *prices = self.take(layout)
        return [price * step_of(code) for price in prices]


def decode_block(data: bytes) -> m.Block:
    """One UDP payload, with its size and checksum verified."""
    cursor = _Cursor(data)
    head = cursor.take(BLOCK_HEADER.format)
    version, size, feed, resent, session, sequence, count, seconds, nanoseconds, stated = head
    if version != VERSION or feed != b"O" or resent not in b" V":
        raise Malformed(f"this is not an OPRA block of version {VERSION}")
    if size != len(data) or size % 2 or size > LONGEST_BLOCK:
        raise Malformed(
            f"the block says that it has {size} bytes, and has {len(data)}; "
            f"they must agree, be even, and be at most {LONGEST_BLOCK}"
        )
    if stated != checksum(data):
        raise Malformed(f"the checksum is {stated}, but the bytes add up to {checksum(data)}")
    if nanoseconds >= SECOND:
        raise Malformed(f"{nanoseconds} nanoseconds is more than a second")
    messages = [_message(cursor) for _ in range(count)]
    if not count or data[cursor.at :] not in (b"", b"\0"):
        raise Malformed(f"{count} messages do not fill the block")
    if count > 1 and any(map(travels_alone, messages)):
        raise Malformed("a control or text message is not alone in its block")
    return m.Block(sequence, seconds * SECOND + nanoseconds, messages, session, resent == b"V")


def _message(cursor: _Cursor) -> m.Message:
    codes, transaction, reference = cursor.take(">4sII")
    participant, category, type, indicator = list(unpack_text(codes))
    if category not in _READERS:
        raise Malformed(f"{category!r} is not a message category")
    message = _READERS[category](cursor, type)
    message.participant, message.transaction = participant, transaction
    message.reference = reference
    if isinstance(message, m.Quote):
        changes = bbo_changes(indicator)
        if changes is None:
            raise Malformed(f"{indicator!r} is not a BBO indicator")
        message.indicator = indicator
        message.best_bid = _best(cursor) if changes[0] == "appendage" else None
        message.best_offer = _best(cursor) if changes[1] == "appendage" else None
    return message


def _best(cursor: _Cursor) -> m.Best:
    participant, code, price, size = cursor.take(">cBiI")
    return m.Best(unpack_text(participant), price * step_of(code), size)


def _long_quote(cursor: _Cursor, type: str) -> m.Quote:
    series = cursor.series()
    code, bid, bid_size, offer, offer_size = cursor.take(">BiIiI")
    return m.Quote(series, bid * step_of(code), bid_size, offer * step_of(code), offer_size, type)


def _short_quote(cursor: _Cursor, type: str) -> m.Quote:
    root, expiration, strike, bid, bid_size, offer, offer_size = cursor.take(">4s3s5H")
    series = unpack_series(root, expiration, strike * 10 * CENT)
    return m.Quote(series, bid * CENT, bid_size, offer * CENT, offer_size, type)


def _last_sale(cursor: _Cursor, type: str) -> m.LastSale:
    series = cursor.series()
    volume, code, price, trade_id = cursor.take(">IBiI4x")
    return m.LastSale(series, type, volume, price * step_of(code), trade_id)


def _summary(cursor: _Cursor, type: str) -> m.Summary:
    series = cursor.series()
    volume, interest, code, *trading, its_code, underlying, bid, offer = cursor.take(">IIB5iBqii")
    open, high, low, last, change, bid, offer = (p * step_of(code) for p in (*trading, bid, offer))
    underlying *= step_of(its_code)
    return m.Summary(
        series, volume, open, high, low, last, change, bid, offer, interest, underlying
    )


def _index_value(cursor: _Cursor, type: str) -> m.IndexValue:
    symbol = unpack_text(*cursor.take("5sx")).rstrip(" ")
    value, offer = cursor.prices(">Bii")
    return m.IndexValue(symbol, value, offer if type == "I" else None)


def _text(cursor: _Cursor, type: str) -> m.Text:
    (length,) = cursor.take(">H")
    if length > LONGEST_TEXT:
        raise Malformed(f"a text of {length} characters is over the limit of {LONGEST_TEXT}")
    return m.Text(unpack_text(*cursor.take(f"{length}s")))


_READERS: Final[dict[str, Callable[[_Cursor, str], m.Message]]] = {
    "k": _long_quote,
    "q": _short_quote,
    "a": _last_sale,
    "d": lambda cursor, _: m.OpenInterest(cursor.series(), *cursor.take(">I")),
    "f": _summary,
    "Y": _index_value,
    "C": _text,
    "H": lambda _, type: m.Control(type),
    "R": lambda cursor, _: m.SeriesMapping(cursor.series(">5s3sBi"), *cursor.take(">H128x")),
}
