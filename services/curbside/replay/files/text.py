"""Input records in JSON Lines or CSV."""

import csv
import io
import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import chain
from typing import Any, Final, get_args

import msgspec

from curbside.errors import suggest
from curbside.replay.files.source import Source, as_text
from curbside_schemas.inputs import Input
from curbside_schemas.text import FieldError, TextReader
from curbside_schemas.values import Record

MAX_LINE: Final = 1 << 20
_FIELDS: Final[dict[str, set[str]]] = {
    kind.__struct_config__.tag: {"type", *kind.__struct_fields__} - {"number"}
    for kind in get_args(Input)
}
_NESTED: Final = ("legs", "contras", "quotes", "settings")
_UNREADABLE: Final = (msgspec.DecodeError, FieldError, UnicodeError, RecursionError)


@cache
def _reader() -> TextReader:
    return TextReader(Input)


def read_text(source: Source, stream: io.BufferedReader) -> Iterator[Record]:
    lines = _lines(source, stream)
    for line in lines:
        if line.strip():
            read = _read_json if line.lstrip().startswith(("{", "[")) else _read_csv
            yield from read(source, chain([line], lines))


def _lines(source: Source, stream: io.BufferedReader) -> Iterator[str]:
    for line in iter(partial(as_text(stream).readline, MAX_LINE), ""):
        source.position += 1
        if len(line) == MAX_LINE:
            raise source.error(f"the line is over {MAX_LINE:,} characters; put one record on each")
        yield line


def _read_json(source: Source, lines: Iterator[str]) -> Iterator[Record]:
    decode = _reader().from_json
    for line in lines:
        try:
            yield decode(line)
        except _UNREADABLE as error:
            if line.strip():
                raise source.error(_explain(error, _loosely(line))) from None


def _read_csv(source: Source, lines: Iterator[str]) -> Iterator[Record]:
    rows = csv.reader(lines, strict=True)
    try:
        header = _header(source, next(rows))
        for row in rows:
            if any(cell.strip() for cell in row[len(header) :]):
                raise source.error("the row has more cells than the header; quote any comma")
            cells = {name: cell.strip() for name, cell in zip(header, row, strict=False)}
            if fields := {name: cell for name, cell in cells.items() if cell}:
                yield _from_row(source, fields)
    except csv.Error as error:
        raise source.error(f"this is not valid CSV: {error}") from None


def _header(source: Source, row: list[str]) -> list[str]:
    names = [cell.strip() for cell in row]
    if "type" not in names:
        raise source.error("expected a JSON record, or a CSV header with the columns type and ts")
    known = set().union(*_FIELDS.values())
    for name in filter(None, names):
        if name not in known:
            raise source.error(f"unknown column {name!r}; {suggest(name, known)}")
        if names.count(name) > 1:
            raise source.error(f"the column {name!r} comes twice; keep one")
    return names


def _from_row(source: Source, fields: dict[str, Any]) -> Record:
    if "officials" in fields:
        fields["officials"] = [name.strip() for name in re.split("[;,|]", fields["officials"])]
    try:
        "".join(map(str, fields.values())).encode()
        for name in _NESTED:
            if name in fields:
                fields[name] = _json_cell(name, fields[name])
        record: Record = _reader().from_fields(fields)
    except _UNREADABLE as error:
        raise source.error(_explain(error, fields)) from None
    return record


def _json_cell(name: str, cell: str) -> object:
    try:
        return msgspec.json.decode(cell)
    except msgspec.DecodeError as error:
        raise FieldError(name, f"this cell must hold JSON: {error}") from None


def _loosely(line: str) -> dict[str, Any]:
    try:
        return msgspec.json.decode(line, type=dict[str, Any])
    except _UNREADABLE:
        return {}


def _explain(error: Exception, fields: dict[str, Any]) -> str:
    """Name the field, the cause and, where it can be guessed, the remedy."""
    if isinstance(error, FieldError):
        return f"field {error}"
    if isinstance(error, UnicodeError):
        return "the line is not UTF-8; save the file as UTF-8"
    if isinstance(error, RecursionError):
        return "the record is nested too deeply"
    if not isinstance(error, msgspec.ValidationError):
        return f"{error}; each line must be one JSON object"
    kind = fields.get("type")
    if not isinstance(kind, str):
        return "field type: each record must be an object that has a type"
    if kind not in _FIELDS:
        return f"field type: unknown type {kind!r}; {suggest(kind, _FIELDS)}"
    if unknown := sorted(fields.keys() - _FIELDS[kind]):
        return f"field {unknown[0]}: {kind} has no such field; {suggest(unknown[0], _FIELDS[kind])}"
    if missing := re.fullmatch(r"Object missing required field `(\w+)`", str(error)):
        return f"field {missing[1]}: it is missing, and {kind} needs it"
    cause, _, path = str(error).partition(" - at `$.")
    name = path.rstrip("`")
    return f"field {name}: {cause}{_choices(kind, name) if 'enum' in cause else ''}"


def _choices(kind: str, name: str) -> str:
    record_type = next(each for each in get_args(Input) if each.__struct_config__.tag == kind)
    for field in msgspec.structs.fields(record_type):
        if field.name == name:
            options = [get_args(arg) or (arg,) for arg in get_args(field.type)]
            words = [str(word) for option in options for word in option if not callable(word)]
            return f"; expected one of {', '.join(words)}"
    return ""
