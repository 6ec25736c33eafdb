"""`curbside demo`."""

from pathlib import Path
from typing import Annotated, Final

import typer

from curbside.cli.groups import grouped
from curbside.cli.options import parse_moment, parse_option
from curbside.cli.playing import LiveMarket
from curbside.errors import InputError

_USUAL_PORT: Final = 8000

_Log = Annotated[
    str | None,
    typer.Option("--log", help="Keep the log here, or carry on with it.", metavar="URL"),
]
_StartAt = Annotated[
    str | None,
    typer.Option(
        help="Exchange time; by default, RTH of the nearest trading day, or a recording's start.",
        metavar="TIME",
    ),
]
_Speed = Annotated[
    float | None, typer.Option(help="How fast the clock runs; 1 is real time.", metavar="N")
]
_Port = Annotated[
    int | None,
    typer.Option(
        help=f"By default {_USUAL_PORT}, or a free one if that is taken.",
        metavar="NUMBER",
        min=0,
        max=65535,
    ),
]


@grouped
def demo(
    *,
    log: _Log = None,
    start_at: _StartAt = None,
    speed: _Speed = None,
    port: _Port = None,
    market: LiveMarket,
) -> None:
    """Run a live exchange with simulated members, or with a recorded market.

    It prints the address of its web console.
    """
    from functools import partial
    from tempfile import TemporaryDirectory

    from curbside.cli.live.demo import FIRM, Demo, port_or_any, run_demo
    from curbside.cli.live.process import run_until_signalled
    from curbside.core.monitoring.logs import configure_logs
    from curbside_schemas.control import MAX_SPEED

    def announce(address: str) -> None:
        fate = "The log is temporary; --log FILE keeps one." if log is None else "The log is kept."
        others = "the recorded market" if market.market else "simulated members"
        if market.market:
            print()
        print(
            f"Curbside is running, with {others}. Open the console:\n\n  {address}\n\n"
            f"The address signs you in as firm {FIRM} and as the trade desk.\n"
            f"Press Ctrl-C to stop. {fate}",
            flush=True,
        )

    if speed is not None and not 0.001 <= speed <= MAX_SPEED:
        raise InputError(f"--speed must be from 0.001 to {MAX_SPEED:,}")
    start = None if start_at is None else parse_option("--start-at", start_at, parse_moment)
    playing = market.playing()
    port = port_or_any(_USUAL_PORT) if port is None else port
    configure_logs("error")
    with TemporaryDirectory(prefix="curbside-demo-") as folder:
        log_url = log or str(Path(folder, "demo.log"))
        plan = Demo(log_url, port, start, speed, announce, playing)
        run_until_signalled(partial(run_demo, plan))
