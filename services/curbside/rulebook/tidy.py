"""Rewrites settings as they were typed into the form that the rulebook checks.

A key that is not known, or a table of the wrong shape, is left for those checks to name.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, Final, get_args, get_origin

from msgspec import Struct

from curbside.core.decoding import moments, numbers, words
from curbside.core.decoding.scalars import bare, scalar, untyped
from curbside.core.decoding.style import Style
from curbside.rulebook.bands import Bands
from curbside.rulebook.durations import Duration, WallTime
from curbside.rulebook.editions import Layer
from curbside.rulebook.risk_settings import Amount
from curbside.rulebook.settings import RootRules, Rules, SessionRules
from curbside_schemas.osi import ROOT_PATTERN
from curbside_schemas.prices import parse_price

_MORE_KEYS: Final[dict[type, dict[str, Any]]] = {
    Rules: {"defaults": RootRules, "index_wait": Duration, "rulebook": str},
    RootRules: SessionRules.__annotations__,
}
_BY_TICKER: Final = ("roots", "unit_of")
_HOLDS: Final = {"appointments": "root", "decline_index": "underlying", "aon_restricted": "symbol"}
_SHARE_CLASS: Final = re.compile(r"[A-Za-z]|[A-Z]{2}")


class SettingError(ValueError):
    """A value that cannot be read, with its key in front."""


def tidy_settings(settings: Layer, style: Style) -> Layer:
    tidied: Layer = _tidy(settings, Rules, (), style)
    if isinstance(tidied.get("rulebook"), str):
        tidied["rulebook"] = tidied["rulebook"].lower()
    return tidied


def _tidy(value: Any, annotation: Any, path: tuple[str, ...], style: Style) -> Any:
    kind = bare(annotation)
    origin = get_origin(kind)
    if isinstance(kind, type) and issubclass(kind, Bands):
        return _checked(path, lambda: _amounts(value, style))
    if isinstance(value, dict) and (origin is dict or _is_table(kind)):
        return _table(value, kind, path, style)
    if isinstance(value, list) and origin in (tuple, frozenset, list):
        return [_tidy(each, get_args(kind)[0], path, style) for each in value]
    if value is None or isinstance(value, dict | list):
        return untyped(value)
    return _checked(path, lambda: _single(value, kind, path[-1], style))


def _is_table(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Struct)


def _checked(path: tuple[str, ...], read: Callable[[], Any]) -> Any:
    try:
        return read()
    except ValueError as error:
        raise SettingError(f"{'.'.join(path)}: {error}") from None


def _table(table: Layer, kind: Any, path: tuple[str, ...], style: Style) -> Layer:
    if _is_table(kind):
        types = kind.__annotations__ | _MORE_KEYS.get(kind, {})
        known = words.by_fold(types)
        entries = [(known.get(words.folded(key), key), value) for key, value in table.items()]
    else:
        by_ticker = path[-1] in _BY_TICKER
        entries = _tickers(table) if by_ticker else [(words.trimmed(k), table[k]) for k in table]
        types = {key: get_args(kind)[1] for key, _ in entries}
    tidied: Layer = {}
    for key, value in entries:
        _put(tidied, (*path, key), _tidy(value, types.get(key), (*path, key), style))
    return tidied


def _put(table: Layer, path: tuple[str, ...], value: Any) -> None:
    """To TOML, [Roots.SPX] and [roots.spx] are different tables. Here they are one."""
    key = path[-1]
    if key not in table:
        table[key] = value
    elif isinstance(table[key], dict) and isinstance(value, dict):
        for inner, each in value.items():
            _put(table[key], (*path, inner), each)
    else:
        raise SettingError(f"{'.'.join(path)}: it is set twice; keep one")


def _tickers(table: Layer) -> list[tuple[str, Any]]:
    """TOML reads [roots.BRK.B] as a table B inside BRK."""
    entries: list[tuple[str, Any]] = []
    for key, value in table.items():
        root = words.plain(key).upper()
        classes = [
            inner
            for inner in (value if isinstance(value, dict) else ())
            if _SHARE_CLASS.fullmatch(inner)
            and re.fullmatch(ROOT_PATTERN, f"{root}.{inner}".upper())
        ]
        if not classes:
            entries.append((root, value))
        elif own := {inner: each for inner, each in value.items() if inner not in classes}:
            entries.append((root, own))
        entries += [(f"{root}.{inner.upper()}", value[inner]) for inner in classes]
    return entries


def _single(value: Any, kind: Any, key: str, style: Style) -> Any:
    if isinstance(value, str) and kind is WallTime:
        with suppress(ValueError):
            WallTime.parse(value)
            return value
        return moments.time_of_day(value) or value
    if isinstance(value, str) and isinstance(kind, type) and issubclass(kind, Duration):
        return words.plain(value).lower()
    if kind is Amount:
        return _limit(value, style)
    return scalar(kind, _HOLDS.get(key, key))(value, style)


def _limit(value: Any, style: Style) -> Any:
    """A number's digits are kept. In a string, "$1,000,000" and "150%" are read too."""
    if not isinstance(value, str):
        return str(value) if isinstance(value, Decimal) else value
    figure = words.plain(value).removesuffix("%").strip()
    with suppress(ValueError):  # a log compares its settings as they were written
        Amount.parse(figure)
        return figure
    with suppress(ValueError):  # the rulebook says what a limit must be
        return numbers.decimal(figure, style)
    return value


def _amounts(value: Any, style: Style, depth: int = 0) -> Any:
    if isinstance(value, list) and depth < 2:
        if not depth and any(not isinstance(row, list) for row in value):
            return untyped(value)
        return [_amounts(each, style, depth + 1) for each in value]
    if not isinstance(value, str):
        return untyped(value)
    text = words.plain(value)
    figure = text.removesuffix("%").strip()
    percent = "%" if text.endswith("%") else ""
    with suppress(ValueError):  # a log compares its settings as they were written
        parse_price(figure)
        return figure + percent
    return numbers.decimal(figure, style) + percent
