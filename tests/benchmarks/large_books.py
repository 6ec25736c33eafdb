"""The matcher with 10,000 series and 300,000 resting orders."""

import gc
import time
import tracemalloc
from collections import deque
from itertools import islice
from random import Random
from statistics import median

from curbside.core.garbage_collection import limit_garbage_collection
from curbside.log.runner import RECORDS_PER_FRAME
from curbside.log.snapshot_format import encode_snapshot
from curbside_schemas import control, events, inputs
from curbside_schemas.frames import GATEWAY, Frame, decode_frame, encode_frame
from curbside_schemas.prices import CENT
from curbside_schemas.times import parse_time
from tests.benchmarks import streams
from tests.benchmarks.measure import (
    cpu_seconds,
    no_collector,
    open_exchange,
    open_matcher,
    spread,
    targets,
)

SERIES, RESTING, STEPS = 10_000, 300_000, 200_000


def run(rounds):
    rows = (
        row for each in (rate, memory, snapshot, opening, constant_costs) for row in each(rounds)
    )
    targets("Large books", rows)


def records(symbols, resting, steps):
    return (streams.as_record(n, op) for n, op in enumerate(streams.churn(symbols, resting, steps)))


def feed(matcher, some):
    deque(map(matcher.apply, some), maxlen=0)


def rate(rounds):
    """The small book goes first, since the large one leaves a heap that would halve its rate."""
    ones = list(islice(_rates([streams.ONE_SERIES], 1000), rounds))
    manys = list(islice(_rates(streams.chain(SERIES), RESTING), rounds))
    ratio = median(manys) / median(ones)
    result = f"{ratio:.2f}: {spread(manys, digits=0)} against {spread(ones, digits=0)}"
    yield (
        "Rate, against that of one series",
        f"{result} thousand a second",
        "a third",
        ratio >= 1 / 3,
    )


def _rates(symbols, resting):
    """Records come as the log gives them, a frame at a time. Decoding is not timed."""
    matcher, flow = open_matcher(streams.PRICE_TIME), records(symbols, resting, 10**9)

    def frames(count):
        return [
            encode_frame(Frame(GATEWAY, 0, list(islice(flow, RECORDS_PER_FRAME))))
            for _ in range(count // RECORDS_PER_FRAME)
        ]

    def seconds(frame):
        some, began = decode_frame("journal", frame).records, time.process_time()
        feed(matcher, some)
        return time.process_time() - began

    with no_collector():
        sum(map(seconds, frames(resting)))
    while True:
        with no_collector():
            spent = sum(map(seconds, frames(STEPS)))
        yield STEPS / spent / 1000


def memory(rounds):
    matcher, flow = open_matcher(streams.PRICE_TIME), records(streams.chain(SERIES), RESTING, 0)
    tracemalloc.start()
    feed(matcher, flow)
    del flow
    each = tracemalloc.get_traced_memory()[0] / RESTING
    tracemalloc.stop()
    yield (
        "Memory for a resting order, with its share of the series",
        f"{each:.0f} bytes",
        "under 1 KB",
        each < 1000,
    )
    del matcher
    longest = longest_pause() * 1000
    yield "Longest collector pause", f"{longest:.1f} ms", "20 ms", longest <= 20


def longest_pause():
    """Under the settings that a live process has, while the book is built and then churned."""
    marks, thresholds = [], gc.get_threshold()
    gc.collect()
    limit_garbage_collection()
    gc.callbacks.append(lambda phase, info: marks.append(time.process_time()))
    feed(open_matcher(streams.PRICE_TIME), records(streams.chain(SERIES), RESTING, 1_000_000))
    gc.callbacks.pop()
    gc.set_threshold(*thresholds)
    gc.unfreeze()
    return max(
        (stop - start for start, stop in zip(marks[::2], marks[1::2], strict=True)), default=0
    )


def snapshot(rounds):
    matcher = open_matcher(streams.PRICE_TIME)
    feed(matcher, records(streams.chain(SERIES), RESTING, 0))
    samples = [
        cpu_seconds(lambda: encode_snapshot(matcher.snapshot())) for _ in range(min(rounds, 3))
    ]
    yield "The pause for a snapshot", spread(samples, " s"), "", None


def opening(rounds):
    """Every series has a quote, resting orders and a cross, so every one opens with a trade."""
    opened, reopened, symbols = [], [], streams.chain(SERIES)
    desk = ("SPXW", ["Ames", "Bell"], "Cole")
    for _ in range(min(rounds, 3)):
        exchange = open_exchange(streams.PRICE_TIME, queues := parse_time("2023-09-12T09:29:58"))
        for record in records(symbols, RESTING - 4 * SERIES, 0):
            record.ts = queues
            exchange.submit(record)
        for symbol in symbols:
            exchange.submit(inputs.Quote(queues, "MM", symbol, 1990 * CENT, 10, 2010 * CENT, 10))
            for side in ("buy", "sell"):
                exchange.submit(inputs.NewOrder(queues, side, symbol, symbol, side, 5, 2000 * CENT))
        exchange.submit(inputs.IndexValue(parse_time("2023-09-12T09:30"), "SPX", 450_000 * CENT))
        opened.append(cpu_seconds(exchange.run_until, now := parse_time("2023-09-12T09:30:01")))
        assert sum(type(event) is events.Trade for event in exchange.events) == SERIES
        actions = inputs.DeskHalt(now, *desk), inputs.DeskResume(now, *desk)
        reopened.append(sum(cpu_seconds(exchange.submit, action) for action in actions))
        assert sum(type(event) is events.Opened for event in exchange.events) == 2 * SERIES
    yield "Opening them all", spread(opened, " s"), "under 1 s", median(opened) < 1
    yield "Halting and reopening them", spread(reopened, " s"), "under 1 s", median(reopened) < 1


def constant_costs(rounds):
    """A tenth is allowed for noise."""
    for name, cost, small, large in (
        ("A cancel in a level of 100,000, against 100", cancel_cost, 100, 100_000),
        ("An idle tick with 10,000 series, against 1", tick_cost, 1, SERIES),
    ):
        pairs = [(cost(large), cost(small)) for _ in range(rounds)]
        big, little = (median(each) * 1e9 for each in zip(*pairs, strict=True))
        yield name, f"{big:.0f} ns against {little:.0f} ns", "no slower", big <= little * 1.1


def cancel_cost(size):
    """Both books hold 100,000 orders, so that only the length of a level differs."""
    matcher, random = open_matcher(streams.PRICE_TIME), Random(1)
    for n in range(100_000):
        op = streams.Op("new", f"o{n}", streams.ONE_SERIES, True, 100 + n // size, 1)
        matcher.apply(streams.order(0, op))
    cancels = [
        inputs.Cancel(streams.STARTS, "FLOW", f"o{n}")
        for n in random.sample(range(100_000), 20_000)
    ]
    return cpu_seconds(feed, matcher, cancels) / len(cancels)


def tick_cost(series):
    matcher = open_matcher(streams.PRICE_TIME)
    feed(matcher, records(streams.chain(series), 3 * series, 0))
    ticks = [control.Tick(streams.STARTS + 10**9 + n * 10**6) for n in range(200_000)]
    return cpu_seconds(feed, matcher, ticks) / len(ticks)
