"""Every reason for which a process may refuse to start. None of them disturbs a running exchange.

A claim fences the service's running instance for good, so all of this comes before the first one.
"""

import asyncio
from contextlib import aclosing
from typing import Final

import structlog

from curbside.cli.live.deployment import Deployment
from curbside.cli.live.ports import Port, not_inherited
from curbside.cli.live.service_names import sources_of
from curbside.errors import InputError, LogUnavailable, NoLog
from curbside.log.base import Holder, Log
from curbside.log.urls import open_log

_PORT_SECONDS: Final = 10
_OPS_PORT_SECONDS: Final = 1  # with no health to ask, a long wait would look like a hang
_log: Final = structlog.get_logger()


def check_database_address(names: list[str], deployment: Deployment) -> None:
    if deployment.database is None and "history" in names:
        raise InputError("history needs --database, such as postgresql://localhost/curbside")
    if deployment.database is not None and ("history" in names or "gateway" in names):
        from curbside.history.database import Database

        Database(deployment.database)


async def check_ports(names: list[str], deployment: Deployment, stop: asyncio.Event) -> None:
    taken: list[Port] = [port for port in deployment.ports.values() if not port.reserve()]
    if not taken:
        return
    for port in not_inherited(taken, await _to_be_replaced(names, deployment)):
        _log.info("waiting for the port", protocol=port.protocol, port=port.number)
        await port.insist(_OPS_PORT_SECONDS if port.protocol == "ops" else _PORT_SECONDS, stop)


async def _to_be_replaced(names: list[str], deployment: Deployment) -> list[Holder]:
    try:
        async with aclosing(await open_log(deployment.log_url)) as log:
            sources = sources_of(names, log.units, deployment)
            return [holder for holder in await log.holders() if holder.holds_any(sources)]
    except (NoLog, LogUnavailable):
        return []


async def check_against_log(names: list[str], log: Log, deployment: Deployment) -> None:
    if "history" in names and deployment.database is not None and len(names) > 1:
        from curbside.history.service import check_database  # alone, it checks before it fences

        await check_database(log, deployment.database)
    if "gateway" in names:
        from curbside.cli.live.gateway import check_gateway

        await check_gateway(log, deployment)
