"""How an archive is laid out. It is a valid zstd file, so `zstd --test` can check it too.

head      a skippable zstd frame: a signature, and the versions of the layout and the frames
sections  a zstd frame for each stream: the log's frames, each after its length
index     a skippable zstd frame: JSON, its length, and the SHA-256 of all that comes before
"""

import hashlib
import struct
from collections.abc import AsyncIterable, Iterator
from pathlib import Path
from typing import BinaryIO, Final

import msgspec
import zstandard
from msgspec import Struct

from curbside.errors import InputError
from curbside_schemas.frames import FORMAT, Stream

VERSION: Final = 1

_SKIPPABLE: Final = 0x184D2A5C  # RFC 8878, 3.1.2
_LENGTH: Final = struct.Struct("<I")
_VERSIONS: Final = struct.Struct("<HH")
_NAME: Final = b"CURBSIDE LOG"
SIGNATURE: Final = struct.pack("<II", _SKIPPABLE, len(_NAME) + _VERSIONS.size) + _NAME
_DIGEST_SIZE: Final = 32
_CHUNK: Final = 1 << 20


class Section(Struct):
    stream: Stream
    starts: int
    frames: int


class Index(Struct):
    units: int
    sections: list[Section]
    # Every source that has a frame here, and its latest epoch.
    epochs: dict[str, int]


class ArchiveWriter:
    """Writes straight through, so the file may be a pipe."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._digest = hashlib.sha256()
        self.size = 0
        self._write(SIGNATURE + _VERSIONS.pack(VERSION, FORMAT))

    async def add(self, stream: Stream, frames: AsyncIterable[bytes]) -> Section:
        section = Section(stream, self.size, 0)
        packer = zstandard.ZstdCompressor(write_checksum=True).compressobj()
        async for frame in frames:
            self._write(packer.compress(_LENGTH.pack(len(frame)) + frame))
            section.frames += 1
        self._write(packer.flush())
        return section

    def finish(self, index: Index) -> None:
        text = msgspec.json.encode(index)
        head = struct.pack("<II", _SKIPPABLE, len(text) + _LENGTH.size + _DIGEST_SIZE)
        self._write(head + text + _LENGTH.pack(len(text)))
        self._write(self._digest.digest())

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._digest.update(data)
        self.size += len(data)


def read_index(path: Path, name: str) -> Index:
    """Checks every byte of the file first."""
    with path.open("rb") as file:
        head = file.read(len(SIGNATURE) + _VERSIONS.size).ljust(_CHUNK, b"\0")
        layout, frames = _VERSIONS.unpack_from(head, len(SIGNATURE))
        if layout > VERSION or frames > FORMAT:
            raise InputError(
                f"{name} is in archive format {layout}.{frames}, and this release reads up to "
                f"{VERSION}.{FORMAT}; upgrade Curbside"
            )
        covered = path.stat().st_size - _DIGEST_SIZE
        digest = hashlib.sha256()
        file.seek(0)
        for at in range(0, covered, _CHUNK):
            digest.update(file.read(min(_CHUNK, covered - at)))
        if file.read() != digest.digest():
            raise InputError(
                f"{name} is cut short or damaged: its checksum is wrong; copy or export it again"
            )
        file.seek(covered - _LENGTH.size)
        (length,) = _LENGTH.unpack(file.read(_LENGTH.size))
        file.seek(covered - _LENGTH.size - length)
        return msgspec.json.decode(file.read(length), type=Index)


def read_section(file: BinaryIO, section: Section) -> Iterator[bytes]:
    file.seek(section.starts)
    unpacked = zstandard.ZstdDecompressor().stream_reader(file, closefd=False)
    for _ in range(section.frames):
        (length,) = _LENGTH.unpack(unpacked.read(_LENGTH.size))
        yield unpacked.read(length)
