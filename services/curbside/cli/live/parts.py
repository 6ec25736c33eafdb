"""A process runs its services as parts. Each part is one task, and reports its own readiness."""

import asyncio
import socket
from collections.abc import Callable, Coroutine
from typing import Any, NamedTuple

from curbside.cli.live.deployment import Deployment
from curbside.cli.live.ports import Port
from curbside.core.monitoring.probe import Probe


class Part(NamedTuple):
    probe: Probe
    run: Callable[[asyncio.Event], Coroutine[Any, Any, None]]
    port: Port | None = None

    @property
    def is_ready(self) -> bool:
        return self.probe.is_serving and (self.port is None or self.port.is_open)


async def listen(
    protocol: str, deployment: Deployment, probe: Probe, stop: asyncio.Event
) -> socket.socket | None:
    """None if the process is stopped first."""
    port = deployment.ports[protocol]
    if (listener := await port.open(stop)) is not None:
        probe.log.info("listening", protocol=protocol, host=port.host, port=port.number)
        deployment.on_listening(protocol, port.number)
    return listener
