"""The gateway with its doors: HTTP and FIX."""

import asyncio
from contextlib import aclosing
from functools import partial
from math import inf
from typing import Final

from curbside.cli.live.arrivals import LoggedArrivals
from curbside.cli.live.background import unless_stopped
from curbside.cli.live.deployment import Deployment
from curbside.cli.live.history_pages import open_history
from curbside.cli.live.parts import Part, listen
from curbside.core.credentials import ensure_credentials
from curbside.core.monitoring.probe import Probe
from curbside.gateway.access import Access
from curbside.gateway.console.routes import with_console
from curbside.gateway.fix.service import FixService
from curbside.gateway.http.app import make_app
from curbside.gateway.http.calls import Api
from curbside.gateway.http.server import serve_http
from curbside.gateway.log_setup import LogSetup, check_setup
from curbside.gateway.service import GatewayService
from curbside.log.base import Log
from curbside.log.tasks import run_together, sleep_unless
from curbside.tools.inspection.replica import Replica
from curbside.tools.inspection.views import LiveViews
from curbside.tools.replay.archive.mark import check_whole

_MARKET_SECONDS: Final = 30
_TOKEN_SECONDS: Final = 0.2


async def check_gateway(log: Log, deployment: Deployment) -> None:
    """The tokens come last, so that a start which is refused makes none."""
    await check_whole(log)
    await check_setup(log, _setup(deployment))
    rulebook = deployment.rulebook  # the log's other firms get theirs once it has been read
    ensure_credentials(deployment.credentials, () if rulebook is None else rulebook.latest.firms)


def _setup(deployment: Deployment) -> LogSetup:
    begins = 0 if deployment.recording is None else deployment.recording.survey.begins
    return LogSetup(deployment.rulebook, deployment.start_at, deployment.speed, begins)


def gateway_parts(log: Log, deployment: Deployment) -> list[Part]:
    """FIX recovers after the gateway, and can fail by itself, so it has its own probe."""
    recording, ports = deployment.recording, deployment.ports
    gateway = GatewayService(log, _setup(deployment), Probe("gateway"))
    gateway.arrivals = LoggedArrivals(log)
    access = Access(gateway, deployment.credentials)
    fix = None if deployment.fix_port is None else FixService(access)
    parts = [Part(gateway.probe, partial(_run_gateway, access, fix, deployment), ports["http"])]
    if fix is not None:
        parts.append(Part(fix.probe, fix.run, ports["fix"]))
    if recording is not None:
        from curbside.cli.live.player import Player

        player = Player(gateway, recording)
        gateway.wait_for_market = player.wait_until_current
        parts.append(Part(player.probe, player.run))
    return parts


async def _run_gateway(
    access: Access, fix: FixService | None, deployment: Deployment, stop: asyncio.Event
) -> None:
    await run_together(access.gateway.run(stop), _open_doors(access, fix, deployment, stop))


async def _open_doors(
    access: Access, fix: FixService | None, deployment: Deployment, stop: asyncio.Event
) -> None:
    if await _is_ready(access.gateway.probe, stop):
        await run_together(_follow_tokens(access, stop), _serve(access, fix, deployment, stop))


async def _follow_tokens(access: Access, stop: asyncio.Event) -> None:
    while not stop.is_set():
        access.load()
        await sleep_unless(stop, _TOKEN_SECONDS)


async def _serve(
    access: Access, fix: FixService | None, deployment: Deployment, stop: asyncio.Event
) -> None:
    await unless_stopped(_wait_for_market(access.gateway, deployment), stop)
    if stop.is_set():
        return
    if fix is None:
        await _open_http(access, deployment, stop)
    else:
        await _open_both(fix, access, deployment, stop)


async def _wait_for_market(gateway: GatewayService, deployment: Deployment) -> None:
    """The first order should meet the recording, but members with live orders cannot wait long."""
    if gateway.wait_for_market is not None and deployment.recording is not None:
        await gateway.wait_for_market(inf if deployment.recording.is_new_log else _MARKET_SECONDS)


async def _open_both(
    fix: FixService, access: Access, deployment: Deployment, stop: asyncio.Event
) -> None:
    """HTTP waits too, so that no order can trade with one that a crash is about to cancel."""
    if not await _is_ready(fix.probe, stop):
        return
    if listener := await listen("fix", deployment, fix.probe, stop):
        with listener:
            await run_together(fix.serve(listener, stop), _open_http(access, deployment, stop))


async def _open_http(access: Access, deployment: Deployment, stop: asyncio.Event) -> None:
    log, probe = access.gateway.log, access.gateway.probe
    async with aclosing(Replica(log)) as replica, open_history(deployment.database) as history:
        api = Api(access, LiveViews(replica), history)
        app = with_console(make_app(api))
        if listener := await listen("http", deployment, probe, stop):
            with listener:
                await run_together(serve_http(app, listener, stop), api.feed.run(stop))


async def _is_ready(probe: Probe, stop: asyncio.Event) -> bool:
    while not (probe.ready or stop.is_set()):
        await asyncio.sleep(0.02)
    return probe.ready
