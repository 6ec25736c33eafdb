"""The gateway with its doors: HTTP and FIX."""

import asyncio
import socket
from contextlib import aclosing

from curbside.gateway.access import Access
from curbside.gateway.http.app import make_app
from curbside.gateway.http.server import serve_http
from curbside.gateway.listen import listen
from curbside.gateway.service import GatewayService, Opening
from curbside.inspection.replica import Replica
from curbside.inspection.views import LiveViews
from curbside.live.deployment import Deployment
from curbside.log.base import Log
from curbside.log.tasks import run_together
from curbside.ops.probe import Probe


async def run_gateway(log: Log, deployment: Deployment, probe: Probe, stop: asyncio.Event) -> None:
    opening = Opening(deployment.rulebook, deployment.start_at, deployment.speed)
    gateway = GatewayService(log, opening, probe)
    await run_together(gateway.run(stop), _open_doors(gateway, deployment, stop))


async def _open_doors(gateway: GatewayService, deployment: Deployment, stop: asyncio.Event) -> None:
    """The ports are bound last, when the instance that this one fenced is letting go of them."""
    while not gateway.probe.ready:
        if stop.is_set():
            return
        await asyncio.sleep(0.02)
    access = Access(gateway, deployment.credentials)
    access.load()
    async with aclosing(Replica(gateway.log)) as replica:
        app = make_app(access, LiveViews(replica), deployment.database)
        with await _listen("http", deployment.port, deployment, gateway.probe) as listener:
            await serve_http(app, listener, stop)


async def _listen(protocol: str, port: int, deployment: Deployment, probe: Probe) -> socket.socket:
    listener = await listen(deployment.host, port)
    port = listener.getsockname()[1]
    probe.log.info("listening", protocol=protocol, host=deployment.host, port=port)
    deployment.on_listening(protocol, port)
    return listener
