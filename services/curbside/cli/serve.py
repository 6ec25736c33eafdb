"""`curbside up` and `curbside serve`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from curbside.cli.groups import grouped
from curbside.cli.options import LOG_HELP, Config, parse_option
from curbside.cli.playing import LiveMarket
from curbside.errors import InputError

ServiceName = Literal[
    "gateway", "scheduler", "halts", "matcher", "publisher", "history", "opra", "depth"
]


def _option(help: str, metavar: str, *names: str) -> object:
    return typer.Option(*names, help=help, metavar=metavar, show_default=metavar != "URL")


def _port(help: str) -> object:
    return typer.Option(help=help, metavar="PORT", min=0, max=65535)


_Log = Annotated[str, _option(LOG_HELP, "URL", "--log")]


@dataclass(repr=False)  # the database's address may hold a password
class _Options:
    """What `up` and `serve` both take. A service passes over those that are not for it."""

    config: Config = None
    start_at: Annotated[
        str | None,
        _option("A new log's exchange time; by default now, or a recording's start.", "TIME"),
    ] = None
    speed: Annotated[float, _option("How fast a new log's clock runs; 1 is real time.", "N")] = 1.0
    credentials: Annotated[
        Path | None, _option("The file of tokens; made if it is absent.", "FILE")
    ] = None
    host: Annotated[str, _option("The address to listen on.", "ADDRESS")] = "127.0.0.1"
    port: Annotated[int, _port("For HTTP and WebSocket; 0 picks a free one.")] = 8000
    fix_port: Annotated[int | None, _port("For FIX order entry, which is off without it.")] = None
    ops_port: Annotated[int | None, _port("For /healthz, /readyz and /metrics.")] = None
    database: Annotated[str | None, _option("PostgreSQL, for history.", "DSN")] = None
    opra: Annotated[str | None, _option("Send OPRA there over UDP.", "HOST[:BASE_PORT]")] = None
    resend_port: Annotated[
        int | None, _port("For OPRA retransmission; by default the base port.")
    ] = None
    pitch: Annotated[str | None, _option("Send PITCH depth there over UDP.", "HOST:PORT")] = None
    log_level: Annotated[
        Literal["debug", "info", "warning"], typer.Option(help="Of process logs.")
    ] = "info"


@grouped
def up(*, log: _Log = "curbside.log", options: _Options, market: LiveMarket) -> None:
    """Run every service in one process.

    The log is ./curbside.log unless --log says otherwise.
    """
    extras = {"history": options.database, "opra": options.opra, "depth": options.pitch}
    names = ["gateway", "scheduler", "halts", "matcher", "publisher"]
    names += [name for name, address in extras.items() if address is not None]
    _run(names, log, None, options, market)


@grouped
def serve(
    *,
    service: Annotated[ServiceName, typer.Argument(help="The service to run.")],
    log: _Log,
    unit: Annotated[
        list[int] | None,
        typer.Option(help="A unit for this service to serve; repeat it. Default: all.", min=0),
    ] = None,
    options: _Options,
    market: LiveMarket,
) -> None:
    """Run one service. The gateway creates the log; the others wait for it."""
    _run([service], log, sorted(set(unit)) if unit else None, options, market)


def _run(
    names: list[str], log: str, units: list[int] | None, options: _Options, market: LiveMarket
) -> None:
    from functools import partial

    from curbside.cli.live.deployment import Deployment
    from curbside.cli.live.process import run_services, run_until_signalled
    from curbside.core.credentials import default_path
    from curbside.core.monitoring.logs import configure_logs
    from curbside.rulebook.config import load_rulebook
    from curbside_schemas.control import MAX_SPEED
    from curbside_schemas.times import parse_time

    if not 0 < options.speed <= MAX_SPEED:
        raise InputError(f"--speed must be above 0, and at most {MAX_SPEED:,}")
    config, start_at = options.config, options.start_at
    deployment = Deployment(
        log_url=log,
        credentials=options.credentials or default_path(log),
        rulebook=None if config is None or "gateway" not in names else load_rulebook(config),
        start_at=None if start_at is None else parse_option("--start-at", start_at, parse_time),
        speed=options.speed,
        units=units,
        host=options.host,
        port=options.port,
        fix_port=options.fix_port,
        ops_port=options.ops_port,
        database=options.database,
        opra=options.opra,
        resend_port=options.resend_port,
        pitch=options.pitch,
        market=market.playing() if "gateway" in names else None,
    )
    if "opra" in names or "depth" in names:
        from curbside.cli.live.feeds import check_destinations

        check_destinations(names, deployment)
    configure_logs(options.log_level)
    run_until_signalled(partial(run_services, names, deployment))
