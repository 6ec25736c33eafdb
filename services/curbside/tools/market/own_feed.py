"""The feed that one run wrote as JSON Lines, as the recorded market of another."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Final

import msgspec

from curbside.tools.files.lines import BAD, BLANK, TextLines
from curbside.tools.files.source import Source
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.unreadable import refuse
from curbside_schemas import feed
from curbside_schemas.inputs import IndexClose, IndexValue, MarketQuote, MarketTrade
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import parse_price
from curbside_schemas.times import parse_time
from curbside_schemas.values import Record

_DECODER: Final = msgspec.json.Decoder(feed.AnyFeedMessage)
_NOT_PRICES: Final = "not a quote, a trade or an index value"
_NOT_LISTED: Final = "of a strategy or a FLEX series"
# OPRA's types for a cross of several legs and a compression trade. Neither met the simple book.
_PACKAGED: Final = frozenset("hu")


def read_feed(source: Source, options: MarketOptions) -> Iterator[Record]:
    with source.open() as stream:
        lines = TextLines(source, stream)
        for line in lines:
            if not (text := line.lstrip("\ufeff").strip()):
                lines.pass_over(BLANK + len(line))
                continue
            try:
                record = _record(_DECODER.decode(text), source)
            except (msgspec.DecodeError, ValueError, RecursionError) as error:
                fault = source.error(f"this is not a message of the feed ({error})")
                refuse(fault, source, options.reading)
                lines.pass_over(BAD + len(line))
                continue
            lines.waste = 0
            if record is not None:
                yield record


def _record(message: feed.FeedMessage, source: Source) -> Record | None:
    match message:
        case feed.Quote(symbol=symbol) | feed.Trade(symbol=symbol) if not parse_symbol(symbol):
            source.pass_over(_NOT_LISTED, symbol)
        case feed.Quote():
            return MarketQuote(
                parse_time(message.ts),
                message.symbol,
                *_side(message.bid, message.bid_qty),
                *_side(message.ask, message.ask_qty),
            )
        case feed.Trade():
            is_complex = message.kind != "simple" or message.condition in _PACKAGED
            ts, price = parse_time(message.ts), _price(message.price)
            return MarketTrade(ts, message.symbol, price, _size(message.qty), complex=is_complex)
        case feed.IndexValue():
            kind = IndexClose if message.is_close else IndexValue
            return kind(parse_time(message.ts), message.underlying, _price(message.value))
        case _:
            source.pass_over(_NOT_PRICES, str(message.__struct_config__.tag))
    return None


def _side(price: Decimal | None, qty: int) -> tuple[int | None, int]:
    return (_price(price), _size(qty)) if price else (None, 0)


def _price(price: Decimal) -> int:
    return parse_price(str(price))


def _size(qty: int) -> int:
    if not 0 <= qty < 2**31:
        raise ValueError(f"{qty} is not a size")
    return qty
