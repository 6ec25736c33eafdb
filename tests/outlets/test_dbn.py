"""DBN out, as Databento's client reads it; and OPRA's DBN in, as the away market."""

from datetime import date
from types import SimpleNamespace

import databento_dbn as dbn
import pytest

from curbside.errors import InputError
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside_schemas import feed
from curbside_schemas.inputs import AwayQuote, AwayTrade
from curbside_schemas.prices import CENT
from curbside_schemas.times import HOUR, parse_time
from tests.outlets.reading import billionths, feed_messages
from tests.support.cli import curbside, of_type, order, replay_events, write_records
from tests.support.shared import shared_path

AAPL = "AAPL  250221C00250000"
NOON = parse_time("2025-02-20T12:00")


@pytest.fixture
def client():
    return pytest.importorskip("databento", reason="the databento client is not installed")


def test_the_client_reads_the_sample_day(client, sample):
    store, public = (
        client.DBNStore.from_file(sample / "feed.dbn.zst"),
        feed_messages(sample / "feed.jsonl"),
    )

    def rows(schema, *columns):
        frame = store.to_df(schema=schema, price_type="fixed", pretty_ts=False)
        assert frame["symbol"].notna().all()
        return list(frame[["symbol", *columns]].itertuples(index=False, name=None))

    def of(kind):
        return [message for message in public if isinstance(message, kind)]

    def price(value):
        return billionths(value) or dbn.UNDEF_PRICE

    assert rows("trades", "ts_event", "price", "size") == [
        (x.symbol, parse_time(x.ts), price(x.price), x.qty) for x in of(feed.Trade)
    ]
    assert rows("mbp-1", "bid_px_00", "bid_sz_00", "ask_px_00", "ask_sz_00") == [
        (x.symbol, price(x.bid), x.bid_qty, price(x.ask), x.ask_qty) for x in of(feed.Quote)
    ]
    assert rows("definition", "raw_symbol", "instrument_class", "security_update_action") == [
        (x.symbol, x.symbol, x.symbol[12], "A" if x.active else "D") for x in of(feed.Listing)
    ]
    statistics = rows("statistics", "stat_type", "price", "quantity")
    assert [(x[0], x[3]) for x in statistics if x[1] == 6] == [
        (x.symbol, x.volume) for x in of(feed.Summary)
    ]
    assert [(x[0], x[2]) for x in statistics if x[1] == 11] == [
        (x.symbol, price(x.close)) for x in of(feed.Summary) if x.close
    ]
    statuses = {x[1:] for x in rows("status", "action", "reason", "is_trading")}
    assert statuses >= {(1, 1, "N"), (5, 1, "N"), (7, 1, "Y"), (8, 3, "N"), (8, 122, "N")}


def test_a_name_can_ask_for_one_schema(client, tmp_path):
    desk = {"type": "force_open", "officials": ["A", "B"], "officer": "C", "root": "SPXW"}
    orders = [order("10:00:00", "a", "buy", 3), order("10:00:00", "b", "sell", 2)]
    day = write_records(tmp_path / "day.jsonl", [*orders, desk | {"ts": "2023-09-12T10:00:01"}])
    curbside("replay", day, "--feed", tmp_path / "day.trades.dbn")
    frame = client.DBNStore.from_file(tmp_path / "day.trades.dbn").to_df()
    assert frame[["symbol", "price", "size"]].values.tolist() == [["SPXW  231215C04500000", 1.0, 2]]


def read(*paths):
    return list(Merged([Source(str(path)) for path in paths]))


def real(schema):
    return shared_path(f"data/opra/aapl.{schema}.dbn.zst")


def sides(quote):
    return quote.bid, quote.bid_qty, quote.ask, quote.ask_qty


