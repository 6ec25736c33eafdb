"""The OPRA capture says what the JSON feed says."""

from collections import Counter, defaultdict
from itertools import groupby, pairwise

import pytest

from curbside.outlets.opra import messages as m
from curbside.outlets.opra.translator import OpraTranslator
from curbside_schemas import feed
from curbside_schemas.times import SECOND, parse_time
from tests.matcher.properties.harness import for_streams, run, too_rare
from tests.matcher.properties.wild import wild_stream
from tests.outlets.reading import billionths, control_type, datagrams, feed_messages, opra_messages
from tests.support.cli import curbside, order, write_records

EMPTY = (0, 0, 0, 0)


@pytest.fixture(scope="module")
def day(sample):
    return feed_messages(sample / "feed.jsonl"), opra_messages(datagrams(sample / "opra.pcap"))


def of(kind, sent):
    return [message for _, _, message in sent if isinstance(message, kind)]


def assert_agrees(public, sent):
    theirs, ours = defaultdict(list), defaultdict(list)
    for x in public:
        if isinstance(x, feed.Quote):
            sides = (billionths(x.bid), x.bid_qty, billionths(x.ask), x.ask_qty)
            theirs["quote", x.symbol].append((sides, parse_time(x.ts)))
        elif isinstance(x, feed.Opened) and (quotes := theirs["quote", x.symbol]):
            # A rule change can close and reopen a series at once, with no change in its quote.
            quotes += [(EMPTY, parse_time(x.ts)), (quotes[-1][0], parse_time(x.ts))]
        elif isinstance(x, feed.Trade):
            session = x.trade_date.isoweekday() * (x.session == "gth")
            sale = (parse_time(x.ts), billionths(x.price), x.qty, x.condition, session)
            theirs["trade", x.symbol].append(sale)
    for port, block, x in sorted(sent, key=lambda each: each[1].ts):
        assert (port > 48_000) == bool(block.session)
        assert (block.session == m.OPRA_IN_GTH) == (port > 48_000 and x.participant == m.OPRA)
        if isinstance(x, m.Quote):
            sides = (x.bid, x.bid_size, x.offer, x.offer_size)
            ours["quote", x.series.symbol].append((sides, block.ts))
        elif isinstance(x, m.LastSale):
            sale = (block.ts, x.price, x.volume, x.type, block.session)
            ours["trade", x.series.symbol].append(sale)
    for key in ours.keys() | theirs.keys():
        same = changes if key[0] == "quote" else list
        assert same(ours[key]) == same(theirs[key]), key


def changes(quotes):
    """OPRA also has empty quotes that say only that a series is halted, rotating or open."""
    return [next(run) for _, run in groupby([(EMPTY, 0), *quotes], key=lambda each: each[0])]


def test_quotes_and_trades_agree_on_the_sample_day(day):
    public, sent = day
    assert_agrees(public, sent)
    assert {sale.type for sale in of(m.LastSale, sent)} >= {"I", "J", "v"}
    assert {block.session for _, block, _ in sent} == {0, 2, 3, m.OPRA_IN_GTH}
    live = [x for x in public if isinstance(x, feed.IndexValue) and not x.is_close]
    assert sorted((x.symbol, x.value) for x in of(m.IndexValue, sent)) == sorted(
        (x.underlying, billionths(x.value)) for x in live
    )


def test_the_bbo_indicator_lets_a_receiver_keep_the_best_bid_and_offer(day):
    best = defaultdict(lambda: [(0, 0), (0, 0)])
    for quote in of(m.Quote, sorted(day[1], key=lambda each: each[1].ts)):
        held = best[quote.series]
        if quote.indicator not in "ABD":
            held[0] = (quote.bid, quote.bid_size) if quote.indicator in "EFH" else (0, 0)
        if quote.indicator not in "AEI":
            held[1] = (quote.offer, quote.offer_size) if quote.indicator in "BFJ" else (0, 0)
        assert held == [(quote.bid, quote.bid_size), (quote.offer, quote.offer_size)]
        assert quote.type == m.REGULAR or quote.indicator == "L"


def test_a_halt_is_a_halt_quote_then_a_rotation_then_the_market(day):
    public, sent = day
    symbol = next(x.symbol for x in public if isinstance(x, feed.Trade) and x.session == "gth")
    halted, resumed = parse_time("2024-10-15T03:14:07"), parse_time("2024-10-15T03:16:07")
    quotes = [
        (block.ts, x.type, bool(x.bid))
        for _, block, x in sent
        if isinstance(x, m.Quote) and x.series.symbol == symbol and halted <= block.ts <= resumed
    ]
    opening = [(resumed, "R", False), (resumed, " ", False), (resumed, " ", True)]
    assert quotes == [(halted, "T", False), *opening]


