"""Finds a table's header, below any title, and the delimiter that it uses."""

import csv
import re
from contextlib import suppress
from typing import Final, NamedTuple

from curbside.core.decoding.streams import mended
from curbside.core.decoding.words import folded, shown, trimmed
from curbside.errors import InputError, suggest
from curbside.tools.files.delimiter import DELIMITERS
from curbside.tools.files.fields import ROW_NUMBERS, columns, tag_of
from curbside.tools.files.lines import BLANK, TextLines
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import NotInput, Source

UNCLOSED: Final = "a quote on this line is not closed where its cell ends; close or remove it"
_NEEDED: Final = ("type", "ts")
_MOST_TITLE_LINES: Final = 30
_OTHER_NAMES: Final = {
    **dict.fromkeys(("time", "timestamp", "datetime"), "ts"),
    **dict.fromkeys(("quantity", "size"), "qty"),
}
_SPACES: Final = "[ \xa0\udca0]*+"  # the last is the no-break space of Windows-1252
_QUOTED: Final = re.compile(rf'(^|[,;\t|]){_SPACES}("(?:[^"]++|"")*+"){_SPACES}(?=[,;\t|]|$)')


class Header(NamedTuple):
    delimiter: str
    names: list[str]  # empty for a column with no heading
    headings: list[str]  # as they are written

    @property
    def row_numbers(self) -> list[int]:
        """The columns in which a data frame may have numbered the rows."""
        first = next(at for at, name in enumerate(self.names) if name)
        return [
            at
            for at, name in enumerate(self.names)
            if not name and (at < first or self.headings[at])
        ]


def cleared(line: str) -> str:
    """Spaces outside a cell's quotes would hide them from the CSV reader."""
    return _QUOTED.sub(r"\1\2", line) if '"' in line else line


def cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one line, or none if it is not a row."""
    with suppress(csv.Error, ValueError):
        row = next(csv.reader([cleared(mended(line))], delimiter=delimiter), [])
        return [trimmed(cell) for cell in row]
    return []


def find_header(lines: TextLines, reading: Reading) -> Header:
    source = lines.source
    titles: dict[int, str] = {}
    for line in lines:
        if not trimmed(line).strip(DELIMITERS):
            lines.pass_over(BLANK + len(line))
            continue
        for delimiter in DELIMITERS:
            cells = cells_of(line, delimiter)
            known = columns().keys() & map(folded, cells)
            if len(known) > 1 and not known.isdisjoint(_NEEDED):
                header = Header(delimiter, _names(source, cells, reading), cells)
                _check_titles(source, titles, header)
                return header
        titles[source.position] = line
        if len(titles) > _MOST_TITLE_LINES:
            break
    source.position = min(titles, default=1)
    has_records = any(_has_a_record(line) for line in titles.values())
    raise (InputError if has_records else NotInput)(
        f"{source.where}: expected a JSON record, or a CSV header with the columns type and ts, "
        "separated by commas, semicolons or tabs; give a vendor's file as --market"
    )


def _has_a_record(line: str) -> bool:
    rows = [cells_of(line, delimiter) for delimiter in DELIMITERS]
    return any(sum(map(bool, cells)) > 3 and any(map(tag_of, cells)) for cells in rows)


def _names(source: Source, cells: list[str], reading: Reading) -> list[str]:
    ignored = set(map(folded, reading.ignored))
    names: list[str] = []
    for cell in cells:
        if ROW_NUMBERS.fullmatch(cell) and folded(cell) not in ignored:
            names.append("")
            continue
        name = columns().get(folded(cell))
        if name is None and cell and folded(cell) not in ignored:
            raise _unknown(source, cell)
        if name is not None and name in names:
            raise source.error(f"the column {name!r} comes twice; keep one")
        names.append(name or cell)
    for name in _NEEDED:
        if name not in names:
            raise source.error(f"the column {name!r} is missing, and every record needs it")
    return names


def _unknown(source: Source, cell: str) -> InputError:
    remedy = suggest(_OTHER_NAMES.get(folded(cell), cell[:64]), columns().values())
    guess = f"{remedy} If not," if remedy.endswith("?") else "if it is your own,"
    return source.error(f"unknown column {shown(cell)}; {guess} give --ignore {shown(cell)}")


def _check_titles(source: Source, titles: dict[int, str], header: Header) -> None:
    """Sorting a whole sheet can move its header down among the records."""
    at = header.names.index("type")
    for position, line in titles.items():
        cells = cells_of(line, header.delimiter)
        is_record = len(cells) > at and tag_of(cells[at]) and sum(map(bool, cells)) > 1
        if is_record or line.lstrip().startswith("{"):
            below, source.position = source.position, position
            raise source.error(f"this record is above the header on line {below}; move it down")
