"""Runs some or all of the services in this process, until it is told to stop."""

import asyncio
import os
import signal
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from functools import partial
from typing import Any, Final, TypeVar

import structlog

from curbside.cli.live.background import unless_stopped
from curbside.cli.live.checks import check_against_log, check_database_address, check_ports
from curbside.cli.live.deployment import Deployment
from curbside.cli.live.parts import Part
from curbside.cli.live.ports import Port, check_distinct
from curbside.cli.live.service_names import parts_of, ports_of, sources_of
from curbside.core.garbage_collection import collect_when_idle, limit_garbage_collection
from curbside.core.monitoring.endpoints import ops_endpoints
from curbside.errors import LogUnavailable, NoLog
from curbside.log.base import Holder, Log
from curbside.log.tasks import run_together, sleep_unless
from curbside.log.urls import open_log

T = TypeVar("T")

_GRACE_SECONDS: Final = 8.0  # within the 10 that Docker allows
_log: Final = structlog.get_logger()


def run_until_signalled(work: Callable[[asyncio.Event], Coroutine[Any, Any, None]]) -> None:
    """On SIGTERM or Ctrl-C, set the event and give the work a while to finish in good order."""

    async def main() -> None:
        stop = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        task = asyncio.ensure_future(work(stop))
        task.add_done_callback(lambda _: stop.set())
        await stop.wait()
        try:
            await asyncio.wait_for(task, _GRACE_SECONDS)
        except TimeoutError:
            _log.warning("stopped before it had finished; the log has all that was acknowledged")

    try:
        from uvloop import run
    except ImportError:
        asyncio.run(main())
    else:
        run(main())


async def run_services(names: list[str], deployment: Deployment, stop: asyncio.Event) -> None:
    """Nothing is claimed until every service of the process has passed its checks."""
    check_database_address(names, deployment)
    deployment = replace(deployment, ports=ports_of(names, deployment))
    check_distinct(deployment.ports.values())
    parts: list[Part] = []
    async with AsyncExitStack() as stack:
        for port in deployment.ports.values():
            stack.callback(port.close)
        if (ops := deployment.ports.get("ops")) is not None:
            await stack.enter_async_context(_health(ops, parts))
        await check_ports(names, deployment, stop)
        if deployment.market is not None and "gateway" in names:
            from curbside.cli.live.recording import prepare

            preparing = prepare(
                deployment.market,
                deployment.log_url,
                rulebook=deployment.rulebook,
                start_at=deployment.start_at,
            )
            deployment = replace(deployment, recording=await unless_stopped(preparing, stop))
        log = await _patiently(partial(_open, deployment, "gateway" in names), stop)
        if log is None:
            return
        stack.push_async_callback(log.aclose)
        parts += [part for name in names for part in parts_of(name, log, deployment)]
        for part in parts:
            part.probe.is_cut_off = log.is_cut_off
        if await _patiently(partial(_check_and_hold, names, log, deployment, stack), stop):
            limit_garbage_collection()
            stack.callback(asyncio.create_task(collect_when_idle()).cancel)
            await run_together(*[part.run(stop) for part in parts])
    _log.info("stopped")


@asynccontextmanager
async def _health(port: Port, parts: list[Part]) -> AsyncIterator[None]:
    """Served from the start or, if the process being replaced has the port, once that lets go."""
    done = asyncio.Event()

    async def serve() -> None:
        if (listener := await port.open(done)) is not None:
            with ops_endpoints(listener, lambda: {p.probe.service: p.is_ready for p in parts}):
                _log.info("listening", protocol="ops", host=port.host, port=port.number)
                await done.wait()

    port.reserve()  # a port that cannot be had at all is refused here
    serving = asyncio.create_task(serve())
    await asyncio.sleep(0)
    try:
        yield
    finally:
        done.set()
        await serving


async def _open(deployment: Deployment, creates: bool) -> Log:
    """The gateway creates the log. The others may start in any order, and wait for it."""
    units = 1 if deployment.rulebook is None else deployment.rulebook.latest.units
    return await open_log(deployment.log_url, units if creates else None)


async def _check_and_hold(
    names: list[str], log: Log, deployment: Deployment, stack: AsyncExitStack
) -> Holder:
    await check_against_log(names, log, deployment)
    holder = Holder(
        sources=tuple(sources_of(names, log.units, deployment)),
        machine=socket.gethostname(),
        pid=os.getpid(),
        addresses=tuple(port.address for port in deployment.ports.values()),
    )
    if holder.sources:
        await stack.enter_async_context(log.hold(holder))
    return holder


async def _patiently(attempt: Callable[[], Awaitable[T]], stop: asyncio.Event) -> T | None:
    """Tries until the log is there. None if the process is stopped first."""
    complaint = None
    while not stop.is_set():
        try:
            return await attempt()
        except (NoLog, LogUnavailable) as error:
            if str(error) != complaint:
                _log.info("waiting for the log", why=(complaint := str(error)))
        await sleep_unless(stop, 0.25)
    return None
