"""Tables whose cells have types: Parquet files and workbooks. Their libraries load only if used."""

import io
from collections.abc import Iterator
from typing import Final, NamedTuple

from curbside.core.decoding.streams import PARQUET, ZIP
from curbside.errors import InputError
from curbside.tools.files.source import Source
from curbside.tools.files.workbook import sheet_rows

_INSTALL: Final = "reading it needs pyarrow: pip install 'curbside[parquet]'"


class MissingLibrary(InputError):
    """The file may well be sound, so it is never passed over as one of an unknown kind."""


class TypedTable(NamedTuple):
    format: str
    rows: Iterator[list[str]]  # of trimmed text, blank ones included
    rows_begin_at: int  # the position of the first, which in Parquet is the names and no row


def typed_table(source: Source, stream: io.BufferedReader) -> TypedTable | None:
    """None if the file is of another kind. Nothing has then been taken from the stream."""
    head = stream.peek(len(PARQUET))
    if head.startswith(PARQUET):
        try:
            from curbside.tools.files.parquet import parquet_rows
        except ImportError:
            raise MissingLibrary(f"{source.name} is a Parquet file, and {_INSTALL}") from None
        return TypedTable("Parquet", parquet_rows(source, stream), 0)
    if head.startswith(ZIP):
        return TypedTable("a workbook", sheet_rows(source, stream), 1)
    return None
