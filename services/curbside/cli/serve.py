"""`curbside up` and `curbside serve`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from curbside.cli.options import Config, parse_option
from curbside.errors import InputError

ServiceName = Literal[
    "gateway", "scheduler", "halts", "matcher", "publisher", "history", "opra", "depth"
]


def _option(help: str, metavar: str, *names: str) -> object:
    return typer.Option(*names, help=help, metavar=metavar, show_default=metavar != "URL")


def _port(help: str) -> object:
    return typer.Option(help=help, metavar="PORT", min=0, max=65535)


Log = Annotated[str, _option("A file, or kafka://host:port/prefix.", "URL", "--log")]
StartAt = Annotated[str | None, _option("A new log's exchange time; by default, now.", "TIME")]
Speed = Annotated[float, _option("How fast a new log's clock runs; 1 is real time.", "N")]
Credentials = Annotated[Path | None, _option("The file of tokens; made if it is absent.", "FILE")]
Host = Annotated[str, _option("The address to listen on.", "ADDRESS")]
Port = Annotated[int, _port("For HTTP and WebSocket; 0 picks a free one.")]
FixPort = Annotated[int | None, _port("For FIX order entry, which is off without it.")]
OpsPort = Annotated[int | None, _port("For /healthz, /readyz and /metrics.")]
Database = Annotated[str | None, _option("PostgreSQL, for history.", "DSN")]
Opra = Annotated[str | None, _option("Send OPRA there over UDP.", "HOST[:BASE_PORT]")]
ResendPort = Annotated[int | None, _port("For OPRA retransmission; by default the base port.")]
Pitch = Annotated[str | None, _option("Send PITCH depth there over UDP.", "HOST:PORT")]
LogLevel = Annotated[Literal["debug", "info", "warning"], typer.Option(help="Of process logs.")]


def up(
    log: Log = "curbside.log",
    config: Config = None,
    start_at: StartAt = None,
    speed: Speed = 1.0,
    credentials: Credentials = None,
    host: Host = "127.0.0.1",
    port: Port = 8000,
    fix_port: FixPort = None,
    ops_port: OpsPort = None,
    database: Database = None,
    opra: Opra = None,
    resend_port: ResendPort = None,
    pitch: Pitch = None,
    log_level: LogLevel = "info",
) -> None:
    """Run every service in one process, on ./curbside.log unless --log says otherwise."""
    names = ["gateway", "scheduler", "halts", "matcher", "publisher"]
    names += ["history"] * (database is not None)
    names += ["opra"] * (opra is not None) + ["depth"] * (pitch is not None)
    _run(**locals())


def serve(
    service: Annotated[ServiceName, typer.Argument(help="The service to run.")],
    log: Log,
    unit: Annotated[
        list[int] | None,
        typer.Option(help="A unit for this service to serve; repeat it. Default: all.", min=0),
    ] = None,
    config: Config = None,
    start_at: StartAt = None,
    speed: Speed = 1.0,
    credentials: Credentials = None,
    host: Host = "127.0.0.1",
    port: Port = 8000,
    fix_port: FixPort = None,
    ops_port: OpsPort = None,
    database: Database = None,
    opra: Opra = None,
    resend_port: ResendPort = None,
    pitch: Pitch = None,
    log_level: LogLevel = "info",
) -> None:
    """Run one service. The gateway creates the log; the others wait for it."""
    options = dict(locals())
    del options["service"]
    _run([service], units=sorted(set(options.pop("unit") or ())) or None, **options)


def _run(
    names: list[str],
    log: str,
    config: Path | None,
    start_at: str | None,
    speed: float,
    credentials: Path | None,
    log_level: str,
    **addresses: object,
) -> None:
    from functools import partial

    from curbside.credentials import default_path
    from curbside.live.deployment import Deployment
    from curbside.live.process import run_services, run_until_signalled
    from curbside.ops.logs import configure_logs
    from curbside.rulebook.config import load_rulebook
    from curbside_schemas.control import MAX_SPEED
    from curbside_schemas.times import parse_time

    if not 0 < speed <= MAX_SPEED:
        raise InputError(f"--speed must be above 0, and at most {MAX_SPEED:,}")
    deployment = Deployment(
        log_url=log,
        credentials=credentials or default_path(log),
        rulebook=None if config is None or "gateway" not in names else load_rulebook(config),
        start_at=None if start_at is None else parse_option("--start-at", start_at, parse_time),
        speed=speed,
        **addresses,  # type: ignore[arg-type]
    )
    if "opra" in names or "depth" in names:
        from curbside.live.feeds import check_destinations

        check_destinations(names, deployment)
    configure_logs(log_level)
    run_until_signalled(partial(run_services, names, deployment))
