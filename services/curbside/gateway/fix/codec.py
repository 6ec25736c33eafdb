"""FIX on the wire: finding messages in a stream of bytes, and writing them."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from functools import lru_cache
from typing import Final, NamedTuple

from curbside_schemas.times import SECOND

BEGIN_STRING: Final = "FIX.4.2"
MAX_BODY_BYTES: Final = 8192

Field = tuple[int, str]
# To be written. One whose value is None or empty is left out.
Fields = Iterable[tuple[int, object]]

_START: Final = b"8=FIX"
_HEAD: Final = re.compile(rb"8=(FIX[^\x01]{0,8})\x019=(\d{1,12})\x01")
_LONGEST_HEAD: Final = 29
_TRAILER: Final = re.compile(rb"\x0110=(\d{3})\x01")
_TRAILER_BYTES: Final = 7
_TAG: Final = re.compile(r"(-?\d{1,9})=", re.ASCII)
# A data field may hold the delimiter, so the field before it gives its length.
_LENGTH_TAG: Final = {89: 93, 91: 90, 96: 95, 213: 212, 355: 354}
_UNPRINTABLE: Final = re.compile(r"[^ -~]")
_TIME: Final = re.compile(
    r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)(?:\.(\d{1,9}))?", re.ASCII
)


class Framed(NamedTuple):
    """A message whose length and checksum are right. `fields` begins with MsgType."""

    begin_string: str
    fields: list[Field]


class Garbled(NamedTuple):
    why: str


class Oversized(NamedTuple):
    size: int


class Parser:
    """What it finds does not depend on how the bytes are split. It holds one message at most."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[Framed | Garbled | Oversized]:
        buffer = self._buffer
        buffer += data
        while (start := buffer.find(_START)) >= 0:
            del buffer[:start]
            found, size = _first_message(buffer)
            if found is None:
                return
            # The length of a garbled message cannot be trusted, so the search resumes inside it.
            del buffer[: size or 1]
            yield found
        del buffer[: 1 - len(_START)]


def _first_message(buffer: bytearray) -> tuple[Framed | Garbled | Oversized | None, int]:
    head = _HEAD.match(buffer)
    if head is None:
        is_short = len(buffer) < _LONGEST_HEAD
        return None if is_short else Garbled("it does not begin with tags 8 and 9"), 0
    if (length := int(head[2])) > MAX_BODY_BYTES:
        return Oversized(length), 0
    end = head.end() + length
    if len(buffer) < end + _TRAILER_BYTES:
        return None, 0
    trailer = _TRAILER.match(buffer, end - 1)
    if trailer is None:
        return Garbled("BodyLength (9) does not lead to CheckSum (10)"), 0
    if int(trailer[1]) != sum(buffer[:end]) % 256:
        return Garbled("CheckSum (10) is wrong"), 0
    fields = split_fields(buffer[head.end() : end].decode("latin-1"))
    if not fields or fields[0][0] != 35:
        return Garbled("it is not tag=value fields, with MsgType (35) first"), trailer.end()
    return Framed(head[1].decode("latin-1"), fields), trailer.end()


def split_fields(body: str) -> list[Field] | None:
    fields: list[Field] = []
    at = 0
    while at < len(body):
        if (match := _TAG.match(body, at)) is None:
            return None
        tag, at = int(match[1]), match.end()
        end = body.find("\x01", at)
        if tag in _LENGTH_TAG and fields and fields[-1][0] == _LENGTH_TAG[tag]:
            end = at + (parse_number(fields[-1][1]) or 0)
        if end < 0 or body[end : end + 1] != "\x01":
            return None
        fields.append((tag, body[at:end]))
        at = end + 1
    return fields


def encode_fields(fields: Fields) -> bytes:
    """Whatever is not printable ASCII is spelt out, so no value can add a field."""
    return "".join(
        f"{tag:d}={_UNPRINTABLE.sub(_spell_out, str(value))}\x01"
        for tag, value in fields
        if value is not None and value != ""
    ).encode("ascii")


def _spell_out(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode("ascii")


def frame(body: bytes) -> bytes:
    message = b"8=%b\x019=%d\x01%b" % (BEGIN_STRING.encode(), len(body), body)
    return b"%b10=%03d\x01" % (message, sum(message) % 256)


def parse_number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 15 else None


def parse_timestamp(text: str) -> int | None:
    if (match := _TIME.fullmatch(text)) is None:
        return None
    year, month, day, hour, minute, second = map(int, match.groups()[:6])
    try:
        start = datetime(year, month, day, hour, minute, tzinfo=UTC)
    except ValueError:
        return None
    return (int(start.timestamp()) + second) * SECOND + int((match[7] or "").ljust(9, "0"))


def format_timestamp(ts: int) -> str:
    seconds, nanoseconds = divmod(ts, SECOND)
    return f"{_format_second(seconds)}.{nanoseconds // 1_000_000:03d}"


@lru_cache(maxsize=64)
def _format_second(seconds: int) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y%m%d-%H:%M:%S}"
