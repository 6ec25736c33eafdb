"""How frames become Kafka records, and back. The feed is plain JSON, for outside consumers."""

from collections.abc import Callable, Iterator
from typing import Final

import msgspec
from msgspec.structs import replace

from curbside.errors import LogDamaged, LogError
from curbside.log.base import StoredFrame
from curbside.log.kafka.producer import Keyed
from curbside.log.kafka.protocol import Stored
from curbside.log.kafka.topics import LARGEST_RECORD
from curbside.log.runner import RECORDS_PER_FRAME
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.frames import Frame, Stream, encode_frame
from curbside_schemas.values import Message

_USUAL_BYTES: Final = 1 << 20
_LARGEST_BYTES: Final = LARGEST_RECORD - 1024  # less Kafka's own headers
_FEED_ENCODER: Final = msgspec.json.Encoder()
_FEED_DECODER: Final = msgspec.json.Decoder(AnyFeedMessage)


def to_records(stream: Stream, frame: Frame) -> Iterator[Keyed]:
    if stream.topic == "marketdata":
        return ((_key(message), _FEED_ENCODER.encode(message)) for message in frame.records)
    return ((None, data) for data in _pieces(frame))


def _key(message: Message) -> bytes | None:
    for name in ("symbol", "root", "underlying"):
        if value := getattr(message, name, None):
            return str(value).encode()
    return None


def _pieces(frame: Frame) -> Iterator[bytes]:
    data, half = encode_frame(frame), len(frame.records) // 2
    # No transaction holds the pieces of a live frame together, so it stays whole if it can.
    if half and len(data) > (_LARGEST_BYTES if frame.live else _USUAL_BYTES):
        yield from _pieces(replace(frame, records=frame.records[:half]))
        yield from _pieces(replace(frame, seq=frame.seq + half, records=frame.records[half:]))
    elif len(data) > _LARGEST_BYTES:
        raise LogError(
            f"a record from {frame.source} takes {len(data):,} bytes, and Kafka's limit for the "
            f"log is {_LARGEST_BYTES:,}"
        )
    else:
        yield data


def to_frames(
    stream: Stream, records: list[Stored], decode: Callable[[Stream, int, int, bytes], StoredFrame]
) -> list[StoredFrame]:
    if stream.topic != "marketdata":
        return [decode(stream, r.offset, r.appended_ns, r.value) for r in records]
    frames: list[StoredFrame] = []
    frame = None
    for offset, appended_ns, _, value in records:
        try:
            message = _FEED_DECODER.decode(value)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise LogDamaged(f"{stream} offset {offset} is damaged: {error}") from None
        if frame is None or not _carries_on(frame, message.seq):
            frame = Frame(f"publisher-{stream.partition}", message.seq - 1, [])
        else:
            frames.pop()
        frame.records.append(message)
        # A frame has the offset of its last message, so that a reader resumes after all of them.
        frames.append(StoredFrame(offset, appended_ns, frame))
    return frames


def _carries_on(frame: Frame, seq: int) -> bool:
    return len(frame.records) < RECORDS_PER_FRAME and seq == frame.seq + len(frame.records) + 1
