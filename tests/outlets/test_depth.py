"""A book built from the depth feed is the matcher's book."""

from collections import Counter

from curbside.matcher.machine import Matcher
from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch.book import DepthBook
from curbside.outlets.pitch.codec import decode_packet
from curbside.outlets.pitch.translator import PitchTranslator
from curbside.rulebook.config import make_rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.files.source import Source
from curbside.tools.sample import SAMPLE_DAY
from curbside_schemas import events, feed
from curbside_schemas.control import Tick
from curbside_schemas.prices import CENT
from curbside_schemas.times import SECOND, parse_time
from tests.matcher.properties.harness import for_streams, too_rare
from tests.matcher.properties.wild import wild_stream
from tests.outlets.flow import mixed_stream
from tests.outlets.reading import (
    assert_same_book,
    billionths,
    datagrams,
    feed_messages,
    journal_of,
    pitch_messages,
)
from tests.support.cli import SYMBOL, curbside, order, write_records


def test_the_book_is_the_matchers_after_every_record_of_any_mix():
    reached = for_streams(wild_stream, follow_stream, 40)
    kinds = ("AddOrder", "OrderExecuted", "Trade", "ReduceSize", "ModifyOrder", "DeleteOrder")
    assert not too_rare(reached, [*kinds, "AuctionUpdate", "AuctionSummary", "firm", "refill"], 3)


def test_the_book_is_the_matchers_among_complex_orders_flex_and_corrections():
    reached = for_streams(mixed_stream, follow_stream, 16)
    cases = ["OrderExecuted j", "Trade f", "TradeBreak", "adjusted", "flex"]
    assert not too_rare(reached, cases, 5)


def follow_stream(stream):
    """With ticks as in replay, and without: live, one record can carry hours of timers."""
    journal = journal_of(make_rulebook(stream.config), stream.starts, stream.records)
    return follow(journal) + follow([each for each in journal if not isinstance(each, Tick)])


def follow(journal):
    matcher, translator, book, reached = Matcher(0), PitchTranslator(0), DepthBook(), Counter()
    for at, record in enumerate(journal):
        if at == len(journal) // 2:
            saved, translator = translator.snapshot(), PitchTranslator(0)
            translator.restore(saved)
        produced = matcher.apply(record)
        packets = [decode_packet(x.payload) for x in translator.follow(matcher.unit, produced)]
        for packet in packets:
            book.apply(packet)
        assert_same_book(book, matcher.unit)
        sent = [message for packet in packets for message in packet.messages]
        listed = [x for x in produced if getattr(x, "kind", "") != "flex"]
        fixes = [x for x in listed if isinstance(x, events.TradeCorrected)]
        adjusted = [x for x in fixes if x.new_price and x.symbol in matcher.unit.series]
        traded = [x for x in listed if isinstance(x, events.Trade | events.MarketTrade)]
        assert executed(sent) == {x.trade_id: x.qty for x in traded + adjusted}
        broken = [x.execution_id for x in sent if isinstance(x, m.TradeBreak)]
        assert broken == [x.trade_id for x in fixes]
        assert all(sent[-1].price == x.new_price for x in adjusted)
        reached.update(adjusted=len(adjusted), flex=len(produced) - len(listed))
        reached.update(f"{type(x).__name__} {x.condition}" for x in sent if hasattr(x, "condition"))
        reached.update(type(message).__name__ for message in sent)
        reached["firm"] += any(getattr(message, "firm", "") for message in sent)
        reached["refill"] += any(getattr(x, "reason", "") == "replenished" for x in produced)
    return reached


def executed(messages):
    contracts = Counter()
    for message in messages:
        if isinstance(message, m.OrderExecuted | m.Trade):
            contracts[message.execution_id] += message.qty
    return contracts


def test_the_sample_days_capture_gives_the_matchers_book_at_every_instant(sample):
    records = list(Merged([Source(str(SAMPLE_DAY))]))
    journal = journal_of(make_rulebook({}), records[0].ts, records)
    captured, matcher, book, compared = (
        datagrams(sample / "depth.pcap")[::-1],
        Matcher(0),
        DepthBook(),
        0,
    )
    for record, following in zip(journal, [*journal[1:], None], strict=True):
        matcher.apply(record)
        if (
            captured
            and captured[-1].ts <= record.ts
            and not (following and following.ts == record.ts)
        ):
            while captured and captured[-1].ts <= record.ts:
                book.apply(decode_packet(captured.pop().payload))
            assert_same_book(book, matcher.unit)
            compared += 1
    assert not captured
    assert compared > 3000


