"""Timing, and the table of results."""

import gc
import statistics
import time

from curbside.replay.lockstep import Lockstep
from curbside.rulebook.config import make_rulebook
from tests.benchmarks.streams import STARTS


def open_exchange(settings, ts=STARTS):
    exchange = Lockstep(1, publishes=False)
    exchange.start(make_rulebook(settings), ts)
    return exchange


def open_matcher(settings):
    return open_exchange(settings).matchers[0].machine


def cpu_seconds(work, *args):
    """The collector is held off for every engine alike."""
    gc.collect()
    gc.disable()
    try:
        began = time.process_time()
        work(*args)
        return time.process_time() - began
    finally:
        gc.enable()


def spread(samples, unit="", digits=2):
    """The median, then the lowest and the highest."""
    low, median, high = min(samples), statistics.median(samples), max(samples)
    return f"{median:,.{digits}f}{unit} ({low:,.{digits}f} to {high:,.{digits}f})"


def table(title, columns, rows):
    print(f"\n## {title}\n")
    print(f"| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def targets(title, rows):
    """Each row is a measure, its result, its target, and whether that was met."""
    marked = ((*row[:3], {True: "yes", False: "NO", None: ""}[row[3]]) for row in rows)
    table(title, ("Measure", "Result", "Target", "Met"), marked)
