"""The `curbside` command as a whole: replay, growth with input, restart and start-up."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from curbside_schemas.text import to_json_lines
from tests.benchmarks import streams
from tests.benchmarks.measure import FLAT, spread, targets
from tests.support.cli import COMMAND
from tests.support.live import Process

CONFIG = '[roots.SPXW]\nticks = "0.01"\nallocation = "price_time"\nprotections = false\n'


def run(rounds, folder):
    (folder / "config.toml").write_text(CONFIG)
    rows = (row for each in (replay, growth, restart, start_up) for row in each(rounds, folder))
    targets("Commands", rows)


def usage(*command):
    """CPU seconds and peak megabytes. A small parent, since a child's peak begins at its own."""
    measure = (
        "import os, subprocess, sys; child = subprocess.Popen(sys.argv[1:], stdout=-3); "
        "_, status, used = os.wait4(child.pid, 0); "
        "print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024); sys.exit(bool(status))"
    )
    done = subprocess.run(
        [sys.executable, "-c", measure, *command], check=True, stdout=subprocess.PIPE
    )
    return tuple(map(float, done.stdout.split()))


def replaying(folder, file, *more):
    return COMMAND, "replay", file, "--config", folder / "config.toml", *more


def replay(rounds, folder):
    flow = streams.real_flow() or streams.busy_series()
    texts = zip(flow.records, to_json_lines(flow.records).splitlines(), strict=True)
    lines = [
        json.dumps(json.loads(text) | {"ts": r.ts}, separators=(",", ":")) + "\n"
        for r, text in texts
    ]
    whole, first = folder / "flow.jsonl", folder / "first.jsonl"
    whole.write_text("".join(lines))
    first.write_text(lines[0])
    script = (sys.executable, Path(__file__).with_name("bare_replay.py"))
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(usage(*replaying(folder, whole))[0] - usage(*replaying(folder, first))[0])
        theirs.append(usage(*script, whole)[0] - usage(*script, first)[0])
    ratio = median(theirs) / median(ours)
    rates = [
        spread([len(lines) / seconds / 1000 for seconds in each], digits=0)
        for each in (ours, theirs)
    ]
    result = f"{ratio:.2f} times: {rates[0]} against {rates[1]} thousand a second"
    yield (
        f"Whole replay ({flow.name.lower()}), start-up aside",
        result,
        "0.5 times the script",
        ratio >= 0.5,
    )


def write_churn(path, count):
    with path.open("wb") as file:
        for n, op in enumerate(streams.churn([streams.ONE_SERIES], 1000, count)):
            file.write(to_json_lines([streams.as_record(n, op)]))
    return path


def growth(rounds, folder):
    """With a log, so that every service runs. The restart below uses the larger log."""
    idle = usage(*replaying(folder, write_churn(folder / "0.jsonl", 0), "--log", folder / "0.log"))[
        0
    ]
    used = []
    for count in (500_000, 5_000_000):
        file = write_churn(folder / "churn.jsonl", count)
        used.append(usage(*replaying(folder, file, "--log", folder / f"{count}.log")))
    (seconds, memory), (more_seconds, more_memory) = used
    ratio = (more_seconds - idle) / (seconds - idle)
    yield "5 million inputs against 500,000: time", f"{ratio:.1f} times", "11 times", ratio <= 11
    flat = more_memory <= memory * FLAT
    yield (
        "The same: peak memory of all services",
        f"{more_memory:.0f} MB against {memory:.0f} MB",
        "flat",
        flat,
    )


def restart(rounds, folder):
    """From the start of the process until it takes orders. Each run ends in kill -9."""
    samples, args = [], ["up", "--log", folder / "5000000.log", "--port", 0, "--ops-port", 0]
    for _ in range(1 + min(rounds, 3)):
        began = time.perf_counter()
        with Process(folder, "up", args) as process:
            process.wait_until_ready()
            process.port("http")
            samples.append(time.perf_counter() - began)
    yield "First live start on a replayed log of 5 million inputs", f"{samples[0]:.0f} s", "", None
    del samples[0]  # the gateway had no snapshot yet
    yield (
        "Restart of that log, from snapshots",
        spread(samples, " s"),
        "under 5 s",
        max(samples) < 5,
    )


def start_up(rounds, folder):
    samples = []
    for _ in range(rounds):
        began = time.perf_counter()
        subprocess.run([COMMAND, "--help"], check=True, stdout=subprocess.DEVNULL, env=os.environ)
        samples.append(time.perf_counter() - began)
    yield "`curbside --help`", spread(samples, " s"), "under 0.3 s", median(samples) < 0.3