def test_real_files_become_away_quotes_and_trades():
    trades = read(real("trades"))
    assert trades[0] == AwayTrade(1740061800817866523, AAPL, 24 * CENT, 1)
    assert [(x.price // CENT, x.qty) for x in trades] == [(24, 1), (20, 2), (19, 1), (19, 4)]
    with_quotes = read(real("tbbo"))
    assert [x for x in with_quotes if isinstance(x, AwayTrade)] == trades
    assert sides(with_quotes[2]) == (18 * CENT, 3, 22 * CENT, 3)
    sampled = read(real("cbbo-1s"))
    assert [sides(x) for x in sampled[:2]] == [(None, 0, None, 0), (10 * CENT, 1, 25 * CENT, 4)]
    assert [type(x) for x in sampled] == [AwayQuote] * 4
    assert read(real("mbp-1")) == [AwayQuote(1740056400467622316, AAPL)]
    assert read(real("definition"), real("statistics")) == []


def test_a_real_away_quote_keeps_an_order_from_locking_it(tmp_path):
    (tmp_path / "c.toml").write_text('[roots.AAPL]\nticks = "0.01"\n')
    bid = order("", "a", "buy", 1, "0.24", symbol=AAPL) | {"ts": "2025-02-20T09:31:00"}
    day = write_records(tmp_path / "day.jsonl", [bid])
    events = replay_events(real("cbbo-1s"), day, "--config", tmp_path / "c.toml")
    assert [bbo["bid"] for bbo in of_type(events, "bbo")] == ["0.23"]


def write_dbn(path, schema, records, days=((20, AAPL),), dataset="OPRA.PILLAR"):
    def mapping(day, symbol):
        start, end = date(2025, 2, day), date(2025, 2, day + 1)
        interval = SimpleNamespace(start_date=start, end_date=end, symbol="7")
        return SimpleNamespace(raw_symbol=symbol, intervals=[interval])

    stypes, mappings = (dbn.SType.RAW_SYMBOL, dbn.SType.INSTRUMENT_ID), [mapping(*x) for x in days]
    metadata = dbn.Metadata(dataset, NOON, *stypes, dbn.Schema(schema), mappings=mappings)
    path.write_bytes(metadata.encode() + b"".join(map(bytes, records)))
    return path


def test_the_exchanges_quotes_are_merged_until_a_consolidated_one_comes(tmp_path):
    def quote(publisher, bid, ask):
        pair = dbn.BidAskPair(bid * CENT, ask * CENT, 1, 2)
        fields = (7, NOON, 0, 0, dbn.Action.ADD, dbn.Side.NONE, 0, NOON)
        return dbn.MBP1Msg(publisher, *fields, levels=pair)

    quotes = [(23, 10, 30), (24, 10, 25), (24, 5, 40), (30, 11, 12), (23, 9, 30)]
    path = write_dbn(tmp_path / "q.dbn", "mbp-1", [quote(*each) for each in quotes])
    found = [(x.bid // CENT, x.bid_qty, x.ask // CENT) for x in read(path)]
    assert found == [(10, 1, 30), (10, 2, 25), (10, 1, 30), (11, 1, 12)]


def consolidated(ts, action):
    pair = dbn.ConsolidatedBidAskPair(10 * CENT, 20 * CENT, 1, 2)
    return dbn.CMBP1Msg(
        dbn.RType.CMBP_1, 30, 7, ts, 15 * CENT, 3, action, dbn.Side.NONE, ts, levels=pair
    )


def test_an_instrument_id_can_mean_another_series_the_next_day(tmp_path):
    put, later = AAPL.replace("C", "P"), NOON + 24 * HOUR
    records = [consolidated(NOON, dbn.Action.ADD), consolidated(later, dbn.Action.TRADE)]
    path = write_dbn(tmp_path / "q.dbn", "cmbp-1", records, [(20, AAPL), (21, put)])
    assert read(path) == [
        AwayQuote(NOON, AAPL, 10 * CENT, 1, 20 * CENT, 2),
        AwayQuote(later, put, 10 * CENT, 1, 20 * CENT, 2),
        AwayTrade(later, put, 15 * CENT, 3),
    ]


def test_a_file_without_symbols_needs_its_definitions(tmp_path):
    path = write_dbn(tmp_path / "q.dbn", "cmbp-1", [consolidated(NOON, dbn.Action.ADD)], days=())
    with pytest.raises(InputError, match=r"record 1: instrument 7 has no OSI symbol.*definitions"):
        read(path)
    definition = dbn.InstrumentDefMsg(
        30, 7, NOON, NOON, 0, 0, AAPL, "AAPL", "OPT",
        dbn.InstrumentClass.CALL, dbn.SecurityUpdateAction.ADD,
    )  # fmt: skip
    definitions = write_dbn(tmp_path / "d.dbn", "definition", [definition], days=())
    assert [quote.symbol for quote in read(definitions, path)] == [AAPL]