def test_each_day_ends_with_its_summaries(day):
    public, sent = day
    for port, expected in ((45_002, "CEfFJCEfFJ"), (48_002, "CJC")):
        kinds = [control_type(x) or "f" * isinstance(x, m.Summary) for p, _, x in sent if p == port]
        assert "".join(kind for kind, _ in groupby(x for x in kinds if x != "N")) == expected
    ours = [(x.series.symbol, x.volume, x.open, x.high, x.low, x.last) for x in of(m.Summary, sent)]
    assert sorted(each for each in ours if each[1]) == sorted(
        (x.symbol, x.volume, *map(billionths, (x.open, x.high, x.low, x.close)))
        for x in public
        if isinstance(x, feed.Summary)
    )
    closes = {}
    for summary in of(m.Summary, sent):
        before = closes.get(summary.series)
        assert summary.net_change == (summary.last - before if before and summary.last else 0)
        closes[summary.series] = summary.last
    assert any(summary.net_change for summary in of(m.Summary, sent))


def test_no_line_is_silent_for_more_than_ten_seconds_of_its_day(day):
    for _, line in groupby(sorted(day[1], key=lambda each: each[0]), key=lambda each: each[0]):
        for (_, earlier, message), (_, later, _) in pairwise(line):
            assert 0 <= later.ts - earlier.ts <= 10 * SECOND or control_type(message) == "J"


def test_quotes_and_trades_agree_in_any_mix():
    def check(stream):
        public, translator, captured = run(stream, publishes=True).feed, OpraTranslator(0), []
        for at, message in enumerate(public):
            if at == len(public) // 2:
                saved, translator = translator.snapshot(), OpraTranslator(0)
                translator.restore(saved)
            translator.apply(message)
            captured += translator.flush()
        assert_agrees(public, sent := opra_messages(captured))
        volumes = Counter((x.symbol, x.volume) for x in public if isinstance(x, feed.Summary))
        ours = Counter((x.series.symbol, x.volume) for x in of(m.Summary, sent) if x.volume)
        assert ours <= volumes if translator.running else ours == volumes
        return Counter(control_type(x) or type(x).__name__ for _, _, x in sent)

    assert not too_rare(for_streams(wild_stream, check, 60), ["LastSale", "Summary", "J"], 10)


def test_what_a_format_cannot_hold_is_left_out_and_reported(tmp_path):
    (tmp_path / "c.toml").write_text(
        '[roots.ABCDEF]\nticks = "0.05"\n[roots.SPXW]\nticks = "0.00001"\nprotections = false\n'
    )
    desk = {"type": "force_open", "officials": ["A", "B"], "officer": "C", "root": "SPXW"}
    records = [
        order("10:00:00", "a", "buy", symbol="ABCDEF231215C00100000"),
        order("10:00:01", "b", "buy", price="12.125"),
        desk | {"ts": "2023-09-12T10:00:02"},
        order("10:00:03", "c", "buy", price="123456.12501"),
        {
            "type": "index_value",
            "ts": "2023-09-12T10:00:04",
            "underlying": "SPX",
            "value": 4500.123456,
        },
    ]
    day = write_records(tmp_path / "day.jsonl", records)
    outputs = ("--feed", tmp_path / "o.pcap", "--depth", tmp_path / "d.pcap")
    done = curbside("replay", day, "--config", tmp_path / "c.toml", *outputs)
    assert "d.pcap: 1 book changes at prices of more than four decimals" in done.stderr
    assert "symbol or price OPRA cannot hold were left out" in done.stderr
    sent = opra_messages(datagrams(tmp_path / "o.pcap"))
    assert [quote.bid for quote in of(m.Quote, sent)][-2:] == [12_125_000_000, 0]
    assert {quote.series.root for quote in of(m.Quote, sent)} == {"SPXW"}
    reported = [text.text.split(":")[0] for text in of(m.Text, sent)]
    assert reported == ["NOT SENT ABCDEF231215C00100000", "NOT SENT SPXW  231215C04500000"]
    assert [index.value for index in of(m.IndexValue, sent)] == [4500_123_500_000]
