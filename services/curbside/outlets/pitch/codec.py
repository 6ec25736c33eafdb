"""Writes and reads PITCH. Encoding raises `Unfit`, and decoding raises `Malformed`."""

import struct
from collections.abc import Sequence
from typing import Any, Final

from msgspec.structs import astuple, fields

from curbside.outlets.pitch import messages as m
from curbside.outlets.wire import Malformed, Unfit, pack_text, unpack_text
from curbside_schemas.prices import CENT

UNIT_HEADER: Final = struct.Struct("<HBBI")
LONGEST_PACKET: Final = 1472  # an MTU of 1,500, less the IP and UDP headers
MOST_MESSAGES: Final = 255
PRICE_STEP: Final = CENT // 100

_NUMBERS: Final = {"1": "B", "2": "H", "4": "I", "8": "Q"}
_STEPS: Final = {"p2": CENT, "p8": PRICE_STEP}


class _Layout:
    """One form of a message. It holds the first so many fields; the rest must be at default.

    In `spec`, each field is its kind and its bytes: u is a number, p a price, t text, x reserved.
    """

    def __init__(self, code: int, type: type[m.Message], spec: str) -> None:
        self.code, self.type = code, type
        parts = spec.split()
        codes = [
            _NUMBERS[part[1:]] if part[0] in "up" else part[1:] + part[0].replace("t", "s")
            for part in parts
        ]
        self.struct = struct.Struct("<BB" + "".join(codes))
        held = [part for part in parts if part[0] != "x"]
        self._prices = [(at, _STEPS[part]) for at, part in enumerate(held) if part[0] == "p"]
        self._texts = [(at, int(part[1:])) for at, part in enumerate(held) if part[0] == "t"]
        self._held = len(held)
        self._defaults = tuple(each.default for each in fields(type)[len(held) :])

    def pack(self, message: m.Message) -> bytes:
        every = astuple(message)
        if every[self._held :] != self._defaults:
            raise Unfit("this form lacks a field")
        values = list(every[: self._held])
        for at, step in self._prices:
            values[at], rest = divmod(values[at], step)
            if rest:
                raise Unfit("a price has more than four decimals")
        for at, width in self._texts:
            values[at] = pack_text(values[at], width)
        try:
            return self.struct.pack(self.struct.size, self.code, *values)
        except struct.error as error:
            raise Unfit(f"a number is out of range: {error}") from None

    def unpack(self, data: bytes) -> m.Message:
        values: list[Any] = list(self.struct.unpack_from(data)[2:])
        for at, step in self._prices:
            values[at] *= step
        for at, _ in self._texts:
            values[at] = unpack_text(values[at]).rstrip(" ")
        return self.type(*values)


