"""Recognises Databento's files: DBN, CSV, JSON and Parquet, and a download's symbology.json.

Whatever its encoding, an OPRA file goes through the same steps. It is decoded into rows, these are
named and filtered, put in order, and turned into the recorded market.
"""

import copy
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import pairwise
from typing import Final

import msgspec

from curbside.errors import InputError
from curbside.tools.files import cme_dbn, opra_dbn
from curbside.tools.files.account import Account
from curbside.tools.files.dbn import MAGIC, read_dbn
from curbside.tools.files.dbn_records import day_of
from curbside.tools.files.reading import Skipped
from curbside.tools.files.source import Source
from curbside.tools.market.databento import binary
from curbside.tools.market.databento import records as r
from curbside.tools.market.databento.catalogue import Catalogue, in_time_order
from curbside.tools.market.databento.market import DatabentoMarket
from curbside.tools.market.databento.names import Namer, name_of, series_named
from curbside.tools.market.databento.order import whole_events, with_statuses, without_repeats
from curbside.tools.market.databento.records import DbnRecord, Name, Row
from curbside.tools.market.databento.table import Cells, Table, flattened, headings_of
from curbside.tools.market.formats import Context, Glimpse, Reader, Turn
from curbside_schemas.osi import root_of
from curbside_schemas.values import Record

# The type of record in each schema that is read in a way of its own.
_RTYPES: Final = {
    "trades": r.TRADES,
    "status": r.STATUS,
    "definition": r.DEFINITION,
    **dict.fromkeys(("cbbo-1s", "cbbo-1m", "bbo-1s", "bbo-1m"), r.CBBO[0]),
    **dict.fromkeys(("ohlcv-1s", "ohlcv-1m", "ohlcv-1h"), min(r.BAR_LENGTHS)),
}
_SYMBOLOGY: Final = "symbology.json"  # in which the result may come after a long list of symbols
_OPRA_PUBLISHERS: Final = frozenset(map(str, [*range(20, 38), 61, 108, 109]))


@dataclass
class _OpraFile:
    source: Source
    context: Context
    rtype: int | None  # of its first record, if that matters
    rows: Callable[[Source, Namer, Context], Iterator[Row]]
    is_ordered: Callable[[], bool] = lambda: False

    def reader(self, format: str, roots: frozenset[str] = frozenset()) -> Reader:
        if self.rtype == r.STATUS:
            self.context.shared(Catalogue).status_sources.append(self._statuses)
        turn = Turn.QUOTES
        if self.rtype in (r.STATUS, r.DEFINITION):
            turn = Turn.DEFINITIONS
        elif self.rtype == r.TRADES or self.rtype in r.BAR_LENGTHS:
            turn = Turn.TRADES
        if self.rtype in r.SAMPLED or self.rtype in r.BAR_LENGTHS:
            return Reader(format, self._read, "bars", turn=turn, roots=roots)
        return Reader(format, self._read, turn=turn, roots=roots)

    def _read(self) -> Iterator[Record]:
        source, context = self.source, self.context
        namer = Namer(source, context)
        entries = namer.entries(self.rows(source, namer, context))
        if context.options.reading.sort or not self.is_ordered():
            entries = without_repeats(in_time_order(entries), namer.joins, source)
        entries = whole_events(entries, source)
        catalogue = context.shared(Catalogue)
        if catalogue.status_sources and self.rtype not in (r.STATUS, r.DEFINITION):
            entries = with_statuses(entries, catalogue)
        return DatabentoMarket(source, context.options.size).records(entries)

    def _aside(self) -> tuple[Source, Namer, Context]:
        """To read the file for another's sake. Its own reader counts and reports what is in it."""
        source, options = _unaccounted(self.source), self.context.options
        if options.reading.skipped is not None:
            reading = replace(options.reading, skipped=Skipped(lambda _: None))
            options = replace(options, reading=reading)
        context = replace(self.context, options=options)
        return source, Namer(source, context), context

    def _statuses(self) -> Iterator[DbnRecord]:
        source, namer, context = self._aside()
        for entry in namer.entries(self.rows(source, namer, context)):
            if isinstance(entry[3], r.Status):
                yield entry

    def definitions(self) -> Iterator[Name]:
        for _, body, symbol in self.rows(*self._aside()):
            if isinstance(body, r.Definition | r.Mapping):
                yield body.instrument, day_of(body.ts), day_of(body.ts) + 1, symbol


def recognise(glimpse: Glimpse, context: Context) -> Reader | None:
    if glimpse.head.startswith(MAGIC) and glimpse.head[3:4] < b" ":
        return _dbn(glimpse.source, context)
    if glimpse.text.lstrip().startswith("{"):
        return _json(glimpse, context)
    for at, row in enumerate(glimpse.rows):
        headings = headings_of(row)
        if headings is not None and ("rtype" in headings or not context.options.columns):
            following = glimpse.rows[at + 1 : at + 2]
            first = dict(zip(headings, following[0], strict=False)) if following else {}
            return _table(glimpse.source, context, first, is_json=False)
    return None


