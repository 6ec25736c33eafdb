"""Tells cheaply that a record which the strict decoder took would not change if it were tidied.

The decoder checks everything but text: it would take `spx` for a root, or ` ACME` for a firm.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, Final, get_args, get_origin

import msgspec
from msgspec import Struct

from curbside.core.decoding.scalars import bare, text_rule

Check = Callable[[Any], bool]

_MOST_REMEMBERED: Final = 1 << 16


class _Texts:
    """The text fields of one type. The same firms and symbols recur, but ids do not."""

    def __init__(self, kind: type[Struct]) -> None:
        types = {field.name: bare(field.type) for field in msgspec.structs.fields(kind)}
        texts = [name for name, each in types.items() if each is str]
        self.has_id = "id" in texts
        self._recurring = [name for name in texts if name != "id"]
        self.key: Callable[[Any], object] = attrgetter(*self._recurring or ["__class__"])
        self.known: set[object] = set()
        self.parts = [
            (name, check) for name, each in types.items() if (check := _part_check(each, name))
        ]

    def learn(self, record: Struct) -> bool:
        if not all(_is_tidy(name, getattr(record, name)) for name in self._recurring):
            return False
        if len(self.known) >= _MOST_REMEMBERED:
            self.known.clear()
        self.known.add(self.key(record))
        return True


def clean_check(kind: type[Struct]) -> Check:
    return _check(_Texts(kind))


def _check(texts: _Texts) -> Check:
    key, known, learn, has_id, parts = (
        texts.key,
        texts.known,
        texts.learn,
        texts.has_id,
        texts.parts,
    )

    def is_clean(record: Any) -> bool:
        if key(record) not in known and not learn(record):
            return False
        if has_id:
            id = record.id
            if not (id and id.isascii() and id.strip() == id and "+" not in id):
                return _is_tidy("id", id) and has_clean_parts(record)
        return not parts or has_clean_parts(record)

    def has_clean_parts(record: Any) -> bool:
        return all((part := getattr(record, name)) is None or check(part) for name, check in parts)

    return is_clean


def _part_check(kind: Any, name: str) -> Check | None:
    if get_origin(kind) is dict:
        return lambda _: False  # rare, so always tidied
    if _is_struct(kind):
        return clean_check(kind)
    if get_origin(kind) not in (list, tuple):
        return None
    item = bare(get_args(kind)[0])
    if item is str:
        return lambda items: all(_is_tidy(name, each) for each in items)
    if not _is_struct(item):
        return None
    texts = _Texts(item)
    check = _check(texts)
    if texts.has_id or texts.parts:
        return lambda items: all(map(check, items))
    return lambda items: texts.known.issuperset(map(texts.key, items)) or all(map(check, items))


def _is_struct(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Struct)


def _is_tidy(name: str, value: str | None) -> bool:
    try:
        return value is None or text_rule(name)(value) == value
    except ValueError:
        return False
