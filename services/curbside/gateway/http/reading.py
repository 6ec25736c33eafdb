"""Reads what a caller sends, and refuses what the log could not hold."""

from collections.abc import Iterable
from typing import Any, Final, TypeVar, get_args

import msgspec
from msgspec import Struct

from curbside.errors import suggest
from curbside.gateway.http.messages import ClockChange
from curbside.gateway.refusals import Refused, TooLarge
from curbside_schemas import inputs
from curbside_schemas.text import FieldError, TextReader
from curbside_schemas.values import Record

S = TypeVar("S", bound=Struct)
Fields = dict[str, Any]
Kinds = dict[str, type[Record]]

MAX_BODY: Final = 1 << 20
MAX_DEPTH: Final = 16


def _by_tag(union: Any) -> Kinds:
    return {kind.__struct_config__.tag: kind for kind in get_args(union)}


REQUESTS: Final = _by_tag(inputs.Input | ClockChange)
SIGNALS: Final = _by_tag(inputs.Signal)
QUOTES: Final = _by_tag(inputs.Quote | inputs.BulkQuote)
DESK_ACTIONS: Final = _by_tag(
    inputs.DeskAction | inputs.KillSwitch | inputs.RiskReset | ClockChange
)
# Whatever brings an id of its own, rather than naming an order that exists.
ORDERS: Final = {
    tag: kind
    for tag, kind in _by_tag(inputs.MemberRequest).items()
    if "id" in kind.__struct_fields__ and kind not in (inputs.Cancel, inputs.Replace)
}

_READER: Final = TextReader(inputs.Input | ClockChange)
_OBJECT: Final = msgspec.json.Decoder(dict[str, Any])
_ENCODE: Final = msgspec.msgpack.Encoder().encode
_WITH_FIRM: Final = {tag for tag, kind in REQUESTS.items() if "firm" in kind.__struct_fields__}
_ANY_TIME: Final = 10**18  # the text form needs one, and the log gives the real one


def read_object(data: bytes | str) -> Fields:
    try:
        fields = _OBJECT.decode(data)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise Refused(f"{str(error)[:160]}; send one JSON object, in UTF-8") from None
    except RecursionError:
        raise _too_deep() from None
    _check_depth(fields.values(), MAX_DEPTH)
    return fields


def _check_depth(values: Iterable[object], room: int) -> None:
    if room == 0:
        raise _too_deep()
    for value in values:
        if isinstance(value, dict):
            _check_depth(value.values(), room - 1)
        elif isinstance(value, list):
            _check_depth(value, room - 1)


def _too_deep() -> Refused:
    return TooLarge(f"the JSON is nested more than {MAX_DEPTH} deep; flatten it")


def read_request(fields: Fields, firm: str | None = None) -> Record:
    """A record from its text form without `ts`. It is `firm`'s, unless it names another."""
    if "ts" in fields:
        raise Refused("field ts: the exchange gives each request its time; leave it out")
    fields, kind = fields.copy(), fields.get("type")
    fields["ts"] = _ANY_TIME
    if firm is not None and isinstance(kind, str) and kind in _WITH_FIRM:
        fields.setdefault("firm", firm)
    try:
        record: Record = _READER.from_fields(fields)
        _ENCODE(record)  # one that fails in the log would take its batch with it
    except (msgspec.ValidationError, FieldError) as error:
        raise Refused(_READER.explain(error, fields, suggest)) from None
    except OverflowError:
        raise Refused("a number is too large; keep whole numbers within 64 bits") from None
    record.ts = 0
    return record


def read_as(shape: type[S], fields: Fields, noun: str = "field") -> S:
    """Read a query string's parameters, or the wrapping of a request."""
    known = shape.__struct_encode_fields__
    if unknown := [name for name in fields if name not in known]:
        name = min(unknown)[:64]
        remedy = suggest(name, known) if known else "this route takes none"
        raise Refused(f"{noun} {name}: there is no such {noun}; {remedy}")
    try:
        return msgspec.convert(fields, shape, strict=False)
    except msgspec.ValidationError as error:
        cause, _, path = str(error).rpartition(" - at `$.")
        text = f"{noun} {path.rstrip('`')}: {cause[:160]}" if cause else str(error)
        raise Refused(text) from None