def _dbn(source: Source, context: Context) -> Reader:
    metadata = binary.first_metadata(source)
    schema = str(metadata.schema or "records")
    parts = cache(lambda: binary.parts_in(_unaccounted(source)))
    if metadata.dataset == cme_dbn.DATASET:
        return _cme(source, context, schema, parts())
    if metadata.dataset != opra_dbn.DATASET:
        raise InputError(
            f"{source.name} is DBN of the dataset {metadata.dataset}; --market reads "
            f"{opra_dbn.DATASET}, and {cme_dbn.DATASET} for halts"
        )

    def names() -> Iterator[Name]:
        yield from binary.names_in(binary.first_metadata(_unaccounted(source)))
        if schema in ("definition", "records") or len(parts()) > 1:
            yield from file.definitions()

    file = _OpraFile(source, context, _RTYPES.get(schema), _dbn_rows, lambda: _in_order(parts()))
    context.shared(Catalogue).name_sources.append(names)
    symbols = filter(None, map(series_named, metadata.mappings))
    picked = filter(context.options.selection.picks_symbol, symbols)
    return file.reader(f"OPRA {schema} in DBN", frozenset(map(root_of, picked)))


def _dbn_rows(source: Source, namer: Namer, context: Context) -> Iterator[Row]:
    return binary.rows_of(source, namer)


def _in_order(parts: list[binary.Part]) -> bool:
    return all(0 < one.end <= other.start for one, other in pairwise(parts))


def _cme(source: Source, context: Context, schema: str, parts: list[binary.Part]) -> Reader:
    if others := {part.dataset for part in parts} - {cme_dbn.DATASET}:
        raise InputError(f"{source.name} has a file of {min(others)} joined on; name it on its own")

    def read(source: Source = source) -> Iterator[Record]:
        with source.open() as stream:
            yield from read_dbn(source, stream, context.symbols)

    turn = Turn.QUOTES
    if schema == "definition":  # other files may need its symbols before its time comes
        turn = Turn.DEFINITIONS
        for _ in read(_unaccounted(source)):
            pass
    return Reader(f"CME {schema} in DBN", read, ordered=_in_order(parts), turn=turn)


def _table(source: Source, context: Context, first: Cells, is_json: bool) -> Reader:
    publisher = first.get("publisher_id", "")
    is_opra = publisher in _OPRA_PUBLISHERS or series_named(first.get("symbol", ""))
    if publisher.isdigit() and not is_opra:
        raise InputError(
            f"{source.name} is Databento's, but its publisher, {publisher}, is not one of OPRA's; "
            f"--market reads tables of {opra_dbn.DATASET}, and {cme_dbn.DATASET} only as DBN"
        )

    def rows(source: Source, namer: Namer, context: Context) -> Iterator[Row]:
        table = Table(source, context.options)
        return table.rows_of_json(namer) if is_json else table.rows_of_grid(namer)

    rtype = None
    with suppress(ValueError):
        rtype = Table(source, context.options).rtype_of(first)
    file = _OpraFile(source, context, rtype, rows)
    if rtype == r.DEFINITION:
        context.shared(Catalogue).name_sources.append(file.definitions)
    return file.reader("Databento's OPRA data in JSON" if is_json else "a table of Databento's")


class _Interval(msgspec.Struct):
    d0: date
    d1: date
    s: str


class _Symbology(msgspec.Struct):
    result: dict[str, list[_Interval]]
    stype_in: str


def _json(glimpse: Glimpse, context: Context) -> Reader | None:
    """The symbology has no records of its own."""
    source = glimpse.source

    def names() -> Iterator[Name]:
        with _unaccounted(source).open() as stream, suppress(msgspec.DecodeError):
            symbology = msgspec.json.decode(stream.read(), type=_Symbology)
            for asked, intervals in symbology.result.items():
                for each in intervals:
                    yield from name_of(asked, each.s, each.d0, each.d1)

    def no_records() -> Iterator[Record]:
        source.account.is_of_use = True
        yield from ()

    with suppress(ValueError):
        first = flattened(glimpse.text.lstrip().partition("\n")[0])
        if "rtype" in first:
            return _table(source, context, first, is_json=True)
    if ('"result"' in glimpse.text and '"d0"' in glimpse.text) or source.name.endswith(_SYMBOLOGY):
        context.shared(Catalogue).name_sources.append(names)
        return Reader("Databento's symbology", no_records, turn=Turn.DEFINITIONS)
    return None


def _unaccounted(source: Source) -> Source:
    other = copy.copy(source)
    other.account = Account()
    return other
