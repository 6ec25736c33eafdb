"""Curbside's matcher beside the bare order books, on the same flows in the same run."""

from collections import Counter
from statistics import median

from tests.benchmarks import streams
from tests.benchmarks.engines import ENGINES
from tests.benchmarks.measure import cpu_seconds, spread, table


def run(rounds):
    flows = filter(
        None, (make() for make in (streams.real_flow, streams.busy_series, streams.options_day))
    )
    columns = ("Flow", "Engine", "Thousand messages a CPU-second", "Curbside as a multiple")
    table("The matcher alone", columns, (row for flow in flows for row in compare(flow, rounds)))


def compare(flow, rounds):
    fills = check_fills(flow)
    rates = {name: [] for name in ENGINES}
    for _ in range(rounds):  # in turns, so that a noisy spell falls on all alike
        for name, engine in ENGINES.items():
            rates[name].append(flow.messages / cpu_seconds(engine(flow), None) / 1000)
    for name, samples in rates.items():
        ratio = median(
            ours / theirs for ours, theirs in zip(rates["Curbside"], samples, strict=True)
        )
        title = f"{flow.name}: {fills:,} fills agree" if name == "Curbside" else ""
        yield title, name, spread(samples, digits=0), "" if title else f"{ratio:.2f}"


def check_fills(flow):
    """Under pro-rata the makers differ, so there it is each taker's size at each price."""
    results = {}
    for name, engine in ENGINES.items():
        engine(flow)(fills := [])
        totals = Counter()
        for taker, _, price, qty in fills:
            totals[taker, price] += qty
        results[name] = fills if flow.same_makers else totals
    ours = results["Curbside"]
    differing = [name for name, theirs in results.items() if theirs != ours]
    if differing or not ours:
        raise SystemExit(f"{flow.name}: the fills of {differing} differ from Curbside's")
    return len(ours)
