"""Timing, and the table of results."""

import gc
import statistics
import time
from contextlib import contextmanager
from pathlib import Path

from curbside.rulebook.config import make_rulebook
from curbside.tools.replay.lockstep import Lockstep
from tests.benchmarks.streams import STARTS

FLAT = 1.25  # memory counts as flat if ten times the input takes no more than this


def open_exchange(settings, ts=STARTS):
    exchange = Lockstep(1, publishes=False)
    exchange.start(make_rulebook(settings), ts)
    return exchange


def open_matcher(settings):
    return open_exchange(settings).matchers[0].machine


@contextmanager
def no_collector():
    """It is held off for every engine alike."""
    gc.collect()
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def cpu_seconds(work, *args):
    with no_collector():
        began = time.process_time()
        work(*args)
        return time.process_time() - began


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
    table(title, ("Measure", "Result", "Target", "Met", "Stolen"), _marked(rows))


def _marked(rows):
    """With the share of the CPUs that a virtual machine's host took back meanwhile."""
    before = _cpu_ticks()
    for *row, met in rows:
        now = _cpu_ticks()
        spent, before = [late - early for early, late in zip(before, now, strict=True)], now
        stolen = f"{spent[-1] / sum(spent):.0%}" if sum(spent) else ""
        yield *row, {True: "yes", False: "NO", None: ""}[met], stolen


def _cpu_ticks():
    stat = Path("/proc/stat")
    return list(map(int, stat.read_text().split()[1:9])) if stat.exists() else []
