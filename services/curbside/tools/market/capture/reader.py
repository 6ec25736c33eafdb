"""Packet captures of OPRA's binary feed. Each message is a record, and so is any other packet."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Final

from curbside.errors import InputError
from curbside.outlets.frames import is_capture, read_frames
from curbside.outlets.opra.decode import decode_block
from curbside.outlets.opra.encode import BLOCK_HEADER
from curbside.outlets.pcap import udp_of
from curbside.outlets.pitch.codec import decode_packet
from curbside.outlets.wire import Malformed
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import Source
from curbside.tools.market.capture.lines import Arrival
from curbside.tools.market.capture.market import CapturedMarket
from curbside.tools.market.formats import Context, Glimpse, Reader
from curbside.tools.market.unreadable import refuse
from curbside_schemas.times import SECOND, parse_time
from curbside_schemas.values import Record

_PACKETS_LOOKED_AT: Final = 1000
# Lines reach a capture a little out of step, and a lost block is soon made good from the other
# feed. So blocks wait for this long, or until there are this many, to be put in time order.
_WAIT: Final = SECOND
_MOST_WAITING: Final = 5000


def recognise(glimpse: Glimpse, context: Context) -> Reader | None:
    if not is_capture(glimpse.head):
        return None
    source, options = glimpse.source, context.options
    if _is_pitch(source):
        raise InputError(
            f"{source.name} is a capture of Cboe's PITCH depth feed, which --market does not "
            "read; give a capture of OPRA, such as --feed writes"
        )

    def read() -> Iterator[Record]:
        arrivals = _in_time_order(_arrivals(source, options.reading))
        return CapturedMarket(source, options.selection).records(arrivals)

    return Reader("a packet capture", read)


def _is_pitch(source: Source) -> bool:
    found = False
    with source.open() as stream, suppress(Malformed):
        for _, payload, _ in filter(
            None, map(udp_of, islice(read_frames(stream), _PACKETS_LOOKED_AT))
        ):
            if _is_opra(payload):
                return False
            with suppress(Malformed):
                decode_packet(payload)
                found = True
    return found


def _is_opra(payload: bytes) -> bool:
    """Enough of a header to say that what is wrong with the rest is damage."""
    return (
        len(payload) > BLOCK_HEADER.size
        and payload[0] < 16
        and payload[1] < 4
        and payload[3:5] in (b"O ", b"OV")
    )


def _arrivals(source: Source, reading: Reading) -> Iterator[Arrival]:
    source.counts = "packet"
    number = 0
    with source.open() as stream:
        try:
            for number, frame in enumerate(read_frames(stream), 1):
                source.position = number
                if (udp := udp_of(frame)) is None:
                    source.pass_over("a packet that is not UDP")
                elif not _is_opra(udp[1]):
                    source.pass_over("a UDP packet that is not OPRA", f"port {udp[0]}")
                else:
                    yield from _decoded(source, reading, *udp)
        except Malformed as error:
            source.position = number + 1
            refuse(source.error(f"{error}; --skip-bad reads it up to here"), source, reading)


def _decoded(
    source: Source, reading: Reading, port: int, payload: bytes, size: int
) -> Iterator[Arrival]:
    try:
        if len(payload) < size:
            raise Malformed(f"only {len(payload)} of its {size} bytes were captured")
        block = decode_block(payload)
        parse_time(block.ts)
    except (Malformed, ValueError) as error:
        refuse(source.error(error), source, reading)
    else:
        yield Arrival(block.ts, source.position, port, payload, block)


def _in_time_order(arrivals: Iterator[Arrival]) -> Iterator[Arrival]:
    waiting: list[Arrival] = []
    for arrival in arrivals:
        heapq.heappush(waiting, arrival)
        while waiting[0].ts < arrival.ts - _WAIT or len(waiting) > _MOST_WAITING:
            yield heapq.heappop(waiting)
    yield from sorted(waiting)
