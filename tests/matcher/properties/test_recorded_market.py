"""Members get what the record offered, no more, and never on the strength of a later record."""

from collections import Counter
from copy import copy
from random import Random

from curbside.rulebook.config import make_rulebook
from curbside_schemas import events, inputs
from curbside_schemas.values import MARKET_FIRM
from tests.matcher.properties.harness import drain, for_streams, run, start, too_rare
from tests.matcher.properties.recorded_flow import RecordedFlow
from tests.matcher.properties.test_against_reference import compare, one_series
from tests.matcher.properties.test_determinism import restore_every_machine
from tests.matcher.reference.recorded import RecordedReference
from tests.outlets.test_depth import follow, journal_of

CASES = [
    "a member takes a quote",
    "a quote reaches a member",
    "a trade fills through",
    "a trade fills at its price",
    "an opening with the market",
]


def recorded_stream(seed):
    return one_series(seed, RecordedFlow)


def market_fills(produced):
    trades = [event for event in produced if isinstance(event, events.Trade)]
    return [trade for trade in trades if MARKET_FIRM in (trade.buy_firm, trade.sell_firm)]


def market_side(trade):
    return "buy" if trade.buy_firm == MARKET_FIRM else "sell"


def cases_in(stream, produced):
    cases = Counter()
    for trade in market_fills(produced):
        cause = stream.records[trade.cause - 1] if trade.cause else None
        if trade.aggressor is None:
            cases["an opening with the market"] += 1
        elif trade.aggressor != market_side(trade):
            cases["a member takes a quote"] += 1
        elif isinstance(cause, inputs.MarketTrade):
            cases[
                f"a trade fills {'at its price' if trade.price == cause.price else 'through'}"
            ] += 1
        else:
            cases["a quote reaches a member"] += 1
    return cases


def test_the_matcher_agrees_with_the_reference_book():
    def check(stream):
        compare(stream, RecordedReference)
        return cases_in(stream, run(stream).events)

    assert not too_rare(for_streams(recorded_stream, check, 120), CASES, 20)


class Offered:
    """What the record has offered on one side since that side's price last changed."""

    def __init__(self):
        self.price, self.size, self.taken = None, 0, 0

    def quote(self, price, size):
        price = price if size > 0 else None
        if price != self.price:
            self.taken = 0
        self.price, self.size = price, size

    def take(self, trade, buys):
        assert self.price is not None
        assert trade.price <= self.price if buys else trade.price >= self.price
        self.taken += trade.qty
        assert self.taken <= self.size


def test_members_never_get_more_than_the_record_offered():
    def check(stream):
        exchange, history = start(stream), []
        sides, session = {"buy": Offered(), "sell": Offered()}, None

        def follow_events(produced, sale=None):
            nonlocal sides, session
            history.extend(produced)
            from_sale = 0
            for event in produced:
                if isinstance(event, events.Status) and event.root == RecordedFlow.root:
                    if event.session != session:
                        sides, session = {"buy": Offered(), "sell": Offered()}, event.session
                elif market_fills([event]):
                    assert event.buy_firm != event.sell_firm
                    side = market_side(event)
                    if sale is None or event.aggressor != side:
                        sides[side].take(event, side == "buy")
                        continue
                    from_sale += event.qty
                    assert not (sale.complex or sale.late or sale.cancelled)
                    assert from_sale <= sale.qty
                    assert event.price <= sale.price if side == "buy" else event.price >= sale.price

        for record in stream.records:
            exchange.run_until(record.ts)
            follow_events(drain(exchange))
            if isinstance(record, inputs.MarketQuote) and session is not None:
                sides["buy"].quote(record.bid, record.bid_qty)
                sides["sell"].quote(record.ask, record.ask_qty)
            exchange.submit(copy(record))
            follow_events(drain(exchange), record if type(record) is inputs.MarketTrade else None)
        return cases_in(stream, history)

    assert not too_rare(for_streams(recorded_stream, check, 60), CASES, 10)


def test_no_fill_depends_on_a_later_record():
    def check(stream):
        cut = Random(stream.starts).randrange(len(stream.records) // 2, len(stream.records))
        past, now = stream.records[:cut], stream.records[cut - 1].ts
        future = [copy(record) for record in recorded_stream(cut).records]
        for record in future:
            record.ts = now + 1 + record.ts % 1000
        future.sort(key=lambda record: record.ts)
        known = run(stream._replace(records=past)).events
        for later in (stream.records[cut:], future):
            assert run(stream._replace(records=past + later)).events[: len(known)] == known
        return cases_in(stream, known)

    assert not too_rare(for_streams(recorded_stream, check, 20), CASES, 2)


def test_a_snapshot_and_the_rest_equal_a_full_replay():
    def check(stream):
        random, exchange = Random(stream.starts), start(stream, publishes=True)
        for record in stream.records:
            exchange.submit(copy(record))
            if random.random() < 0.1:
                restore_every_machine(exchange)
        unbroken = run(stream, publishes=True)
        assert (exchange.events, exchange.feed) == (unbroken.events, unbroken.feed)
        return cases_in(stream, unbroken.events)

    assert not too_rare(for_streams(recorded_stream, check, 16), CASES, 2)


def test_the_depth_feed_shows_the_matchers_book():
    def check(stream):
        return follow(journal_of(make_rulebook(stream.config), stream.starts, stream.records))

    kinds = ["AddOrder", "OrderExecuted", "Trade", "ReduceSize", "ModifyOrder", "DeleteOrder"]
    assert not too_rare(for_streams(recorded_stream, check, 30), kinds, 20)
