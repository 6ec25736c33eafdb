"""A snapshot as it is stored: MessagePack in one Zstandard frame, with that frame's checksum."""

from typing import Final, TypeVar

import msgspec
import zstandard

T = TypeVar("T")

# Raise this whenever the saved state of any service changes shape or meaning.
SNAPSHOT_FORMAT: Final = 1


def encode_snapshot(state: object) -> bytes:
    compressor = zstandard.ZstdCompressor(level=1, write_checksum=True)
    return compressor.compress(msgspec.msgpack.encode((SNAPSHOT_FORMAT, state)))


def decode_snapshot(encoded: bytes, shape: type[T]) -> T | None:
    """None if it is damaged, or in another format."""
    stream = zstandard.ZstdDecompressor().decompressobj()  # which trusts no stated size
    try:
        data = stream.decompress(encoded)
        version, state = msgspec.msgpack.decode(data, type=tuple[int, msgspec.Raw])
        if stream.eof and version == SNAPSHOT_FORMAT:
            return msgspec.msgpack.decode(state, type=shape)
    except (zstandard.ZstdError, msgspec.DecodeError, UnicodeDecodeError):
        pass
    return None
