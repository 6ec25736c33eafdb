"""Writes OPRA messages and blocks. A value that its field cannot hold raises `Unfit`."""

import struct
from collections.abc import Sequence
from typing import Final

from curbside.outlets.opra import fields
from curbside.outlets.opra import messages as m
from curbside.outlets.opra.fields import PREMIUM, UNDERLYING, pack_series, scale
from curbside.outlets.wire import Unfit, pack_text
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND

VERSION: Final = 6
BLOCK_HEADER: Final = struct.Struct(">BHccBIBIIH")
LONGEST_BLOCK: Final = 1000
LONGEST_TEXT: Final = 200


def checksum(block: bytes) -> int:
    return (sum(block) - block[19] - block[20]) & 0xFFFF


def encode_block(block: m.Block) -> bytes:
    if len(block.messages) > 1 and any(map(travels_alone, block.messages)):
        raise Unfit("a control or text message must be alone in its block")
    encoded = [encode_message(message) for message in block.messages]
    return pack_block(block.sequence, block.ts, encoded, block.session, block.resent)


def travels_alone(message: m.Message) -> bool:
    return isinstance(message, m.Control | m.Text)


def pack_block(
    sequence: int, ts: int, messages: Sequence[bytes], session: int, resent: bool = False
) -> bytes:
    body = b"".join(messages)
    body += b"\0" * ((BLOCK_HEADER.size + len(body)) % 2)
    size = BLOCK_HEADER.size + len(body)
    if not messages or size > LONGEST_BLOCK:
        raise Unfit(f"a block holds at least one message and at most {LONGEST_BLOCK} bytes")
    head = (VERSION, size, b"O", b"V" if resent else b" ", session, sequence, len(messages))
    block = BLOCK_HEADER.pack(*head, *divmod(ts, SECOND), 0) + body
    return block[:19] + checksum(block).to_bytes(2) + body


def encode_message(message: m.Message) -> bytes:
    try:
        codes, body = _body(message)
        if len(codes) != 3 or len(message.participant) != 1:
            raise Unfit("a participant, a type and an indicator are one character each")
        ids = struct.pack(">II", message.transaction, message.reference)
    except struct.error as error:
        raise Unfit(f"a number is out of range: {error}") from None
    return pack_text(message.participant + codes, 4) + ids + body


def _body(message: m.Message) -> tuple[str, bytes]:
    """The category, type and indicator, and what follows the header."""
    match message:
        case m.Quote():
            return _quote(message)
        case m.LastSale():
            rest = (message.volume, *_premiums(message.price), message.trade_id)
            return f"a{message.type} ", pack_series(message.series) + struct.pack(">IBiI4x", *rest)
        case m.OpenInterest():
            return "d  ", pack_series(message.series) + struct.pack(">I", message.contracts)
        case m.Summary():
            return "f  ", _summary(message)
        case m.IndexValue():
            values = struct.pack(">xBii", *_premiums(message.value, message.offer or 0))
            return "Y  " if message.offer is None else "YI ", pack_text(message.symbol, 5) + values
        case m.Text(text=text):
            return "C  ", struct.pack(">H", len(text)) + pack_text(text, LONGEST_TEXT)[: len(text)]
        case m.Control():
            return f"H{message.type} ", b""
        case m.SeriesMapping():
            return "RA ", pack_series(message.series, b"") + struct.pack(">H128x", message.line)
    raise TypeError(f"{message!r} is not an OPRA message")


def _premiums(*prices: int) -> tuple[int, ...]:
    if min(prices) < 0:
        raise Unfit("a price cannot be negative")
    return scale(PREMIUM, *prices)


def _quote(quote: m.Quote) -> tuple[str, bytes]:
    bests = (quote.best_bid, quote.best_offer)
    changes = fields.bbo_changes(quote.indicator) or ()
    if [change == "appendage" for change in changes] != [best is not None for best in bests]:
        raise Unfit(f"the BBO indicator {quote.indicator!r} does not go with these appendages")
    body = short = _short_quote(quote)
    if not short:
        code, bid, offer = _premiums(quote.bid, quote.offer)
        sides = struct.pack(">BiIiI", code, bid, quote.bid_size, offer, quote.offer_size)
        body = pack_series(quote.series) + sides
    for best in filter(None, bests):
        body += pack_text(best.participant, 1)
        body += struct.pack(">BiI", *_premiums(best.price), best.size)
    return f"{'q' if short else 'k'}{quote.type}{quote.indicator}", body


def _short_quote(quote: m.Quote) -> bytes:
    """Nothing, unless every value fits exactly."""
    series = quote.series
    if (
        len(series.root) > 4
        or series.strike % (10 * CENT)
        or quote.bid % CENT
        or quote.offer % CENT
    ):
        return b""
    sides = (quote.bid // CENT, quote.bid_size, quote.offer // CENT, quote.offer_size)
    numbers = (series.strike // (10 * CENT), *sides)
    if min(numbers) < 0 or max(numbers) > 0xFFFF:
        return b""
    return pack_text(series.root, 4) + fields.pack_expiration(series) + struct.pack(">5H", *numbers)


def _summary(day: m.Summary) -> bytes:
    prices = (day.open, day.high, day.low, day.last, day.net_change, day.bid, day.offer)
    *trading, bid, offer = scale(PREMIUM, *prices)
    underlying = scale(UNDERLYING, day.underlying_price)
    numbers = (day.volume, day.open_interest, *trading, *underlying, bid, offer)
    return pack_series(day.series) + struct.pack(">IIB5iBqii", *numbers)
