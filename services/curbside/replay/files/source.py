"""Opens an input file: unpacks it, tells its format, and knows how far it has been read."""

import codecs
import gzip
import io
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Final, cast

import zstandard

from curbside.errors import InputError

_GZIP: Final = b"\x1f\x8b"
_ZSTD: Final = b"\x28\xb5\x2f\xfd"
_CHUNK: Final = 1 << 16


class Source:
    """A file, or `-` for standard input. A reader keeps `position` at the record it last gave."""

    def __init__(self, name: str, path: Path | None = None) -> None:
        self.name = "standard input" if name == "-" else name
        self.path = path or (None if name == "-" else Path(name))
        self.position = 0
        self.counts = "line"
        self._raw: IO[bytes] | None = None
        self._peeked: io.BufferedReader | None = None
        self._bytes_read = 0

    @property
    def where(self) -> str:
        return f"{self.name}, {self.counts} {self.position}"

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.where}: {cause}")

    @property
    def size(self) -> int | None:
        return self.path.stat().st_size if self.path and self.path.is_file() else None

    @property
    def bytes_read(self) -> int:
        if self._raw is not None and not self._raw.closed and self._raw.seekable():
            self._bytes_read = self._raw.tell()
        return self._bytes_read

    def begins_with(self, signature: bytes) -> bool:
        """What this reads from a pipe cannot be put back, so the next reader carries on with it."""
        raw = self._open_raw()
        found = raw.peek(len(signature)).startswith(signature)
        if self.size is None:
            self._peeked = raw
        else:
            raw.close()
        return found

    def spool(self, stack: ExitStack) -> None:
        """Copy a pipe to a scratch file, so that it can be read twice."""
        if self.size is None:
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "input")
            with self._open_raw() as raw, copy.open("wb") as file:
                shutil.copyfileobj(raw, file)
            self.path = copy

    def _open_raw(self) -> io.BufferedReader:
        if self._peeked is not None:
            peeked, self._peeked = self._peeked, None
            return peeked
        try:
            file = io.FileIO(self.path or sys.stdin.fileno(), closefd=self.path is not None)
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}") from None
        return io.BufferedReader(file, _CHUNK)

    @contextmanager
    def open(self) -> Iterator[io.BufferedReader]:
        """The bytes of the file, unpacked if they are gzip or zstd."""
        self.position = 0
        with self._open_raw() as raw:
            self._raw = raw
            try:
                yield _unpacked(raw)
            except (EOFError, gzip.BadGzipFile, zlib.error, zstandard.ZstdError) as error:
                raise InputError(f"{self.name} is cut short or damaged: {error}") from None
            self._bytes_read = self.bytes_read


def _unpacked(raw: io.BufferedReader) -> io.BufferedReader:
    magic = raw.peek(4)
    if magic.startswith(_GZIP):
        return io.BufferedReader(cast(io.RawIOBase, gzip.GzipFile(fileobj=raw)), _CHUNK)
    if magic.startswith(_ZSTD):
        return io.BufferedReader(_ZstdFrames(raw), _CHUNK)
    return raw


class _ZstdFrames(io.RawIOBase):
    """zstandard's own stream reader takes a file that is cut short for a whole one."""

    def __init__(self, raw: io.BufferedReader) -> None:
        self._raw = raw
        self._frame = zstandard.ZstdDecompressor().decompressobj()
        self._ready = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "memoryview | bytearray") -> int:  # type: ignore[override]
        while not self._ready:
            packed = (self._frame.eof and self._frame.unused_data) or self._raw.read(1024)
            if not packed:
                if self._frame.eof:
                    return 0
                raise EOFError("it ends inside a zstd frame")
            if self._frame.eof:
                self._frame = zstandard.ZstdDecompressor().decompressobj()
            self._ready = memoryview(self._frame.decompress(packed))
        size = min(len(buffer), len(self._ready))
        buffer[:size], self._ready = self._ready[:size], self._ready[size:]
        return size


def as_text(stream: io.BufferedReader) -> io.TextIOWrapper:
    """Decode by the byte-order mark, or as UTF-8. Any line end will do."""
    wide = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if wide else "utf-8-sig"
    return io.TextIOWrapper(stream, encoding, errors="replace" if wide else "surrogateescape")
