"""Cuts DBN into headers and runs of like records. Joined files have a header each."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Final, NamedTuple

import databento_dbn as dbn

from curbside.tools.files.source import Source

# No record begins so: its second byte is its type, and there is no type B.
MAGIC: Final = b"DBN"
_PRELUDE: Final = struct.Struct("<3sBI")  # the magic, the version and the length of the rest
_SHORTEST_RECORD: Final = 16
_CHUNK: Final = 1 << 17
_LONGEST_RUN: Final = 1024


class Run(NamedTuple):
    """Records of one type and one size."""

    rtype: int
    size: int
    data: bytes

    @property
    def records(self) -> int:
        return len(self.data) // self.size


class Header:
    def __init__(self, source: Source, data: bytes) -> None:
        self._source = source
        self._data = data
        self._decoder: dbn.DBNDecoder | None = None

    def metadata(self) -> dbn.Metadata:
        """This must be asked for before any run is decoded."""
        self._decoder = dbn.DBNDecoder()  # upgrades older versions as it reads
        found = self._decoded(self._data)
        if not found or not isinstance(found[0], dbn.Metadata):
            raise self._source.error("this is not valid DBN: its header cannot be read")
        return found[0]

    def decode(self, run: Run) -> list[Any]:
        return self._decoded(run.data)

    def _decoded(self, data: bytes) -> list[Any]:
        assert self._decoder is not None
        with decoding(self._source):
            self._decoder.write(data)
            return self._decoder.decode()


@contextmanager
def decoding(source: Source) -> Iterator[None]:
    """The library finds some damage only when a record's field is read."""
    try:
        yield
    except dbn.DBNError as error:
        raise source.error(f"this is not valid DBN: {str(error)[:100]}") from None


def pieces(source: Source, stream: io.BufferedReader) -> Iterator[Header | Run]:
    source.counts = "record"
    data, at = b"", 0
    while True:
        size = _size_at(data, at)
        if at + size > len(data):
            more = stream.read(_CHUNK)
            if not more:
                break
            data, at = _filled(data[at:] + more, size, stream), 0
        elif data.startswith(MAGIC, at):
            yield Header(source, data[at : at + size])
            at += size
        elif size < _SHORTEST_RECORD:
            raise source.error(f"this is not valid DBN: the next record claims {size} bytes")
        else:
            run = _run_at(data, at, size)
            yield run
            at += len(run.data)
    if at < len(data):
        raise source.error("the file is cut short after this record")


def _size_at(data: bytes, at: int) -> int:
    """Of the header or the record that begins here, as far as can yet be told."""
    if len(data) - at < _PRELUDE.size:
        return _PRELUDE.size
    magic, _, length = _PRELUDE.unpack_from(data, at)
    return int(_PRELUDE.size + length) if magic == MAGIC else data[at] * 4


def _filled(data: bytes, size: int, stream: io.BufferedReader) -> bytes:
    """A header can be many megabytes. A damaged one claims more than there is."""
    chunks, held = [data], len(data)
    while held < size and (chunk := stream.read(_CHUNK)):
        chunks.append(chunk)
        held += len(chunk)
    return b"".join(chunks)


def _run_at(data: bytes, at: int, size: int) -> Run:
    """The records are alike for as long as the bytes of their lengths and their types are."""
    end = at + size * min((len(data) - at) // size, _LONGEST_RUN)
    lengths, rtypes = data[at:end:size], data[at + 1 : end : size]
    unlike = max(len(lengths.lstrip(lengths[:1])), len(rtypes.lstrip(rtypes[:1])))
    return Run(data[at + 1], size, data[at : end - unlike * size])
