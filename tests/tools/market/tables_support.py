"""Reads small tables as a recording, and spells out the records that come of them."""

from textwrap import dedent

from curbside.rulebook.config import load_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.market.options import market_options
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.inputs import IndexValue, MarketQuote, MarketTrade, UnderlyingTrade
from curbside_schemas.prices import format_price
from curbside_schemas.times import format_time

CALL = "SPXW231215C04500000"
PUT = "SPXW231215P04500000"
RULEBOOK = load_rulebook()


class Tables:
    def __init__(self, folder):
        self.folder = folder
        self.accounts = []

    def write(self, text, name="table.csv"):
        path = self.folder / name
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def read(self, text, name="table.csv", **options):
        return self.read_files(self.write(text, name), **options)

    def read_files(self, *paths, rulebook=RULEBOOK, **options):
        chosen = market_options(**options)
        market = RecordedMarket(paths, chosen, rulebook)
        merged, lines = Merged([], chosen.reading, market), []
        merged.feed(iter(merged), lambda record: lines.append(spelt(record)))
        self.accounts = [source.account for source in market.sources]
        return [line for line in lines if line]

    @property
    def account(self):
        [account] = self.accounts
        return account

    @property
    def counts(self):
        passed_over = {why: each.count for why, each in self.account.passed_over.items()}
        return self.account.used, passed_over


def spelt(record):
    when = format_time(record.ts)[:29].replace("T", " ").rstrip("0").removesuffix(".")
    if isinstance(record, MarketQuote):
        bid = f"{record.bid_qty}@{format_price(record.bid)}" if record.bid else "-"
        ask = f"{record.ask_qty}@{format_price(record.ask)}" if record.ask else "-"
        return f"{when} {record.symbol.replace(' ', '')} {bid} {ask}"
    if isinstance(record, MarketTrade):
        marks = "".join(f" {m}" for m in ("complex", "late", "cancelled") if getattr(record, m))
        symbol = record.symbol.replace(" ", "")
        return f"{when} {symbol} sale {record.qty}@{format_price(record.price)}{marks}"
    if isinstance(record, IndexValue):
        return f"{when} index {record.underlying} {format_price(record.value)}"
    if isinstance(record, UnderlyingTrade):
        return f"{when} stock {record.underlying} {format_price(record.price)}"
    return None
