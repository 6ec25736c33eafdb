"""From a file's bytes to its text: compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Final, cast

import zstandard

CHUNK: Final = 1 << 16
# gzip and bzip2 raise an OSError, as a failing disk does.
DAMAGED: Final = (
    EOFError,
    OSError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
    zstandard.ZstdError,
)
ZIP: Final = b"PK\x03\x04"
EMPTY_ZIP: Final = b"PK\x05\x06"
PARQUET: Final = b"PAR1\x15"

_GZIP: Final = b"\x1f\x8b"
_ZSTD: Final = b"\x28\xb5\x2f\xfd"
_XZ: Final = b"\xfd7zXZ"
_BZIP2: Final = tuple(b"BZh%d1AY&SY" % level for level in range(1, 10))
_TAR: Final = slice(257, 262)
_REPACK: Final = "unpack it, or pack it once with gzip, zstd or zip"
_NOT_TEXT: Final = {
    ZIP: "a workbook or a zip file; save it as plain text",
    PARQUET: "a Parquet file; save it as plain text",
    b"\xd0\xcf\x11\xe0": "an old or locked Excel workbook; save it as .xlsx or CSV",
    b"ARROW1": "an Arrow or Feather file; save it as Parquet or CSV",
    b"\x89HDF": "an HDF5 file; save it as Parquet or CSV",
    b"\x80\x04\x95": "a Python pickle; save it as Parquet or CSV",
    b"\x80\x05\x95": "a Python pickle; save it as Parquet or CSV",
    b"%PDF-": "a PDF document; check that it is the right file",
    b"7z\xbc\xaf": f"packed with 7-Zip; {_REPACK}",
    b"Rar!\x1a": f"packed with RAR; {_REPACK}",
    b"SQLite format 3": "a SQLite file; if it is a Curbside log, give it as --log",
    b"{\\rtf": "rich text; save it as plain text",
    **dict.fromkeys((_GZIP, _ZSTD, _XZ, *_BZIP2), f"packed twice; {_REPACK}"),
}
_MARKS: Final = {  # UTF-32's little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BEYOND_ASCII: Final = re.compile(r"[^\x00-\x7f]+")
_NOT_UTF_8: Final = re.compile("[\udc80-\udcff]")
# One sign, or two accents or quotes in a row. Anything longer is another code page's script.
_WESTERN: Final = re.compile(r"[^\ufffd]?|[\xc0-\xff\xab\xbb\u0152-\u017e\u2013-\u2026]{2}")
_CONTROL: Final = re.compile(rb"[\x00-\x08\x0e-\x19]")


def unpacked(raw: io.BufferedReader) -> io.BufferedReader:
    """Reading the result may raise any of `DAMAGED`."""
    magic = raw.peek(10)
    if magic.startswith(_GZIP):
        return io.BufferedReader(cast(io.RawIOBase, gzip.GzipFile(fileobj=raw)), CHUNK)
    if magic.startswith(_ZSTD):
        return io.BufferedReader(_ZstdFrames(raw), CHUNK)
    if magic.startswith(_BZIP2):
        return io.BufferedReader(cast(io.RawIOBase, bz2.BZ2File(raw)), CHUNK)
    if magic.startswith(_XZ):
        return io.BufferedReader(cast(io.RawIOBase, lzma.LZMAFile(raw)), CHUNK)
    return raw


@contextmanager
def seekable(stream: io.BufferedReader) -> Iterator[IO[bytes]]:
    """Parquet and zip files are read from the end, so a pipe or a packed one is copied first."""
    if isinstance(stream.raw, io.FileIO) and stream.seekable():
        yield stream
        return
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        copy.seek(0)
        yield copy


class _ZstdFrames(io.RawIOBase):
    """zstandard's own stream reader takes a file that is cut short for a whole one."""

    _STEP: Final = 256  # four bytes can unpack to 128 KiB, so this many to 8 MiB

    def __init__(self, raw: io.BufferedReader) -> None:
        self._raw = raw
        self._frame = zstandard.ZstdDecompressor().decompressobj()
        self._ready = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "memoryview | bytearray") -> int:  # type: ignore[override]
        while not self._ready:
            packed = (self._frame.eof and self._frame.unused_data) or self._raw.read(self._STEP)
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
    """Text with any line ends. Bytes that are not UTF-8 come through escaped, for `mended`."""
    head = stream.peek(512)[:512]
    for magic, what in _NOT_TEXT.items():
        if head.startswith(magic):
            raise ValueError(f"this is {what}")
    if head[_TAR] == b"ustar" and 0 in head:
        raise ValueError("this is a tar file; unpack it")
    if wide := _wide_encoding(head):
        return io.TextIOWrapper(stream, wide)
    if len(_CONTROL.findall(head)) * 20 > len(head):
        raise ValueError("this is binary data, not text; check that it is the right file")
    return io.TextIOWrapper(stream, "utf-8-sig", errors="surrogateescape")


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # In UTF-16 with no mark, every other byte of Latin text is zero.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 32:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def mended(line: str) -> str:
    """Read the bytes that were not UTF-8 as Windows-1252."""
    return _BEYOND_ASCII.sub(_as_windows_1252, line) if _NOT_UTF_8.search(line) else line


def legible(text: str) -> str:
    """Like `mended`, but the letters of an unknown code page become replacement characters."""
    try:
        return mended(text)
    except ValueError:
        return _NOT_UTF_8.sub("\ufffd", text)


def _as_windows_1252(run: re.Match[str]) -> str:
    if not _NOT_UTF_8.search(run[0]):
        return run[0]
    data = run[0].encode(errors="surrogateescape")
    text = data.decode("cp1252", errors="replace")
    if not _WESTERN.fullmatch("".join(text.split())):
        raise ValueError("the text is neither UTF-8 nor Windows-1252; save the file as UTF-8")
    return text
