"""Classic pcap files of UDP over IPv4 over Ethernet."""

import struct
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import BinaryIO, Final

from curbside.outlets.wire import Datagram, Malformed
from curbside_schemas.times import SECOND

_MICROSECONDS: Final = 0xA1B2C3D4
_NANOSECONDS: Final = 0xA1B23C4D
_ETHERNET: Final = 1
_UDP: Final = 17
_LONGEST_FRAME: Final = 262_144

# Addresses kept for documentation, so that a capture played onto a network passes for no real feed.
_MAC_ADDRESSES: Final = bytes.fromhex("01005e7c0001 00005e005301")
_IP_ADDRESSES: Final = bytes([192, 0, 2, 1, 233, 252, 0, 1])


class PcapWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.write(struct.pack("<IHHiIII", _NANOSECONDS, 2, 4, 0, 0, _LONGEST_FRAME, _ETHERNET))

    def write(self, datagrams: Iterable[Datagram]) -> None:
        for ts, port, payload, _ in datagrams:
            frame = _headers(port, len(payload)) + payload
            self._file.write(
                struct.pack("<4I", *divmod(ts, SECOND), len(frame), len(frame)) + frame
            )


@lru_cache(maxsize=4096)
def _headers(port: int, size: int) -> bytes:
    before = struct.pack("!BBHHHBB", 0x45, 0, 28 + size, 0, 0x4000, 64, _UDP)
    total = sum(struct.unpack("!9H", before + _IP_ADDRESSES))
    ip = before + struct.pack("!H", -total % 0xFFFF) + _IP_ADDRESSES  # ones' complement sum
    return _MAC_ADDRESSES + b"\x08\x00" + ip + struct.pack("!4H", port, port, 8 + size, 0)


def read_pcap(file: BinaryIO) -> Iterator[Datagram]:
    """The UDP datagrams of a capture, by destination port. Other packets are passed over."""
    order, tick = _read_header(file)
    while head := file.read(16):
        seconds, ticks, size, _ = struct.unpack(f"{order}4I", _whole(head, 16))
        if size > _LONGEST_FRAME:
            raise Malformed(f"the capture is damaged: it claims a packet of {size:,} bytes")
        if udp := _udp_of(_whole(file.read(size), size)):
            port, length = struct.unpack(">2xHH2x", _whole(udp[:8], 8))
            yield Datagram(seconds * SECOND + ticks * tick, port, _whole(udp[:length], length)[8:])


def _read_header(file: BinaryIO) -> tuple[str, int]:
    head = _whole(file.read(24), 24)
    for order in "<>":
        magic, link = struct.unpack(f"{order}I16xI", head)
        if magic in (_MICROSECONDS, _NANOSECONDS) and link == _ETHERNET:
            return order, 1000 if magic == _MICROSECONDS else 1
    raise Malformed(
        "this is not a classic pcap file of Ethernet; `editcap -F pcap` converts pcapng"
    )


def _udp_of(frame: bytes) -> bytes:
    at = 16 if frame[12:14] == b"\x81\x00" else 12  # past a VLAN tag
    ip = frame[at + 2 :]
    if frame[at : at + 2] != b"\x08\x00" or len(ip) < 20 or ip[9] != _UDP:
        return b""
    return ip[(ip[0] & 0xF) * 4 :]


def _whole(data: bytes, size: int) -> bytes:
    if len(data) < size:
        raise Malformed("the capture is cut short")
    return data
