"""Decodes OPRA's DBN. Quotes and trades are unpacked directly, many times faster than as objects.

Their layouts are the same in every version of DBN. The library reads what differs between them.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, compress, count, repeat
from operator import add, not_
from typing import Final, NamedTuple

import databento_dbn as dbn

from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.dbn_pieces import Header, Run, decoding, pieces
from curbside.tools.files.opra_dbn import DATASET
from curbside.tools.files.source import Source
from curbside.tools.market.databento import records as r
from curbside.tools.market.databento.names import Namer, name_of
from curbside.tools.market.databento.records import Name, Row

_TRADE: Final = "<xBHIQqIBxBxQ8x"
_LAYOUTS: Final = {
    r.TRADES: _TRADE,
    r.STATUS: "<2xHIQQHH2xc9x",
    **dict.fromkeys(r.QUOTES, f"{_TRADE}qqII8x"),
    **dict.fromkeys(r.BAR_LENGTHS, "<xBHIQ24xqQ"),
}
_TS_RECV_WORD: Final = 4  # counting eight bytes to a word
_HEADER: Final = re.compile(rb"DBN[\x01-\x09].{4}([A-Z]{4}\.[A-Z0-9.]{2,10})\x00", re.DOTALL)
_TIMES_AT: Final = 26
_HEADER_SEEN: Final = _TIMES_AT + 16


class Part(NamedTuple):
    """One of the files that were joined, as its header describes it."""

    dataset: str
    start: int
    end: int


def parts_in(source: Source) -> list[Part]:
    """Searching for headers is far quicker than stepping through the records."""
    parts, tail = [], b""
    with source.open() as stream:
        while chunk := stream.read(1 << 20):
            data = tail + chunk
            whole = max(len(data) - _HEADER_SEEN + 1, 0)
            for match in _HEADER.finditer(data):
                if match.start() < whole:
                    times = struct.unpack_from("<QQ", data, match.start() + _TIMES_AT)
                    parts.append(Part(match[1].decode(), *times))
            tail = data[whole:]
    return parts


def first_metadata(source: Source) -> dbn.Metadata:
    with source.open() as stream:
        header = next(pieces(source, stream))
        assert isinstance(header, Header)
        return header.metadata()


def names_in(metadata: dbn.Metadata) -> Iterator[Name]:
    for asked, intervals in metadata.mappings.items():
        for each in intervals:
            yield from name_of(asked, each["symbol"], each["start_date"], each["end_date"])


def rows_of(source: Source, namer: Namer) -> Iterator[Row]:
    return chain.from_iterable(_runs_of_rows(source, namer))


def _runs_of_rows(source: Source, namer: Namer) -> Iterator[Iterable[Row]]:
    read = 0
    with source.open() as stream:
        for piece in pieces(source, stream):
            if isinstance(piece, Header):
                header, metadata = piece, piece.metadata()
                if metadata.dataset != DATASET:
                    raise source.error(
                        f"a file of {metadata.dataset} is joined on here; name it on its own"
                    )
                namer.begin_file(names_in(metadata))
            else:
                source.position = read + 1
                yield _rows(source, namer, header, piece)
                source.position = read = read + piece.records


def _rows(source: Source, namer: Namer, header: Header, run: Run) -> Iterable[Row]:
    positions = count(source.position)
    if run.rtype in (r.DEFINITION, r.MAPPING):
        with decoding(source):
            return list(map(_naming_row, positions, header.decode(run)))
    if run.rtype not in _LAYOUTS:
        source.pass_over(r.why_unused(run.rtype), count=run.records)
        return ()
    layout = _layout(run.rtype, run.size)
    if layout is None:
        raise source.error(f"this is not valid DBN: the record has only {run.size} bytes")
    if run.rtype == r.STATUS:
        return map(_status_row, positions, layout.iter_unpack(run.data))
    if run.rtype in r.BAR_LENGTHS:
        bars = (r.bar_as_trade(*fields) for fields in layout.iter_unpack(run.data))
        return zip(positions, bars, repeat(""))
    return _ticks(source, namer, run, layout)


def _ticks(source: Source, namer: Namer, run: Run, layout: struct.Struct) -> Iterable[Row]:
    first = source.position
    positions: Iterable[int] = count(first)
    ticks = layout.iter_unpack(run.data)
    if (kept := _not_filtered_out(namer, run)) is not None:
        source.pass_over(FILTERED_OUT, count=run.records - len(kept))
        positions = [first + index for index in kept]
        ticks = iter([layout.unpack_from(run.data, index * run.size) for index in kept])
    if run.rtype == r.TRADES:
        ticks = map(add, ticks, repeat(r.NO_BOOK))
    return zip(positions, ticks, repeat(""), strict=False)


def _not_filtered_out(namer: Namer, run: Run) -> list[int] | None:
    """The indexes of the records, judged by their ids alone. None if no id is known to be."""
    if not namer.filters or run.size % 8:
        return None
    view = memoryview(run.data)
    times = view.cast("Q")[_TS_RECV_WORD :: run.size // 8].tolist()
    times.sort()  # quicker than min and max, as they are in order already
    unwanted = namer.unwanted(times[0], times[-1])
    if not unwanted:
        return None
    instruments = view.cast("I")[1 :: run.size // 4]
    return list(compress(count(), map(not_, map(unwanted.__contains__, instruments))))


@lru_cache
def _layout(rtype: int, size: int) -> struct.Struct | None:
    """A live session can add the time of sending to the end of each record."""
    spare = size - struct.calcsize(_LAYOUTS[rtype])
    return None if spare < 0 else struct.Struct(f"{_LAYOUTS[rtype]}{spare}x")


def _status_row(position: int, fields: tuple[int, int, int, int, int, int, bytes]) -> Row:
    publisher, instrument, ts_event, ts_recv, action, reason, is_trading = fields
    ts = r.received(ts_recv, ts_event)
    status = r.Status(ts, instrument, publisher, action, reason, is_trading.decode("latin-1"))
    return position, status, ""


def _naming_row(position: int, message: dbn.InstrumentDefMsg | dbn.SymbolMappingMsg) -> Row:
    if isinstance(message, dbn.SymbolMappingMsg):
        mapping = r.Mapping(message.ts_event, message.instrument_id)
        return position, mapping, message.stype_out_symbol
    ts = r.received(message.ts_recv, message.ts_event)
    is_deleted = message.security_update_action == dbn.SecurityUpdateAction.DELETE
    return position, r.Definition(ts, message.instrument_id, is_deleted), message.raw_symbol
