"""Makes a record of fields as they were typed. Each field's type says how it is tidied."""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from functools import cache
from typing import Any, Final, get_args, get_origin

import msgspec
from msgspec import Struct

from curbside.core.decoding import literals, moments, words
from curbside.core.decoding.scalars import Tidy, bare, required, scalar, untyped
from curbside.core.decoding.style import Ambiguous, Style
from curbside.errors import suggest
from curbside.rulebook.tidy import tidy_settings
from curbside.tools.files.strict import strict_reader
from curbside_schemas.inputs import Cancel, Input
from curbside_schemas.text import FieldError, text_type
from curbside_schemas.values import Record

Fields = dict[str, Any]

TYPES: Final = {str(kind.__struct_config__.tag): kind for kind in get_args(Input)}
_TAGS: Final = words.by_fold(TYPES)
_TIME: Final = text_type(Cancel).__annotations__["ts"]
# The headings that pandas gives to row numbers, in reading a table back or resetting its index.
ROW_NUMBERS: Final = re.compile(r"Unnamed: \d+(\.\d+)*|index|level_\d")
_ROW_NUMBER: Final = re.compile(r"\d+([.,]0)?", re.ASCII)
_BETWEEN_ITEMS: Final = re.compile(r"[;,|]")


class BadRecord(Exception):
    """One record cannot be read. The next may be fine."""


@cache
def columns() -> dict[str, str]:
    """The name of every field of every record, by its folded spelling."""
    shapes = [_shape(text_type(kind)) for kind in TYPES.values()]
    return {"type": "type"} | {fold: name for s in shapes for fold, name in s.names.items()}


def tag_of(word: object) -> str | None:
    return _TAGS.get(words.folded(word))


def optional_names(word: object) -> frozenset[str]:
    """The fields of this type that hold free text, and may be left out."""
    tag = tag_of(word)
    return frozenset() if tag is None else _shape(text_type(TYPES[tag])).optional_texts


def is_row_number(value: object) -> bool:
    return _ROW_NUMBER.fullmatch(str(value)) is not None or str(value) in words.MISSING


