"""Reads a vendor's file as the recorded market does, without running the exchange."""

from curbside.rulebook.config import load_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.reading import Reading, Skipped
from curbside.tools.market.options import market_options
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.inputs import ListRoots
from curbside_schemas.prices import format_price
from curbside_schemas.times import format_time

_SHOWN = ("symbol", "underlying", "bid", "bid_qty", "ask", "ask_qty", "price", "value", "qty")
_PRICES = ("bid", "ask", "price", "value")


def played(*paths, skip_bad=False, **options):
    """Each record as a line of text, and the account of the first file."""
    reading = Reading(skipped=Skipped(lambda _: None) if skip_bad else None)
    market = RecordedMarket(paths, market_options(reading=reading, **options), load_rulebook())
    merged, lines = Merged([], reading, market), []

    def keep(record):
        if not isinstance(record, ListRoots):
            lines.append(_line(record))

    merged.feed(iter(merged), keep)
    return lines, market.sources[0].account


def passed_over(account):
    return {why: each.count for why, each in account.passed_over.items()}


def _line(record):
    words = [format_time(record.ts)[:-6].removesuffix(".000000000"), record.__struct_config__.tag]
    for field in filter(record.__struct_fields__.__contains__, _SHOWN):
        value = getattr(record, field)
        if value is None:
            words.append("-")
        else:
            words.append(format_price(value) if field in _PRICES else str(value).replace(" ", ""))
    return " ".join(words)
