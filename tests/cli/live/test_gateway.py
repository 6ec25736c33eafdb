"""The gateway, as a live process puts it together."""

import asyncio

import httpx

from curbside.cli.live import process
from curbside.cli.live.deployment import Deployment
from curbside.core.credentials import read_credentials
from curbside.gateway.http import clock
from curbside_schemas.times import parse_time


async def test_the_clock_stays_while_a_halt_controller_that_is_down_owes_a_halt(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(clock, "_HALTS_SECONDS", 0.2)
    monkeypatch.setattr(process, "limit_garbage_collection", lambda: None)  # this is pytest's
    ports, stop = asyncio.Queue(), asyncio.Event()
    deployment = Deployment(
        log_url=str(tmp_path / "curbside.log"),
        credentials=tmp_path / "tokens.toml",
        start_at=parse_time("2023-09-12T11:00"),
        port=0,
        on_listening=lambda protocol, port: ports.put_nowait(port),
    )

    async def post(port, token, request):
        async with httpx.AsyncClient(trust_env=False, timeout=30) as http:
            url, headers = (
                f"http://127.0.0.1:{port}/v1/requests",
                {"Authorization": f"Bearer {token}"},
            )
            return await http.post(url, json=request, headers=headers)

    async with asyncio.TaskGroup() as group:
        group.create_task(process.run_services(["gateway", "scheduler"], deployment, stop))
        port = await ports.get()
        tokens = read_credentials(deployment.credentials)
        decline = await post(port, tokens.signals, {"type": "market_decline", "level": 1})
        jump = await post(port, tokens.desk, {"type": "clock", "by": 3600})
        stop.set()

    assert (decline.status_code, jump.status_code) == (200, 503)
    assert "the clock has not moved" in jump.text
