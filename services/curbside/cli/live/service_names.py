"""What each service name stands for: its ports, its claims in the log, and its parts."""

from collections.abc import Sequence
from functools import partial

from curbside import topology
from curbside.cli.live.deployment import Deployment
from curbside.cli.live.parts import Part
from curbside.cli.live.ports import Port
from curbside.core.monitoring.probe import Probe
from curbside.errors import InputError
from curbside.log.base import Log
from curbside.log.runner import Service
from curbside.log.service import LiveService
from curbside_schemas.frames import FIX, GATEWAY


def ports_of(names: list[str], deployment: Deployment) -> dict[str, Port]:
    numbers = {"ops": deployment.ops_port}
    if "gateway" in names:
        numbers |= {"http": deployment.port, "fix": deployment.fix_port}
    if "opra" in names:
        from curbside.cli.live.feeds import resend_port

        numbers["resend"] = resend_port(deployment)
    return {
        protocol: Port(protocol, deployment.host, number)
        for protocol, number in numbers.items()
        if number is not None
    }


def sources_of(names: list[str], units: int, deployment: Deployment) -> list[str]:
    """What these services claim in the log. History claims its database instead."""
    sources = [name for name in names if name in (GATEWAY, "scheduler", "halts")]
    if GATEWAY in names and deployment.fix_port is not None:
        sources.append(FIX)
    for name in names:
        if name in ("matcher", "publisher", "opra", "depth"):
            sources += [f"{name}-{unit}" for unit in _served(units, deployment)]
    return sources


def parts_of(name: str, log: Log, deployment: Deployment) -> list[Part]:
    """The libraries of the gateway and of history are imported only by their own processes."""
    if name == "gateway":
        from curbside.cli.live.gateway import gateway_parts

        return gateway_parts(log, deployment)
    if name == "history":
        from curbside.history.service import run_history

        assert deployment.database is not None
        probe = Probe(name)
        return [Part(probe, partial(run_history, log, deployment.database, probe))]
    if name in ("opra", "depth"):
        from curbside.cli.live.feeds import depth_parts, opra_parts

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