# The forms of one message go from shortest to longest.
_LAYOUTS: Final = (
    _Layout(0xB1, m.TimeReference, "u4 u4 u4 u4"),
    _Layout(0x20, m.Time, "u4"),
    _Layout(0x20, m.Time, "u4 u4"),
    _Layout(0x97, m.UnitClear, "u4"),
    _Layout(0xBC, m.TransactionBegin, "u4"),
    _Layout(0xBD, m.TransactionEnd, "u4"),
    _Layout(0x2D, m.EndOfSession, "u4"),
    _Layout(0x22, m.AddOrder, "u4 u8 t1 u2 t6 p2 u1"),
    _Layout(0x21, m.AddOrder, "u4 u8 t1 u4 t6 p8 u1"),
    _Layout(0x2F, m.AddOrder, "u4 u8 t1 u4 t8 p8 u1 t4 t1 t4 x5"),
    _Layout(0x23, m.OrderExecuted, "u4 u8 u4 u8 t1"),
    _Layout(0x24, m.OrderExecutedAt, "u4 u8 u4 u4 u8 p8 t1"),
    _Layout(0x26, m.ReduceSize, "u4 u8 u2"),
    _Layout(0x25, m.ReduceSize, "u4 u8 u4"),
    _Layout(0x28, m.ModifyOrder, "u4 u8 u2 p2 u1"),
    _Layout(0x27, m.ModifyOrder, "u4 u8 u4 p8 u1"),
    _Layout(0x29, m.DeleteOrder, "u4 u8"),
    _Layout(0x2B, m.Trade, "u4 u8 t1 u2 t6 p2 u8 t1"),
    _Layout(0x2A, m.Trade, "u4 u8 t1 u4 t6 p8 u8 t1"),
    _Layout(0x30, m.Trade, "u4 u8 t1 u4 t8 p8 u8 t1"),
    _Layout(0x2C, m.TradeBreak, "u4 u8"),
    _Layout(0x2E, m.SymbolMapping, "t6 t21 t1 t8"),
    _Layout(0x9E, m.ConstituentMapping, "t6 t21 t1 t8 t20"),
    _Layout(0x31, m.TradingStatus, "u4 t6 x2 t1 x1 t1 x1"),
    _Layout(0xD2, m.WidthUpdate, "u4 t8 t1 u4"),
    _Layout(0xD1, m.AuctionUpdate, "u4 t8 t1 p8 u4 u4 p8 p8 t1 p8 p8"),
    _Layout(0x96, m.AuctionSummary, "u4 t8 t1 p8 u4"),
    _Layout(0xAD, m.AuctionNotification, "u4 t6 u8 t1 t1 p8 u4 t1 t4 u4 t4"),
    _Layout(0xAE, m.AuctionCancel, "u4 u8"),
    _Layout(0xAF, m.AuctionTrade, "u4 u8 u8 p8 u4"),
    _Layout(0x9D, m.StrikeRange, "u4 t20 p8 p8"),
)
_BY_TYPE: Final = {one.type: [x for x in _LAYOUTS if x.type is one.type] for one in _LAYOUTS}
_BY_CODE: Final = {one.code: [x for x in _LAYOUTS if x.code == one.code] for one in _LAYOUTS}


def encode_message(message: m.Message) -> bytes:
    if isinstance(message, m.Unknown):
        return bytes([2 + len(message.body), message.type]) + message.body
    layouts = _BY_TYPE[type(message)]
    for shorter in layouts[:-1]:
        try:
            return shorter.pack(message)
        except Unfit:
            continue
    return layouts[-1].pack(message)


def encode_packet(packet: m.Packet) -> bytes:
    return pack_packet(packet.unit, packet.sequence, [*map(encode_message, packet.messages)])


def pack_packet(unit: int, sequence: int, messages: Sequence[bytes]) -> bytes:
    body = b"".join(messages)
    size = UNIT_HEADER.size + len(body)
    if size > LONGEST_PACKET or len(messages) > MOST_MESSAGES:
        raise Unfit(f"a packet holds at most {LONGEST_PACKET} bytes and {MOST_MESSAGES} messages")
    return UNIT_HEADER.pack(size, len(messages), unit, sequence) + body


def decode_packet(data: bytes) -> m.Packet:
    """One UDP payload."""
    if len(data) < UNIT_HEADER.size:
        raise Malformed(f"{len(data)} bytes are too few for a unit header")
    size, count, unit, sequence = UNIT_HEADER.unpack_from(data)
    if size != len(data):
        raise Malformed(f"the packet says that it has {size} bytes, and has {len(data)}")
    messages, at = [], UNIT_HEADER.size
    for number in range(1, count + 1):
        length = data[at] if at < size else 0
        if length < 2 or at + length > size:
            raise Malformed(f"message {number} of {count} does not fit in the packet")
        messages.append(_decode_message(data[at : at + length]))
        at += length
    if at != size:
        raise Malformed(f"{count} messages do not fill the packet")
    return m.Packet(unit, sequence, messages)


def _decode_message(data: bytes) -> m.Message:
    """A message may be longer than its layout, since new versions add fields at the end."""
    code = data[1]
    if code not in _BY_CODE:
        return m.Unknown(code, data[2:])
    for layout in reversed(_BY_CODE[code]):
        if layout.struct.size <= len(data):
            return layout.unpack(data)
    raise Malformed(f"{len(data)} bytes are too few for a message of type {code:#04x}")
