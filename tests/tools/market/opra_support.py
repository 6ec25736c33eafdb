"""Makes small OPRA recordings, and reads them as --market does."""

from datetime import date
from types import SimpleNamespace

import databento_dbn as dbn

from curbside.rulebook.config import load_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.market.options import market_options
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.inputs import ListRoots, MarketQuote, MarketTrade
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND, parse_time

CALL = "SPXW  231215C04500000"
PUT = "SPXW  231215P04500000"
NOON = parse_time("2023-09-12T12:00")
DAY = 86_400


def at(seconds):
    return NOON + round(seconds * 1000) * SECOND // 1000


def load(*paths, **options):
    """The records, and each file's account by its name."""
    options = market_options(**options)
    merged = Merged([], options.reading, RecordedMarket(paths, options, load_rulebook()))
    records = []
    merged.feed(iter(merged), records.append)
    accounts = {source.name.rpartition("/")[2]: source.account for source in merged.sources}
    return [each for each in records if not isinstance(each, ListRoots)], accounts


def told(records):
    """Each quote or trade in brief: seconds after noon, C or P, and prices in cents."""
    return [_told(each) for each in records if isinstance(each, MarketQuote | MarketTrade)]


def _told(record):
    head = f"{(record.ts - NOON) / SECOND:g} {record.symbol[12]}"
    if isinstance(record, MarketTrade):
        marks = [name for name in ("complex", "late", "cancelled") if getattr(record, name)]
        return " ".join([f"{head} {record.qty}@{record.price // CENT}", *marks])
    sides = ((record.bid, record.bid_qty), (record.ask, record.ask_qty))
    return " ".join([head, *[f"{price // CENT}x{qty}" if price else "-" for price, qty in sides]])


def story(*paths, **options):
    return told(load(*paths, **options)[0])


def reasons(account):
    return {why: each.count for why, each in account.passed_over.items()}


def dbn_file(schema, records, ids=None, dataset="OPRA.PILLAR", span=(0, None)):
    """`ids` has a symbol for each id and day of September 2023."""
    ids = {(1, 12): CALL, (2, 12): PUT} if ids is None else ids
    intervals = {}
    for (id, day), symbol in ids.items():
        days = {"start_date": date(2023, 9, day), "end_date": date(2023, 9, day + 1)}
        intervals.setdefault(symbol, []).append(SimpleNamespace(**days, symbol=str(id)))
    metadata = dbn.Metadata(
        dataset, at(span[0]), dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID,
        schema and dbn.Schema(schema), end=span[1] and at(span[1]),
        mappings=[SimpleNamespace(raw_symbol=k, intervals=v) for k, v in intervals.items()],
    )  # fmt: skip
    return metadata.encode() + b"".join(map(bytes, records))


def write(path, *parts):
    path.write_bytes(b"".join(parts))
    return path


def _fixed(cents):
    return dbn.UNDEF_PRICE if cents is None else cents * CENT


def quote(seconds, bid, ask, id=1, action="A", flags=dbn.F_LAST, trade=None, rtype=177, recv=None):
    pair = dbn.ConsolidatedBidAskPair(_fixed(bid), _fixed(ask), 5 * bool(bid), 7 * bool(ask))
    return dbn.CMBP1Msg(
        rtype, 30, id, at(seconds), _fixed(trade), 3, dbn.Action("T" if trade else action),
        dbn.Side.NONE, recv or at(seconds), flags=flags, levels=pair,
    )  # fmt: skip


def exchange_quote(seconds, publisher, bid, ask, trade=None):
    return dbn.MBP1Msg(
        publisher, 1, at(seconds), _fixed(trade), 3, dbn.Action("T" if trade else "A"),
        dbn.Side.NONE, 0, at(seconds), flags=dbn.F_LAST,
        levels=dbn.BidAskPair(_fixed(bid), _fixed(ask), 5, 7),
    )  # fmt: skip


def sample(seconds, bid, ask, consolidated=True):
    kind, rtype, pair = dbn.BBOMsg, 196, dbn.BidAskPair
    if consolidated:
        kind, rtype, pair = dbn.CBBOMsg, 193, dbn.ConsolidatedBidAskPair
    return kind(
        rtype, 30, 1, dbn.UNDEF_TIMESTAMP, 99 * CENT, 1, dbn.Side.NONE, at(seconds),
        flags=dbn.F_LAST, levels=pair(_fixed(bid), _fixed(ask), 5, 7),
    )  # fmt: skip


def trade(seconds, price, id=1, flags=dbn.F_LAST, publisher=22):
    return dbn.TradeMsg(
        publisher, id, at(seconds), _fixed(price), 3, dbn.Action.TRADE, dbn.Side.NONE, 0,
        at(seconds), flags=flags,
    )  # fmt: skip


def status(seconds, action, publisher=22):
    trading = dbn.TriState.YES if action == "TRADING" else dbn.TriState.NO
    action = getattr(dbn.StatusAction, action)
    return dbn.StatusMsg(publisher, 1, at(seconds), at(seconds), action, None, None, trading)


def definition(seconds, id, symbol):
    return dbn.InstrumentDefMsg(
        30, id, at(seconds), at(seconds), 0, 0, symbol, "", "OPT", dbn.InstrumentClass.CALL,
        dbn.SecurityUpdateAction.ADD,
    )  # fmt: skip
