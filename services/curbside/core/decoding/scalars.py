"""Picks the way to tidy a single value from its type."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, Final, Literal, Union, get_args, get_origin

from curbside.core.decoding import moments, numbers, words
from curbside.core.decoding.style import Style
from curbside_schemas.times import HOUR

Tidy = Callable[[Any, Style], Any]

MAX_DEPTH: Final = 16
_SHORT_FOR: Final = {"b": "buy", "s": "sell"}
# Tickers have the same type as firms and ids, so only the last word of a name marks them.
_TEXTS: Final[dict[str, Callable[[object], str]]] = {
    "symbol": words.symbol,
    **dict.fromkeys(("root", "underlying", "product", "contract", "future"), words.code),
}


def bare(annotation: Any) -> Any:
    """The type without its constraints, and without None."""
    if get_origin(annotation) is Annotated:
        return bare(get_args(annotation)[0])
    return annotation if (inner := required(annotation)) is annotation else bare(inner)


def required(annotation: Any) -> Any:
    if get_origin(annotation) in (Union, UnionType) and get_args(annotation)[1:] == (NoneType,):
        return get_args(annotation)[0]
    return annotation


def text_rule(field: str) -> Callable[[object], str]:
    return _TEXTS.get(field.rpartition("_")[2].removesuffix("s"), words.name)


def scalar(annotation: Any, field: str) -> Tidy:
    kind = bare(annotation)
    if get_origin(kind) is Literal:
        return _keyword(get_args(kind))
    if kind is str:
        rule = text_rule(field)
        return lambda value, _: rule(value)
    if kind is bool:
        return lambda value, _: words.flag(value)
    if kind is int:
        return _numeric_id if field.endswith("_id") else numbers.whole
    if kind is date:
        return _date
    if {float, Decimal} & {kind, *get_args(kind)}:
        return numbers.decimal
    return lambda value, _: untyped(value)


def _date(value: object, style: Style) -> str:
    """A data frame may write a date as a float, or as the Unix time of its midnight in UTC."""
    text = words.plain(value).removesuffix(".0")
    if len(text) > len("20231215") and text.isascii() and text.isdigit():
        days, rest = divmod(moments.timestamp(text, style), 24 * HOUR)
        if not rest:
            return (date(1970, 1, 1) + timedelta(days)).isoformat()
    return moments.calendar_date(text if text.isdigit() else value, style)


def _numeric_id(value: object, style: Style) -> int:
    words.refuse_if_rounded(words.plain(value))
    return numbers.whole(value, style)


def _keyword(choices: tuple[Any, ...]) -> Tidy:
    if isinstance(choices[0], int):
        return numbers.whole
    known = {short: word for short, word in _SHORT_FOR.items() if word in choices}
    known |= words.by_fold(choices)
    # The strict reader names the choices for a word that is none of them.
    return lambda value, _: known.get(words.folded(value), words.plain(value))


def untyped(value: Any, depth: int = 0) -> Any:
    """A value as the strict readers give it. The lenient ones keep a number's digits."""
    if depth > MAX_DEPTH:
        raise RecursionError
    if isinstance(value, dict):
        return {key: untyped(each, depth + 1) for key, each in value.items()}
    if isinstance(value, list):
        return [untyped(each, depth + 1) for each in value]
    return float(value) if isinstance(value, Decimal) else value
