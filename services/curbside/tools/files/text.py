"""Tells the format of a file of input records: JSON Lines, a JSON array, or a table."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Final

from curbside.core.decoding.words import trimmed
from curbside.tools.files.json_array import ArrayItems
from curbside.tools.files.json_lines import REMARKS, read_json_lines
from curbside.tools.files.lines import BLANK, TextLines
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import NotInput, Source
from curbside.tools.files.table import Table
from curbside.tools.files.typed import typed_table
from curbside_schemas.values import Record

_ARRAY: Final = re.compile(r"\[\s*($|[\[\]{])")
_NOT_INPUT: Final = "other content, with no input records"


def read_text(source: Source, stream: io.BufferedReader, reading: Reading) -> Iterator[Record]:
    """A zip file may hold notes beside the records, and a workbook a sheet of them."""
    try:
        source.account.format, records = recognise_input(source, stream, reading)
    except NotInput:
        source.candidates.discard(source)
        if not source.candidates:
            raise
        source.account.format, records = _NOT_INPUT, iter(())
    return records


def recognise_input(
    source: Source, stream: io.BufferedReader, reading: Reading
) -> tuple[str, Iterator[Record]]:
    """The name of its format, which is empty for an empty file, and its records."""
    if (table := typed_table(source, stream)) is not None:
        source.position = table.rows_begin_at - 1
        lines = TextLines(source, _as_csv(table.rows))
        return table.format, iter(Table(lines, reading, is_typed=True))
    lines = TextLines(source, stream)
    text = first_text(lines)
    if text == "{":
        source.position += 1
        raise source.error(
            "the record is spread over lines; put each on one with jq -c ., "
            'or write a JSON array, as pandas does with orient="records"'
        )
    if _ARRAY.match(text):
        return "a JSON array", read_json_lines(_items(lines), reading)
    if text.startswith("{"):
        return "JSON Lines", read_json_lines(lines, reading)
    return ("CSV", iter(Table(lines, reading))) if text else ("", iter(()))


def first_text(lines: TextLines) -> str:
    """The first line that is neither blank nor a remark. It is still to come."""
    while line := lines.peek():
        text = trimmed(line)
        if text and not text.startswith(REMARKS):
            return text
        lines.pass_over(BLANK + len(next(iter(lines))))
    return ""


def _items(lines: TextLines) -> TextLines:
    source = lines.source
    items = ArrayItems(source.name, lines.peek(), lines.read)
    source.counts, source.position = "record", 0
    return TextLines(source, iter(items))


def _as_csv(rows: Iterator[list[str]]) -> Iterator[str]:
    """Written as CSV, a sheet or a Parquet file gets every check and message that CSV gets."""
    line = io.StringIO()
    writer = csv.writer(line, lineterminator="\r\n")
    for row in rows:
        line.seek(0)
        line.truncate()
        writer.writerow(row)
        yield line.getvalue()
