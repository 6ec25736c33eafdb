"""The demo, in one process: every service, the user's firm, and someone to trade with."""

import asyncio
import socket
import time
from collections.abc import Callable
from contextlib import aclosing, suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Final
from urllib.parse import urlencode

from curbside.cli.live.background import unless_stopped
from curbside.cli.live.deployment import Deployment
from curbside.cli.live.process import run_services
from curbside.cli.live.recall import recall_at
from curbside.cli.live.simulated_trading import run_members
from curbside.client import Client
from curbside.core.credentials import Credentials, default_path, read_credentials
from curbside.errors import InputError, NoLog
from curbside.gateway.http.clock import check_move
from curbside.gateway.refusals import Refused
from curbside.log.tasks import run_together
from curbside.log.urls import open_log
from curbside.rulebook.calendar import Calendar
from curbside.rulebook.config import make_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.sample.simulated_members import BROKERS, MARKET_MAKERS
from curbside_schemas import control
from curbside_schemas.frames import SIGNALS
from curbside_schemas.times import MINUTE, format_time, to_eastern

if TYPE_CHECKING:
    from curbside.cli.live.recording import Playing

FIRM: Final = "ACME"
_HOST: Final = "127.0.0.1"
_SERVICES: Final = ["gateway", "scheduler", "halts", "matcher", "publisher"]
_AFTER_THE_OPEN: Final = 30 * MINUTE
_WEEK: Final = timedelta(days=7)


@dataclass
class Demo:
    log_url: str
    port: int
    start_at: int | None
    speed: float | None
    on_ready: Callable[[str], object]  # given the console's address
    market: "Playing | None" = None  # in place of the simulated members


def demo_rulebook(simulated: bool = True) -> Rulebook:
    quoting = {"gth": True, "disclosure": True, "appointments": ["SPX", "VIX"]}
    if not simulated:
        return make_rulebook({"firms": {FIRM: quoting}})
    firms: dict[str, Any] = dict.fromkeys((FIRM, *MARKET_MAKERS), quoting)
    firms |= {firm: {"gth": True, "disclosure": True} for firm in BROKERS}
    return make_rulebook({"firms": firms})


def opening_time(calendar: Calendar, now: int) -> int:
    """Half an hour into RTH, on the trading day for which that is nearest to `now`."""
    today = to_eastern(now).date()
    days = calendar.between(today - _WEEK, today + _WEEK)
    return min((day.rth_opens + _AFTER_THE_OPEN for day in days), key=lambda ts: abs(ts - now))


def port_or_any(wanted: int) -> int:
    try:
        socket.create_server((_HOST, wanted)).close()
    except OSError:
        return 0
    return wanted


async def run_demo(demo: Demo, stop: asyncio.Event) -> None:
    rulebook, start_at = demo_rulebook(simulated=demo.market is None), demo.start_at
    if start_at is None and demo.market is None:
        start_at = opening_time(Calendar(rulebook), time.time_ns())
    has_begun = await _has_begun(demo.log_url, rulebook)
    if has_begun and demo.start_at is not None:
        await _check_move(demo.log_url, demo.start_at)
    port: asyncio.Future[int] = asyncio.get_running_loop().create_future()
    deployment = Deployment(
        log_url=demo.log_url,
        credentials=default_path(demo.log_url),
        rulebook=rulebook,
        start_at=start_at,
        speed=demo.speed or 1.0,
        host=_HOST,
        port=demo.port,
        market=demo.market,
        on_listening=lambda _, number: port.set_result(number),
    )
    members_gone = asyncio.Event()  # the exchange outlives them, so none is cut off mid-request

    async def trade() -> None:
        await unless_stopped(asyncio.shield(port), stop)
        if not stop.is_set():
            url, tokens = (
                f"http://{_HOST}:{port.result()}",
                read_credentials(deployment.credentials),
            )
            if has_begun:
                await _carry_on(url, tokens, demo)
            demo.on_ready(_address(url, tokens))
            if demo.market is None:
                await run_members(url, tokens, stop)
            await stop.wait()
        members_gone.set()

    await run_together(run_services(_SERVICES, deployment, members_gone), trade())


async def _has_begun(log_url: str, rulebook: Rulebook) -> bool:
    """Simulated members must not be let loose on a log that is not a demo's."""
    try:
        log = await open_log(log_url)
    except NoLog:
        return False
    async with aclosing(log), aclosing(log.entries(SIGNALS)) as frames:
        async for stored in frames:
            for record in stored.frame.records:
                if not isinstance(record, control.Start):
                    continue
                if record.layers[-1] != rulebook.layers[-1]:
                    raise InputError(f"--log: {_origin(record)}; give a new path")
                return True
    return False


def _origin(start: control.Start) -> str:
    if start.layers[-1] == demo_rulebook(simulated=True).layers[-1]:
        return "the demo began this log with simulated members, and not with --market"
    if start.layers[-1] == demo_rulebook(simulated=False).layers[-1]:
        return "the demo began this log with --market, and needs that again"
    return "the demo did not begin this log"


async def _check_move(log_url: str, to: int) -> None:
    """Asked before any claim, since another demo may be running on the log."""
    signals = (await recall_at(log_url)).signals
    if signals.has_clock:
        try:
            check_move(max(signals.clock.at(time.time_ns()), signals.now), to)
        except Refused as refusal:
            raise InputError(f"the log's clock cannot be moved: {refusal}") from None


async def _carry_on(url: str, tokens: Credentials, demo: Demo) -> None:
    """A log's clock runs on between runs, and may have come to an hour when nothing trades."""
    change: dict[str, Any] = {} if demo.speed is None else {"speed": demo.speed}
    async with Client(url, tokens.desk) as desk:
        if demo.start_at is not None:
            with suppress(Refused):  # the clock has passed that time since it was checked
                await desk.send({"type": "clock", "to": format_time(demo.start_at)} | change)
                return
        elif demo.market is None:
            await desk.send({"type": "clock", "by": 0})  # answered once the units have caught up
            roots = (await desk.status()).roots
            if any(r.root == "SPX" and r.state in ("closed", "queuing") for r in roots):
                change["next_session"] = True
        try:
            if change:
                await desk.send({"type": "clock"} | change)
        except Refused as refusal:
            raise InputError(f"the log's clock cannot be moved: {refusal}") from None


def _address(url: str, tokens: Credentials) -> str:
    """A browser sends a URL's fragment to no one."""
    roles = {"firm": tokens.firms[FIRM], "desk": tokens.desk, "signals": tokens.signals}
    return f"{url}/#{urlencode(roles)}"
