"""The rows of a Parquet file as text, a batch at a time. The first row is the columns' names."""

import io
import json
import re
from collections.abc import Iterator
from typing import Any, Final

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from curbside.core.decoding.floats import short
from curbside.core.decoding.streams import CHUNK, legible, seekable
from curbside.core.decoding.words import trimmed
from curbside.tools.files.source import Source

_BATCH_ROWS: Final = 4096
_UNNAMED_INDEX: Final = re.compile(r"__index_level_\d+__")


def parquet_rows(source: Source, stream: io.BufferedReader) -> Iterator[list[str]]:
    source.counts = "row"
    try:
        with seekable(stream) as file:
            table = pq.ParquetFile(file, buffer_size=CHUNK, pre_buffer=False)
            names = list(map(_heading, table.schema_arrow.names))
            order = sorted(range(len(names)), key=lambda at: bool(names[at]))
            yield [names[at] for at in order]
            for batch in table.iter_batches(_BATCH_ROWS, use_threads=False):
                yield from map(list, zip(*[_texts(batch.column(at)) for at in order], strict=True))
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise source.damaged(error) from None


def _heading(name: str) -> str:
    """pandas' unnamed index has no heading and comes first, as it does in CSV."""
    return "" if _UNNAMED_INDEX.fullmatch(name) else trimmed(name)


def _texts(column: Any) -> list[str]:
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _texts(column.dictionary_decode())
    if pa.types.is_timestamp(kind):
        return _cast(_iso_times(column))
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        # Arrow prints the fewest digits that give the float back, at the float's own width.
        return [text and short(text) for text in _cast(column)]
    if pa.types.is_duration(kind):  # since midnight, as pandas keeps a time of day
        counts = column.cast(pa.duration("ns")).cast(pa.int64()).to_pylist()
        return ["" if count is None else _clock(count) for count in counts]
    if pa.types.is_integer(kind) or pa.types.is_boolean(kind) or pa.types.is_temporal(kind):
        return _cast(column)
    return [trimmed(each) if type(each) is str else _text(each) for each in column.to_pylist()]


def _cast(column: Any) -> list[str]:
    texts: list[str] = column.cast(pa.string()).fill_null("").to_pylist()
    return texts


def _iso_times(column: Any) -> Any:
    try:
        texts = column.cast(pa.string())
    except pa.ArrowInvalid:  # Arrow does not know the zone, but the instants are in UTC
        texts = column.cast(pa.timestamp(column.type.unit, "UTC")).cast(pa.string())
    texts = pc.replace_substring(texts, " ", "T")
    if column.type.tz in (None, "UTC"):
        return texts
    return pc.replace_substring_regex(texts, r"([+-]\d\d)(\d\d)$", r"\1:\2")


def _clock(nanoseconds: int) -> str:
    seconds, fraction = divmod(abs(nanoseconds), 10**9)
    clock = f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}.{fraction:09d}"
    return f"-{clock}" if nanoseconds < 0 else clock


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bytes):
        return trimmed(legible(value.decode(errors="surrogateescape")))
    if isinstance(value, list | dict):
        return json.dumps(_without_nulls(value), default=str)
    return str(value)


def _without_nulls(value: object) -> object:
    """Arrow gives each dict of a column every key that any of them has."""
    if isinstance(value, dict):
        found = {key: _without_nulls(each) for key, each in value.items()}
        return {key: each for key, each in found.items() if each is not None}
    return list(map(_without_nulls, value)) if isinstance(value, list) else value
