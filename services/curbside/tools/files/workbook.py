"""The rows of an .xlsx workbook's sheet as text. A formula gives the value that was last saved."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any, Final

from curbside.core.decoding.floats import short
from curbside.core.decoding.streams import DAMAGED, seekable
from curbside.core.decoding.words import trimmed
from curbside.tools.files.source import NotInput, Source

_Load = Callable[..., Any]

_MAIN_PART: Final = "xl/workbook.xml"
# openpyxl has no error of its own for a damaged file. SyntaxError is the XML parser's.
_DAMAGED: Final = (*DAMAGED, SyntaxError, LookupError, ValueError, TypeError)
_DOCUMENT_PARTS: Final = ("[Content_Types].xml", "META-INF/manifest.xml", "Index/Document.iwa")
_LONGEST_EXACT: Final = 10**16
_MOST_ROWS: Final = 1 << 20


def is_workbook(names: list[str]) -> bool:
    """`names` are those in a zip file."""
    return _MAIN_PART in names


def is_document(names: list[str]) -> bool:
    """Whether an office program wrote the zip file, so that its members are not the user's."""
    return any(part in names for part in _DOCUMENT_PARTS)


def sheet_names(source: Source) -> list[str]:
    """Of the sheets that hold anything."""
    with source.open() as stream, _opened(source, stream) as load:
        return [sheet.title for sheet in _in_use(load(data_only=False))]


def sheet_rows(source: Source, stream: io.BufferedReader) -> Iterator[list[str]]:
    """The source's own sheet, or else the first that holds anything."""
    source.counts = "row"
    with _opened(source, stream) as load:
        book = load(data_only=False)
        sheets = list(_in_use(book)) if source.sheet is None else [book[source.sheet]]
        for sheet in sheets[1:]:
            source.account.note(f"The sheet {sheet.title} is not read; unpack the workbook.")
        if not sheets:
            return
        width = 0
        for row in _values(sheets[0], load):
            cells = list(map(_text, row))
            width = max(width, len(cells))  # a sheet does not store a row's last empty cells
            yield cells + [""] * (width - len(cells))


def _values(sheet: Any, load: _Load) -> Iterator[Sequence[Any]]:
    """A formula that was never worked out stays as it is. Empty, it could make a market order.

    openpyxl gives either formulas or their values, so from the first formula on both are read.
    """
    values: Iterator[tuple[Any, ...]] | None = None
    for number, row in enumerate(_rows(sheet)):
        if values is None and any(cell.data_type == "f" for cell in row):
            values = islice(_rows(load(data_only=True)[sheet.title]), number, None)
        if values is None:
            yield row
        else:
            pairs = zip(row, next(values), strict=True)
            yield [a if b.value is None and b.data_type == "n" else b for a, b in pairs]


@contextmanager
def _opened(source: Source, stream: io.BufferedReader) -> Iterator[_Load]:
    try:
        with seekable(stream) as file:
            with zipfile.ZipFile(file) as archive:
                if not is_workbook(archive.namelist()):
                    raise NotInput(f"{source.name}: {_what_else(archive.namelist())}")
            import openpyxl

            # It warns of styles and drawings that it would lose in saving, and nothing is saved.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield partial(openpyxl.load_workbook, file, read_only=True, keep_links=False)
    except _DAMAGED as error:
        raise source.damaged(error) from None


def _what_else(names: list[str]) -> str:
    if is_document(names):
        return "this is an office document, but not an .xlsx workbook; save it as .xlsx or CSV"
    return "this is a zip file that is packed again; unpack it"


def _in_use(book: Any) -> Iterator[Any]:
    for sheet in book.worksheets:
        if any(cell.value is not None for row in _rows(sheet) for cell in row):
            yield sheet


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
    rows = iter(sheet.iter_rows())
    yield from islice(rows, _MOST_ROWS)
    if next(rows, None) is not None:
        raise ValueError("it has more rows than a sheet can")


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return _number(value)
    if isinstance(value, timedelta) and timedelta() <= value < timedelta(days=1):
        return (datetime.min + value).time().isoformat()  # noqa: DTZ901
    if isinstance(value, datetime) and value.time() == time() and not _shows_time(cell):
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, date | time) else trimmed(str(value))


def _number(value: float) -> str:
    """A sheet rounds a longer number, such as a time in nanoseconds. Its form here shows that."""
    return f"{value:.15E}" if abs(value) >= _LONGEST_EXACT else short(repr(value))


def _shows_time(cell: Any) -> bool:
    return "h" in cell.number_format.lower()
