"""The text form of inputs and events: decimal prices and RFC 3339 times.

Each message is defined once, with integers. Its text form is derived from that definition, so
the two cannot drift apart.
"""

import operator
import re
from collections.abc import Callable, Iterable
from functools import cache, reduce
from types import NoneType, UnionType
from typing import Annotated, Any, Final, NamedTuple, Union, get_args, get_origin

import msgspec
from msgspec import Meta, Struct

from curbside_schemas.prices import format_price, parse_price
from curbside_schemas.text_forms import Convert, TextForm
from curbside_schemas.text_forms import FieldError as FieldError
from curbside_schemas.times import format_time, parse_time
from curbside_schemas.values import Price, Timestamp

Suggest = Callable[[str, Iterable[str]], str]  # the remedy for a name that is not among these


class _Spelling(NamedTuple):
    """How one type is written in text, and the conversions to and from it."""

    text_type: Any
    parse: Convert | None = None
    format: Convert | None = None


_DECIMAL: Final = Meta(description="A decimal, such as 12.50")
_TIME: Final = Meta(description="RFC 3339 (Eastern if it has no offset) or Unix nanoseconds")
_SPELLINGS: Final[dict[Any, _Spelling]] = {
    Price: _Spelling(Annotated[str | int | float, _DECIMAL], parse_price, format_price),
    Timestamp: _Spelling(Annotated[str | int, _TIME], parse_time, format_time),
}


def _spell(annotation: Any) -> _Spelling:
    origin, args = get_origin(annotation), get_args(annotation)
    if annotation in _SPELLINGS:
        return _SPELLINGS[annotation]
    if origin is Annotated:
        inner = _spell(args[0])
        return inner._replace(text_type=Annotated[(inner.text_type, *args[1:])])
    if origin in (Union, UnionType) and args[1:] == (NoneType,):
        inner = _spell(args[0])
        return inner._replace(text_type=inner.text_type | None)
    if origin is list and isinstance(args[0], type) and issubclass(args[0], Struct):
        item = _text_form(args[0])
        return _Spelling(
            list[item.text_type],  # type: ignore[name-defined]
            lambda items: [item.parse(each) for each in items],
            lambda items: [item.format(each) for each in items],
        )
    if isinstance(annotation, type) and issubclass(annotation, Struct):
        part = _text_form(annotation)
        return _Spelling(part.text_type, part.parse, part.format)
    return _Spelling(annotation)


@cache
def _text_form(message_type: type[Struct], without: tuple[str, ...] = ()) -> TextForm:
    without += ("number",)  # the gateway's, and not the sender's to give
    every = msgspec.structs.fields(message_type)
    fields = [field for field in every if field.name not in without]
    spellings = [_spell(field.type) for field in fields]
    config = message_type.__struct_config__
    text_type = msgspec.defstruct(
        message_type.__name__,
        [(f.name, s.text_type, _default_of(f)) for f, s in zip(fields, spellings, strict=True)],
        namespace={"__doc__": message_type.__doc__},
        tag=config.tag,
        tag_field=config.tag_field,
        omit_defaults=config.omit_defaults,
        forbid_unknown_fields=True,
        gc=False,
    )
    parsers = [(index, each.parse) for index, each in enumerate(spellings) if each.parse]
    formatters = [(index, each.format) for index, each in enumerate(spellings) if each.format]
    left_out = [index for index, field in enumerate(every) if field.name in without]
    return TextForm(
        message_type, text_type, parsers=parsers, formatters=formatters, left_out=left_out
    )


def _default_of(field: msgspec.structs.FieldInfo) -> Any:
    if field.default_factory is not msgspec.NODEFAULT:
        return msgspec.field(default_factory=field.default_factory)
    return msgspec.field(default=field.default)


class TextReader:
    """Reads the text form of any message in a union, such as `Input`."""

    def __init__(self, union: Any) -> None:
        forms = [_text_form(member) for member in get_args(union)]
        self.text_union: Any = reduce(operator.or_, [form.text_type for form in forms])
        self._text_forms = {form.text_type: form for form in forms}
        self._decoder = msgspec.json.Decoder(self.text_union)
        self._types = {str(each.__struct_config__.tag): each for each in self._text_forms}

    def from_json(self, line: bytes | str) -> Any:
        text = self._decoder.decode(line)
        return self._text_forms[type(text)].parse(text)

    def from_fields(self, fields: dict[str, Any]) -> Any:
        """Read a record whose numbers and flags may be strings, as in a CSV row."""
        # Given the whole union, msgspec would examine it afresh for each record.
        tag = fields.get("type")
        kind = self._types.get(tag) if isinstance(tag, str) else None
        text = msgspec.convert(fields, kind or self.text_union, strict=False)
        return self._text_forms[type(text)].parse(text)

    def explain(self, error: Exception, fields: dict[str, Any], suggest: Suggest) -> str:
        """Why these fields were not read: the field, the cause and, if known, the remedy."""
        if isinstance(error, FieldError):
            return f"field {error}"
        kind = fields.get("type")
        if not isinstance(kind, str):
            return "field type: each record must be an object that has a type"
        if kind not in self._types:
            return f"field type: unknown type {kind[:64]!r}; {suggest(kind[:64], self._types)}"
        known = {field.name: field.type for field in msgspec.structs.fields(self._types[kind])}
        if unknown := fields.keys() - known.keys() - {"type"}:
            name = min(unknown)[:64]
            return f"field {name}: {kind} has no such field; {suggest(name, known)}"
        if missing := re.fullmatch(r"Object missing required field `(\w+)`", str(error)):
            return f"field {missing[1]}: it is missing, and {kind} needs it"
        cause, _, path = str(error).rpartition(" - at `$.")
        name = path.rstrip("`")
        choices = _choices(known.get(name)) if cause.startswith("Invalid enum") else ""
        return f"field {name}: {cause[:160]}{choices}" if cause else str(error)[:160]


def _choices(annotation: Any) -> str:
    options = [get_args(arg) or (arg,) for arg in get_args(annotation)]
    words = [str(word) for option in options for word in option if not callable(word)]
    return f"; expected one of {', '.join(words)}" if words else ""


def text_type(message_type: type[Struct]) -> type[Struct]:
    text: type[Struct] = _text_form(message_type).text_type
    return text


def text_writer(message_type: type[Struct], without: Iterable[str] = ()) -> Convert:
    """A function that gives such a message's text form, less some fields, ready to encode."""
    return _text_form(message_type, tuple(without)).format


def to_fields(message: Struct) -> dict[str, Any]:
    """The text form, as `from_fields` reads it."""
    fields: dict[str, Any] = msgspec.to_builtins(_text_form(type(message)).format(message))
    return fields


_ENCODER: Final = msgspec.json.Encoder()


def to_json_lines(messages: Iterable[Struct]) -> bytes:
    return _ENCODER.encode_lines(
        [_text_form(type(message)).format(message) for message in messages]
    )