def parse_json(text: str) -> Any:
    """Unlike the strict decoder, this keeps a number's digits and notices a repeated key."""
    try:
        return json.loads(
            text, parse_float=Decimal, parse_constant=_constant, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise ValueError(f"this is not JSON ({error.msg}, at character {error.pos + 1})") from None
    except ArithmeticError:
        raise ValueError("a number is too large") from None


def _constant(word: str) -> str | None:
    """Python writes a bare NaN for a data frame's gap."""
    return None if word == "NaN" else word


def _parse_cell(text: str) -> Any:
    """JSON, or a list or a dict as Python prints it."""
    try:
        return parse_json(text)
    except ValueError:
        with suppress(ValueError):
            return parse_json(literals.as_json(text.strip()) or "")
        raise


def _object(pairs: list[tuple[str, Any]]) -> Fields:
    fields: Fields = {}
    for key, value in pairs:
        if key in fields:
            raise BadRecord(f"field {words.shown(key)}: it comes twice; keep one")
        fields[key] = value
    return fields


def read_record(fields: Fields, style: Style, ignored: Collection[str]) -> Record:
    """Raises BadRecord, or Ambiguous if the doubt is about the file as a whole."""
    tags = ["type"] if "type" in fields else [key for key in fields if words.folded(key) == "type"]
    if not tags or _is_empty(word := fields[tags[0]]):
        raise BadRecord("field type: it is missing, and every record needs it")
    if (tag := tag_of(word)) is None:
        remedy = suggest(str(word)[:64], TYPES)
        raise BadRecord(f"field type: unknown type {words.shown(word)}; {remedy}")
    rest = {key: value for key, value in fields.items() if key != tags[0]}
    tidied = {"type": tag}
    try:
        tidied |= _shape(text_type(TYPES[tag])).tidy(rest, style, ignored)
        record: Record = strict_reader().from_fields(tidied)
        msgspec.msgpack.encode(record)  # JSON can escape half a character, and no log holds that
    except (msgspec.ValidationError, FieldError) as error:
        raise BadRecord(strict_reader().explain(error, tidied, suggest)) from None
    except (UnicodeError, OverflowError) as error:
        raise BadRecord(f"the record holds a value that cannot be stored: {error}") from None
    return record


def survey_record(fields: Fields, style: Style) -> None:
    """Show the style every value, even those that come after a bad or doubtful one."""
    tag = next((tag_of(fields[key]) for key in fields if words.folded(key) == "type"), None)
    if tag is not None:
        shape = _shape(text_type(TYPES[tag]))
        for key, value in fields.items():
            if words.folded(key) in shape.names:
                with suppress(BadRecord, ValueError, RecursionError):
                    shape.tidy({key: value}, style)


class _Shape:
    """How to tidy each field of a record, or of a part of one such as a leg."""

    def __init__(self, kind: type[Struct]) -> None:
        fields = msgspec.structs.fields(kind)
        self.names = words.by_fold(field.name for field in fields)
        self._label = kind.__struct_config__.tag or "it"
        self._tidiers = {field.name: _tidier(field.type, field.name) for field in fields}
        texts = [field for field in fields if bare(field.type) is str]
        self._texts = {field.name for field in texts}
        self.optional_texts = frozenset(field.name for field in texts if not field.required)

    def tidy(self, fields: Fields, style: Style, ignored: Collection[str] = ()) -> Fields:
        tidied: Fields = {}
        for key, value in fields.items():
            if _is_empty(value):
                continue
            name = key if key in self._tidiers else self.names.get(words.folded(key))
            if isinstance(value, str) and value in words.MISSING and name not in self._texts:
                continue
            if name is None:
                if words.folded(key) in ignored or (
                    ROW_NUMBERS.fullmatch(key) and is_row_number(value)
                ):
                    continue
                raise FieldError(f"{repr(key[:64])[1:-1]}: {self._unknown(key[:64])}")
            if name in tidied:
                raise FieldError(f"{name}: it comes twice; keep one")
            try:
                tidied[name] = self._tidiers[name](value, style)
            except Ambiguous as doubt:
                raise Ambiguous(f"field {name}: {doubt}", doubt.option) from None
            except ValueError as error:
                raise FieldError(f"{name}: {error}") from None
        return tidied

    def _unknown(self, key: str) -> str:
        remedy = suggest(key, self._tidiers)
        if not remedy.endswith("?") and self._label != "it":
            remedy = f"remove it, or give --ignore {words.shown(key)}"
        return f"{self._label} has no such field; {remedy}"


@cache
def _shape(kind: type[Struct]) -> _Shape:
    return _Shape(kind)


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str) and not words.trimmed(value))


def _tidier(annotation: Any, name: str) -> Tidy:
    kind = bare(annotation)
    if required(annotation) == _TIME:
        return moments.timestamp
    if get_origin(kind) in (list, tuple):
        item = _tidier(get_args(kind)[0], name)
        nested = isinstance(part := bare(get_args(kind)[0]), type) and issubclass(part, Struct)
        return lambda value, style: [item(each, style) for each in _items(value, nested)]
    if isinstance(kind, type) and issubclass(kind, Struct):
        return lambda value, style: _shape(kind).tidy(_table(value), style)
    if get_origin(kind) is dict:
        if name == "settings":
            return lambda value, _: tidy_settings(_table(value), Style())
        return lambda value, _: untyped(_table(value))
    return scalar(annotation, name)


def _items(value: object, nested: bool) -> list[Any]:
    """In a cell, a list is JSON, or names with something between them."""
    if isinstance(value, str):
        text = words.trimmed(value)
        if not nested and not text.startswith(("[", "('")):
            return [item for item in _BETWEEN_ITEMS.split(text) if item.strip()]
        value = _parse_cell(text)
    if not isinstance(value, list):
        raise ValueError("it must be a JSON list, in square brackets")
    return value


def _table(value: object) -> Fields:
    table = _parse_cell(value) if isinstance(value, str) else value
    if not isinstance(table, dict):
        raise ValueError("it must be a JSON object, in braces")
    return table
