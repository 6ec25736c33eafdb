"""Neither snapshots, nor extra ticks, nor the number of units change what happens."""

from collections import Counter, defaultdict
from copy import copy
from random import Random

from msgspec import structs

from curbside.gateway.machine import Gateway
from curbside_schemas import events
from curbside_schemas.osi import root_of
from tests.matcher.properties.cases import cases_in, named
from tests.matcher.properties.harness import for_streams, run, start, too_rare
from tests.matcher.properties.wild import wild_stream

STATEFUL = named("restated", "price_adjusted", "drill_price", "elected", "replenished")
STATEFUL += named("fill", "aon", "replenish_range")


def test_a_snapshot_and_the_rest_equal_a_full_replay():
    def check(stream):
        random = Random(stream.starts)
        units = random.choice([1, 1, 2])
        exchange = start(stream, units, publishes=True)
        for record in stream.records:
            exchange.submit(copy(record))
            if random.random() < 0.06:
                restore_every_machine(exchange)
        unbroken = run(stream, units, publishes=True)
        assert exchange.events == unbroken.events
        assert exchange.feed == unbroken.feed
        return cases_in(stream.records, unbroken.events)

    assert not too_rare(for_streams(wild_stream, check, 16), STATEFUL, 3)


def restore_every_machine(exchange):
    saved, exchange.gateway = exchange.gateway.snapshot(), Gateway(len(exchange.matchers))
    exchange.gateway.restore(saved)
    for runner in exchange.runners:
        saved, runner.machine = runner.machine.snapshot(), runner.service.machine()
        runner.machine.restore(saved)


def test_extra_ticks_change_nothing():
    def check(stream):
        random, exchange = Random(stream.starts), start(stream)
        for record in stream.records:
            exchange.run_until(random.randint(exchange.now, record.ts))
            exchange.run_until(record.ts - random.choice([0, 1]))
            exchange.submit(copy(record))
        assert exchange.events == run(stream).events
        return cases_in(stream.records, exchange.events)

    assert not too_rare(for_streams(wild_stream, check, 20), ["trade: by the clock"], 3)


def test_three_units_trade_and_reject_as_one_does():
    def check(stream):
        one, three = run(stream).events, run(stream, units=3).events
        assert trades_by_root(three) == trades_by_root(one)
        assert rejects_in(three) == rejects_in(one)
        return cases_in(stream.records, three)

    assert not too_rare(for_streams(wild_stream, check, 30), STATEFUL, 3)


def trades_by_root(produced):
    numbered_by_unit = dict.fromkeys(
        ["unit", "seq", "trade_id", "buy_order_id", "sell_order_id"], 0
    )
    trades = defaultdict(list)
    for event in produced:
        if isinstance(event, events.Trade):
            trades[root_of(event.symbol)].append(structs.replace(event, **numbered_by_unit))
    return trades


def rejects_in(produced):
    rejects = [event for event in produced if isinstance(event, events.Rejected)]
    return Counter((reject.cause, reject.firm, reject.id) for reject in rejects)
