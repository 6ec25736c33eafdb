"""What each service name stands for."""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from functools import partial
from typing import Any, NamedTuple

from curbside import topology
from curbside.errors import InputError
from curbside.live.deployment import Deployment
from curbside.log.base import Log
from curbside.log.runner import Service
from curbside.log.service import LiveService
from curbside.ops.probe import Probe


class Part(NamedTuple):
    probe: Probe
    run: Callable[[asyncio.Event], Coroutine[Any, Any, None]]


def parts_of(name: str, log: Log, deployment: Deployment) -> list[Part]:
    """The libraries of the gateway and of history are imported only by their own processes."""
    if name == "gateway":
        from curbside.live.gateway import gateway_parts

        return gateway_parts(log, deployment)
    if name == "history":
        from curbside.history.service import run_history

        if deployment.database is None:
            raise InputError("history needs --database, such as postgresql://localhost/curbside")
        probe = Probe(name)
        return [Part(probe, partial(run_history, log, deployment.database, probe))]
    if name in ("opra", "depth"):
        from curbside.live.feeds import depth_parts, opra_parts

        parts = opra_parts if name == "opra" else depth_parts
        return parts(log, deployment, _served(log.units, deployment))
    return [_follower(log, service) for service in _services(name, log.units, deployment)]


def _follower(log: Log, service: Service) -> Part:
    probe = Probe(service.name)
    return Part(probe, LiveService(log, service, probe).run)


def _services(name: str, units: int, deployment: Deployment) -> list[Service]:
    if name == "scheduler":
        return [topology.scheduler(units)]
    if name == "halts":
        return [topology.halts(units)]
    make = topology.matcher if name == "matcher" else topology.publisher
    return [make(unit) for unit in _served(units, deployment)]


def _served(units: int, deployment: Deployment) -> Sequence[int]:
    served = range(units) if deployment.units is None else deployment.units
    if max(served) >= units:
        raise InputError(f"--unit {max(served)}: the log has units 0 to {units - 1}")
    return served
