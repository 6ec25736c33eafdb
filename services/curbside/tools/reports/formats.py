"""Writes rows as CSV, JSON, JSON Lines or Parquet, a batch at a time, or spells one for Python."""

import csv
import io
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import date, datetime
from functools import cache
from importlib import import_module
from types import NoneType, UnionType
from typing import Any, BinaryIO, Final, Literal, Union, get_args, get_origin

from msgspec import Struct, structs

from curbside.errors import InputError
from curbside_schemas.prices import DECIMALS, format_price, optional_decimal
from curbside_schemas.text import to_json_lines
from curbside_schemas.times import SECOND, format_time, to_eastern
from curbside_schemas.values import Price, Timestamp

Format = Literal["csv", "json", "jsonl", "parquet"]
Write = Callable[[Sequence[Struct]], object]

_ROWS_PER_BATCH: Final = 50_000  # a row group in Parquet
_SUMS_OF_MONEY: Final = ("cash",)  # these can outgrow the nine whole digits of a price
_FORMULA_STARTS: Final = ("=", "+", "-", "@", "\t", "\r")


async def write_table(
    file: BinaryIO, format: Format, row_type: type[Struct], rows: AsyncIterator[Struct]
) -> int:
    """Returns the number of rows."""
    batch, count = [], 0
    with _WRITERS[format](file, row_type) as write:
        async for row in rows:
            batch.append(row)
            count += 1
            if len(batch) == _ROWS_PER_BATCH:
                write(batch)
                batch.clear()
        if batch:
            write(batch)
    return count


def in_python(row: Struct) -> dict[str, Any]:
    """A row's fields, with decimals for prices and Eastern datetimes for times."""
    fields = structs.asdict(row)
    for name, kind in _columns(type(row)).items():
        if kind == Price:
            fields[name] = optional_decimal(fields[name])
        elif kind == Timestamp and fields[name] is not None:
            fields[name] = _to_datetime(fields[name])
    return fields


def _to_datetime(ts: int) -> datetime:
    return to_eastern(ts).replace(microsecond=ts % SECOND // 1000)


@cache
def _columns(row_type: type[Struct]) -> dict[str, Any]:
    """Each field's type, less its `| None`."""
    columns = {}
    for field in structs.fields(row_type):
        kinds = get_args(field.type) if get_origin(field.type) in (Union, UnionType) else ()
        columns[field.name] = next((each for each in kinds if each is not NoneType), field.type)
    return columns


@contextmanager
def csv_writer(file: BinaryIO, row_type: type[Struct]) -> Iterator[Write]:
    spellings: dict[Any, Callable[[Any], str]] = {Price: format_price, Timestamp: format_time}
    columns = _columns(row_type)
    cells = [spellings.get(kind, _cell) for kind in columns.values()]

    def write_lines(lines: list[list[str]]) -> None:
        csv.writer(text := io.StringIO()).writerows(lines)
        file.write(text.getvalue().encode())

    def line(row: Struct) -> list[str]:
        values = zip(cells, structs.astuple(row), strict=True)
        return ["" if value is None else spell(value) for spell, value in values]

    write_lines([list(columns)])
    yield lambda rows: write_lines([line(row) for row in rows])


def _cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(value, str) and value.startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else str(value)


@contextmanager
def _jsonl_writer(file: BinaryIO, row_type: type[Struct]) -> Iterator[Write]:
    yield lambda rows: file.write(to_json_lines(rows))


@contextmanager
def json_writer(file: BinaryIO, row_type: type[Struct]) -> Iterator[Write]:
    """One array, with a row on each line."""
    separator = b"\n"

    def write(rows: Sequence[Struct]) -> None:
        nonlocal separator
        file.write(separator + to_json_lines(rows)[:-1].replace(b"\n", b",\n"))
        separator = b",\n"

    file.write(b"[")
    yield write
    file.write(b"\n]\n")


@contextmanager
def _parquet_writer(file: BinaryIO, row_type: type[Struct]) -> Iterator[Write]:
    try:
        arrow, parquet = import_module("pyarrow"), import_module("pyarrow.parquet")
    except ImportError:
        raise InputError(
            "Parquet needs pyarrow; run pip install 'curbside[parquet]', or export to .csv"
        ) from None
    types = {
        Price: arrow.decimal128(2 * DECIMALS, DECIMALS),
        Timestamp: arrow.timestamp("ns", "America/New_York"),
        date: arrow.date32(),
        int: arrow.int64(),
    }
    columns = _columns(row_type)
    fields = {name: types.get(kind, arrow.string()) for name, kind in columns.items()}
    fields |= {name: arrow.decimal128(38, DECIMALS) for name in _SUMS_OF_MONEY if name in fields}
    schema = arrow.schema(fields)

    def write(rows: Sequence[Struct]) -> None:
        values = zip(columns.values(), zip(*map(structs.astuple, rows), strict=True), strict=True)
        arrays = [list(map(optional_decimal, each) if k == Price else each) for k, each in values]
        writer.write_table(arrow.table(arrays, schema=schema))

    with parquet.ParquetWriter(file, schema, compression="zstd") as writer:
        yield write


_WRITERS: Final[dict[Format, Callable[[BinaryIO, type[Struct]], AbstractContextManager[Write]]]] = {
    "csv": csv_writer,
    "json": json_writer,
    "jsonl": _jsonl_writer,
    "parquet": _parquet_writer,
}
