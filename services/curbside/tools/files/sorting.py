"""Sorts any number of records in bounded memory, through temporary files."""

import heapq
import struct
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO, Final

import msgspec

from curbside_schemas.inputs import Input
from curbside_schemas.values import Record

# The file's index, the position in it, whether the record is an extra one, and the record.
Placed = tuple[int, int, bool, Record]

# Big-endian, so that entries sort as bytes: time, file, order of arrival, position, extra, length.
_KEY: Final = struct.Struct(">QIQQ?I")
_OVERHEAD: Final = 48  # of a bytes object in a list
_MOST_RUNS: Final = 64


def sort_by_time(records: Iterable[Placed], memory: int = 1 << 25) -> Iterator[Placed]:
    """Equal times keep the order of the files, and the order within each."""
    encode, decode = msgspec.msgpack.Encoder().encode, msgspec.msgpack.Decoder(Input).decode
    with ExitStack() as stack:
        runs: list[Iterator[bytes]] = []
        held: list[bytes] = []
        size = 0
        for arrival, (file, position, is_extra, record) in enumerate(records):
            body = encode(record)
            held.append(_KEY.pack(record.ts, file, arrival, position, is_extra, len(body)) + body)
            size += len(held[-1]) + _OVERHEAD
            if size > memory:
                runs.append(_spill(sorted(held), stack))
                held, size = [], 0
                if len(runs) == _MOST_RUNS:
                    runs = [_spill(heapq.merge(*runs), stack)]
        for entry in heapq.merge(*runs, sorted(held)):
            _, file, _, position, is_extra, _ = _KEY.unpack_from(entry)
            yield file, position, is_extra, decode(entry[_KEY.size :])


def _spill(entries: Iterable[bytes], stack: ExitStack) -> Iterator[bytes]:
    file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    file.writelines(entries)
    file.seek(0)
    return _read_back(file)


def _read_back(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while key := file.read(_KEY.size):
            yield key + file.read(_KEY.unpack(key)[-1])
