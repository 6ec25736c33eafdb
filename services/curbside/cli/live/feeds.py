"""The services that send OPRA and depth over UDP."""

import asyncio
from collections.abc import Iterable
from functools import partial

from curbside.cli.live.deployment import Deployment
from curbside.cli.live.parts import Part, listen
from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError
from curbside.log.base import Log
from curbside.log.runner import Service
from curbside.outlets import machines
from curbside.outlets.opra.lines import BASE_PORT, Line, lines_of, port_of
from curbside.outlets.opra.resend import ResendServer
from curbside.outlets.service import FeedService
from curbside.outlets.udp import Destination, destination


def check_destinations(names: list[str], deployment: Deployment) -> None:
    """So that a mistake shows before the log is made, or waited for."""
    if "opra" in names:
        _opra_destination(deployment.opra)
    if "depth" in names:
        _depth_destination(deployment.pitch)


def resend_port(deployment: Deployment) -> int:
    if deployment.resend_port is not None:
        return deployment.resend_port
    return _opra_destination(deployment.opra).port


def _opra_destination(text: str | None, units: int = 1) -> Destination:
    if text is None:
        raise InputError("opra needs --opra HOST[:BASE_PORT], to know where to send")
    highest = 65_535 - port_of(lines_of(units - 1, gth=True)[-1], base=0)
    return destination("--opra", text, BASE_PORT, highest)


def _depth_destination(text: str | None) -> Destination:
    if text is None:
        raise InputError("depth needs --pitch HOST:PORT, to know where to send")
    return destination("--pitch", text)


def depth_parts(log: Log, deployment: Deployment, units: Iterable[int]) -> list[Part]:
    feeds = _feeds(log, map(machines.depth, units), _depth_destination(deployment.pitch))
    return [Part(feed.probe, feed.run) for feed in feeds]


def opra_parts(log: Log, deployment: Deployment, units: Iterable[int]) -> list[Part]:
    to = _opra_destination(deployment.opra, log.units)
    feeds, probe = _feeds(log, map(machines.opra, units), to), Probe("opra-resend")
    resend = Part(probe, partial(_resend, feeds, deployment, probe))
    return [*(Part(feed.probe, feed.run) for feed in feeds), resend]


def _feeds(log: Log, services: Iterable[Service], to: Destination) -> list[FeedService]:
    return [FeedService(log, service, to, Probe(service.name)) for service in services]


async def _resend(
    feeds: list[FeedService], deployment: Deployment, probe: Probe, stop: asyncio.Event
) -> None:
    if (listener := await listen("resend", deployment, probe, stop)) is None:
        return
    with listener:
        probe.become_ready()
        await ResendServer(partial(_lines, feeds)).run(listener, stop)


def _lines(feeds: list[FeedService]) -> list[Line] | None:
    lines = []
    for feed in feeds:
        if not feed.probe.ready:
            return None
        assert isinstance(feed.machine, machines.OpraMachine)
        lines += feed.machine.translator.lines
    return lines
