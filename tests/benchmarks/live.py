"""The live exchange, through the gateway. The load comes from this process, on the same cores."""

import asyncio
import os
import time
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from statistics import quantiles

import httpx
import msgspec
import uvloop

from curbside.core.credentials import read_credentials
from curbside.core.garbage_collection import limit_garbage_collection
from curbside_schemas.prices import CENT, format_price
from infra.kafka.broker import LONG_RUN, Broker, CannotRun
from tests.benchmarks import streams
from tests.benchmarks.commands import CONFIG
from tests.benchmarks.measure import FLAT, targets
from tests.benchmarks.paced import paced
from tests.support.live import Process, wait_for

RATE, SECONDS, WARM_UP = 2_000, 60, 5  # long enough for every service to take a snapshot
SERVICES = ("gateway", "scheduler", "halts", "matcher", "publisher")


def run(folder):
    (folder / "live.toml").write_text(CONFIG + "[firms.FLOW]\nmax_rate = 1_000_000\n")
    targets("Live", rows(folder))


def rows(folder):
    yield floor(folder)
    with exchange(folder, folder / "live.log", [["up"]]) as (address, token, _):
        yield latency("embedded", address, token, 10)
    broker = Broker(folder / "kafka", tuning=LONG_RUN)
    broker.settings |= {"num.network.threads": 1, "num.io.threads": 2}  # it shares the cores
    commands = [["serve", service] for service in SERVICES]
    try:
        with broker:
            # The JVM takes minutes to compile the broker, so the first two runs also warm it.
            log = f"kafka://{broker.address}"
            with exchange(folder, f"{log}/cold", commands) as (address, token, _):
                yield *latency("on a cold Kafka", address, token, 50)[:2], "", None
            with exchange(folder, f"{log}/growth", commands) as running:
                yield growth(*running)
            with exchange(folder, f"{log}/latency", commands) as (address, token, _):
                yield latency("on Kafka", address, token, 50)
            with exchange(folder, f"{log}/rate", commands) as running:
                yield *throughput("sharing the cores", *running)[:2], "", None
            with exchange(folder, f"{log}/pinned", commands) as running:
                gateway, *others = (each.process.pid for each in running[2])
                with core_to_itself(gateway, [*others, broker.process.pid, os.getpid()]):
                    yield throughput("the gateway on a core of its own", *running)
    except CannotRun as why:
        yield "Kafka", f"not run: {why}", "", False


def floor(folder):
    """What the machine alone adds: the lateness of a timer, then one synced write."""
    waits = []
    with (folder / "synced").open("wb", buffering=0) as file:
        for _ in range(3000):
            due = time.perf_counter() + 0.001
            time.sleep(0.001)
            file.write(bytes(4096))
            os.fsync(file.fileno())
            waits.append(time.perf_counter() - due)
    return "This machine: waking and syncing one write", percentiles(waits)[0], "", None


def percentiles(waits):
    cuts = quantiles(waits, n=1000)
    p50, p99, p999 = (cuts[index] * 1000 for index in (499, 989, 998))
    return f"p50 {p50:.1f} ms, p99 {p99:.1f} ms, p99.9 {p999:.1f} ms", p99


@contextmanager
def exchange(folder, log, commands):
    options = ["--log", log, "--config", folder / "live.toml", "--start-at", "2023-09-12T10:00"]
    options += ["--port", 0, "--ops-port", 0, "--credentials", folder / "tokens.toml"]
    with ExitStack() as stack:
        processes = [stack.enter_context(Process(folder, c[-1], [*c, *options])) for c in commands]
        for process in processes:
            process.wait_until_ready()
        address = f"127.0.0.1:{processes[0].port('http')}"
        yield address, read_credentials(folder / "tokens.toml").firms["FLOW"], processes


@contextmanager
def core_to_itself(pid, others):
    """Linux only, and with two cores or more; otherwise nothing is pinned."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    if len(cores) < 2:
        yield
        return
    for each, allowed in ((pid, {min(cores)}), *((each, cores - {min(cores)}) for each in others)):
        for thread in Path(f"/proc/{each}/task").iterdir():
            os.sched_setaffinity(int(thread.name), allowed)
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def requests(count):
    for op in streams.churn([streams.ONE_SERIES], 1000, count - 1000):
        if op.action == "cancel":
            yield {"type": "cancel", "id": op.id}
        else:
            terms = {"side": "buy" if op.buy else "sell", "price": format_price(op.price * CENT)}
            terms |= {"tif": "ioc"} if op.action == "ioc" else {}
            yield {"type": "order", "id": op.id, "symbol": op.symbol, "qty": op.qty, **terms}


def latency(where, address, token, target_ms):
    limit_garbage_collection()  # or this process's own pauses would count
    waits = paced(address, token, requests(RATE * (WARM_UP + SECONDS)), RATE)
    result, p99 = percentiles(waits[RATE * WARM_UP :])
    name = f"Order to acknowledgement at {RATE:,} a second, {where}"
    return name, result, f"p99 under {target_ms} ms", p99 < target_ms


def batches(count):
    flow = requests(count)
    return [
        msgspec.json.encode({"requests": list(islice(flow, 1000))}) for _ in range(count // 1000)
    ]


def send_all(address, token, processes, bodies):
    """Until each is acknowledged and the feed is out."""
    uvloop.run(_post_all(address, token, bodies))
    caught_up = 'curbside_lag_offsets{service="publisher-0"} 0.0'
    wait_for(lambda: caught_up in processes[-1].ops("/metrics").text, "the publisher")


def growth(address, token, processes):
    bodies, peaks = batches(3_000_000), []
    for part in (bodies[:300], bodies[300:]):
        send_all(address, token, processes, part)
        peaks.append(list(map(peak_megabytes, processes)))
    each = list(zip(processes, *peaks, strict=True))
    result = ", ".join(f"{p.name} {late:.0f} against {early:.0f}" for p, early, late in each)
    flat = all(0 < late <= early * FLAT for _, early, late in each)
    return "Peak MB after 3 million requests, against 300,000", result, "flat", flat


def throughput(how, address, token, processes):
    """Orders and cancels over HTTP, in batches of 1,000."""
    bodies = batches(count := 1_000_000)
    began, before = time.perf_counter(), list(map(cpu_seconds, processes))
    send_all(address, token, processes, bodies)
    rate = count / (time.perf_counter() - began)
    costs = {
        process.name: (cpu_seconds(process) - then) / count * 1e6
        for process, then in zip(processes, before, strict=True)
    }
    shares = ", ".join(f"{name} {cost:.0f} µs" for name, cost in costs.items() if cost >= 1)
    result = f"{rate:,.0f} a second. CPU for each: {shares}"
    return f"Separate processes on Kafka, {how}", result, "25,000", rate >= 25_000


def peak_megabytes(process):
    """Linux only."""
    status = Path(f"/proc/{process.process.pid}/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else 0


def cpu_seconds(process):
    """Linux only; elsewhere the rate is given alone."""
    stat = Path(f"/proc/{process.process.pid}/stat")
    ticks = stat.read_text().split()[13:15] if stat.exists() else ()
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


async def _post_all(address, token, bodies):
    waiting = iter(bodies)

    async def post(client):
        for body in waiting:
            response = await client.post("/v1/requests/batch", content=body)
            assert response.status_code == 200 and b'"error"' not in response.content, (
                response.text[:300]
            )

    headers = {"Authorization": f"Bearer {token}"}
    async with httpx.AsyncClient(
        base_url=f"http://{address}", headers=headers, timeout=60, trust_env=False
    ) as client:
        await asyncio.gather(*[post(client) for _ in range(4)])