def test_the_sample_days_trades_auctions_and_times_agree_with_the_feed(sample):
    public, sent, second = feed_messages(sample / "feed.jsonl"), [], 0
    for datagram in datagrams(sample / "depth.pcap"):
        for message in decode_packet(datagram.payload).messages:
            second = message.unix_seconds if isinstance(message, m.Time) else second
            if isinstance(message, m.Timed):
                assert second * SECOND + message.offset == datagram.ts
            sent.append(message)

    def of(kind, messages):
        return [each for each in messages if isinstance(each, kind)]

    assert executed(sent) == {trade.trade_id: trade.qty for trade in of(feed.Trade, public)}
    osi = {mapping.symbol: mapping.osi for mapping in of(m.SymbolMapping, sent)}
    assert [(osi[x.symbol], x.reference_price, x.buy_qty) for x in of(m.AuctionUpdate, sent)] == [
        (x.symbol, billionths(x.price), x.buy_qty) for x in of(feed.AuctionUpdate, public)
    ]
    assert [(osi[x.symbol], x.price, x.qty) for x in of(m.AuctionSummary, sent)] == [
        (x.symbol, billionths(x.price), x.qty) for x in of(feed.Opened, public) if x.qty
    ]
    statuses = {x.status + x.gth_status for x in of(m.TradingStatus, sent)}
    assert statuses == {"QH", "RH", "TH", "LH", "HH", "HQ", "HR", "HT"}
    midnights = [parse_time(f"2024-10-{day}T00:00") // SECOND for day in (14, 14, 15, 15)]
    assert [(x.midnight, x.trade_date % 100) for x in of(m.TimeReference, sent)] == list(
        zip(midnights, (14, 15, 15, 16), strict=True)
    )


def book_messages(tmp_path, *records):
    """What follows the series' opening. Every time is a whole second, so every offset is 0."""
    day = write_records(tmp_path / "day.jsonl", [away_quote(), *records])
    curbside("replay", day, "--depth", tmp_path / "depth.pcap")
    kinds = m.AddOrder | m.OrderExecuted | m.Trade | m.DeleteOrder | m.ModifyOrder | m.ReduceSize
    return [x for x in pitch_messages(datagrams(tmp_path / "depth.pcap")) if isinstance(x, kinds)]


def away_quote():
    sides = {"bid": "0.80", "bid_qty": 1, "ask": "1.20", "ask_qty": 1}
    return {"type": "away_quote", "ts": "2023-09-12T10:00:00", "symbol": SYMBOL} | sides


def test_reserve_aon_and_attributable_orders(tmp_path):
    sent = book_messages(
        tmp_path,
        order("10:00:01", "iceberg", "sell", 30, max_floor=5),
        order("10:00:02", "taker", "buy", 8),
        order("10:00:03", "aon", "buy", 50, "0.90", aon=True),
        order("10:00:04", "seller", "sell", 50, "0.90"),
        order("10:00:05", "acme", "buy", 1, "0.85", attributable=True, capacity="C"),
        order("10:00:06", "acmetwo", "buy", 1, "0.85", attributable=True),
        order("10:00:07", "bolt", "buy", 1, "0.85"),
    )
    symbol, dollar = sent[0].symbol, 100 * CENT
    assert sent == [
        m.AddOrder(0, 1, "S", 5, symbol, dollar),
        m.OrderExecuted(0, 1, 5, 1, "I"),
        m.Trade(0, 0, "B", 3, symbol, dollar, 2, "I"),
        m.AddOrder(0, 3, "S", 5, symbol, dollar),
        m.Trade(0, 0, "B", 50, symbol, 90 * CENT, 3, "I"),
        m.AddOrder(0, 6, "B", 1, symbol, 85 * CENT, firm="ACME", customer="C"),
        m.AddOrder(0, 7, "B", 1, symbol, 85 * CENT, firm="", customer="N"),
        m.AddOrder(0, 8, "B", 1, symbol, 85 * CENT),
    ]
