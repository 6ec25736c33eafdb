"""Reads the gateway's JSON. A later release may send types of message that this one lacks."""

from typing import Any, Final, TypeVar, get_args

import msgspec

from curbside_schemas.feed import AnyFeedMessage

T = TypeVar("T")

_KNOWN: Final = [kind.__struct_config__.tag for kind in get_args(AnyFeedMessage)]


class _WithMessages(msgspec.Struct):
    messages: list[dict[str, Any]]


def decode(data: bytes, returns: type[T]) -> T:
    """Feed messages of unknown types are passed over. Other faults raise `msgspec.DecodeError`."""
    try:
        return msgspec.json.decode(data, type=returns)
    except msgspec.ValidationError:
        messages = msgspec.json.decode(data, type=_WithMessages).messages
    known = [message for message in messages if message.get("type") in _KNOWN]
    return msgspec.convert(msgspec.json.decode(data) | {"messages": known}, returns)
