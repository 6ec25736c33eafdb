"""The JSON behind Cboe's delayed-quote page: one snapshot of a class, with sizes.

The underlying's value comes last in the file and is needed first. So the file is decoded once,
when it is recognised, and only an outline is kept. Its options are then streamed, so that a
folder of snapshots takes no more memory than one.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Final

import msgspec

from curbside.core.decoding import moments, words
from curbside.core.decoding.streams import CHUNK, as_text
from curbside.core.decoding.style import Style
from curbside.errors import InputError
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.source import Source
from curbside.tools.market.cboe.snapshot import GIVE_THE_TIME, Side, Snapshot, price_of, side
from curbside.tools.market.formats import Glimpse, Reader
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.unreadable import refuse
from curbside_schemas.osi import parse_symbol
from curbside_schemas.values import Record

_BEGINNING: Final = re.compile(rb'\W*\{.*"options"\s*:\s*\[\s*(\{[^{}]*"option"|\])', re.DOTALL)
_LIST: Final = re.compile(r'"options"\s*:\s*\[')
_OPTION: Final = re.compile(r"\s*,?\s*(\{[^{}]*\})")
_NO_ZONE: Final = re.compile(r"\d{4}-\d\d-\d\d[ T][\d:.]+")
_LONGEST: Final = 1 << 27  # ten times the size of SPX's


class _Listed(msgspec.Struct, gc=False):
    option: object = None


class _Class(msgspec.Struct):
    options: list[_Listed] = []
    current_price: Decimal | None = None
    timestamp: str | int | None = None
    data: "_Class | None" = None  # some people save only what is under this key


class _Option(msgspec.Struct):
    option: str
    bid: Decimal | None
    ask: Decimal | None
    bid_size: Decimal | None = None
    ask_size: Decimal | None = None


def is_chain(glimpse: Glimpse) -> bool:
    """With its zero bytes gone, UTF-16 matches as well."""
    return bool(_BEGINNING.match(glimpse.head.replace(b"\0", b"")))


def reader(source: Source, options: MarketOptions) -> Reader:
    whole = _outline(source)
    inner = whole.data or whole
    symbols = (parse_symbol(str(each.option)) for each in inner.options)
    roots = frozenset(osi.root for osi in symbols if osi)
    count = len(inner.options)
    try:
        ts = options.at or _time(whole.timestamp)
        value = price_of(inner.current_price or Decimal(0))
    except ValueError as error:
        raise InputError(f"{source.name}: {error}") from None

    def read() -> Iterator[Record]:
        snapshot = Snapshot(source, ts, value)
        for text in _objects(source, count):
            if quote := _quote(text, source, options):
                yield from snapshot.records(*quote)

    return Reader("a Cboe chain in JSON", read, "snapshot", roots=roots, taken=ts)


def _outline(source: Source) -> _Class:
    try:
        with source.open() as stream:
            text = as_text(stream).read(_LONGEST)
        if len(text) == _LONGEST:
            raise InputError(f"{source.name} is too long for one chain; keep each in its own file")
        return msgspec.json.decode(text.encode(errors="replace"), type=_Class)
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        raise InputError(
            f"{source.name} begins as a Cboe chain, but is not one whole chain ({error}); "
            "download it again, and keep each in its own file"
        ) from None


def _time(timestamp: str | int | None) -> int:
    if timestamp is None:
        raise ValueError(f"it has no timestamp; {GIVE_THE_TIME}")
    text = str(timestamp)
    try:
        return moments.timestamp(f"{text}Z" if _NO_ZONE.fullmatch(text) else text, Style())
    except ValueError:
        raise ValueError(
            f"field timestamp: {words.shown(text)} is not a date and time; {GIVE_THE_TIME}"
        ) from None


def _objects(source: Source, count: int) -> Iterator[str]:
    """The text of each option, which holds no other object."""
    source.counts = "option"
    with source.open() as stream:
        file = as_text(stream)
        text = file.read(CHUNK)
        at = begins.end() if (begins := _LIST.search(text)) else 0
        for source.position in range(1, count + 1):
            if (match := _OPTION.match(text, at)) is None:
                text, at = text[at:] + file.read(CHUNK), 0
                match = _OPTION.match(text)
            if match is None:
                raise source.error("it is not laid out as Cboe's are; download the chain again")
            at = match.end()
            yield match[1]


def _quote(text: str, source: Source, options: MarketOptions) -> tuple[str, Side, Side] | None:
    try:
        each = msgspec.json.decode(text.encode(errors="replace"), type=_Option)
        osi = parse_symbol(words.symbol(each.option))
        if osi is None:
            raise ValueError(f"field option: {words.shown(each.option)} is not a series")
        if not options.selection.picks(osi):
            source.pass_over(FILTERED_OUT)
            return None
        bid = _side("bid", each.bid, each.bid_size, options)
        return osi.symbol, bid, _side("ask", each.ask, each.ask_size, options)
    except (msgspec.DecodeError, ValueError) as error:
        refuse(source.error(error), source, options.reading)
        return None


def _side(field: str, price: Decimal | None, size: Decimal | None, options: MarketOptions) -> Side:
    try:
        if size is None:
            size = Decimal(options.size)
        if not size.is_finite() or size.adjusted() > 18 or size % 1:
            raise ValueError(f"its size, {words.shown(size)}, is not a whole number")
        return side(price_of(price or Decimal(0)), int(size))
    except ValueError as error:
        raise ValueError(f"field {field}: {error}") from None
