"""`curbside desk`."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Final, Literal

import typer

from curbside.cli.groups import with_parameters
from curbside.errors import InputError

if TYPE_CHECKING:
    from curbside.client import Report

Fields = dict[str, Any]

DEFAULT_GATEWAY: Final = "http://127.0.0.1:8000"
_PATIENCE_SECONDS: Final = 3

app = typer.Typer(
    help="Act for the trade desk on a live exchange.", no_args_is_help=True, rich_markup_mode=None
)

Gateway = Annotated[str, typer.Option(help="The gateway's address.", metavar="URL")]
CredentialsFile = Annotated[
    Path | None,
    typer.Option(help="The gateway's file of tokens; by default, the one here.", metavar="FILE"),
]
_Token = Annotated[
    str | None, typer.Option(help="The desk's token, best given as CURBSIDE_TOKEN.", metavar="TEXT")
]
_Format = Annotated[Literal["text", "json"], typer.Option(help="The output.")]
_Officials = Annotated[
    list[str], typer.Option("--official", help="A floor official; name two.", metavar="NAME")
]
_Officer = Annotated[str, typer.Option(help="The senior officer.", metavar="NAME")]
_Underlying = Annotated[str | None, typer.Option(help="By default, all.", metavar="NAME")]
_Price = Annotated[str | None, typer.Option(metavar="PRICE")]


def find_credentials(given: Path | None) -> Path:
    from curbside.core.credentials import default_path

    usual = [default_path("curbside.log"), default_path(None)]
    if found := given or next((path for path in usual if path.exists()), None):
        return found
    raise InputError(f"there is no {usual[0]} or {usual[1]} here; give --credentials FILE")


def _carry_out(
    request: Fields,
    *,
    gateway: Gateway = DEFAULT_GATEWAY,
    token: _Token = None,
    credentials: CredentialsFile = None,
    format: _Format = "text",
) -> None:
    import asyncio

    from curbside.core.credentials import read_credentials

    token = token or read_credentials(find_credentials(credentials)).desk
    if not asyncio.run(_send(request, gateway, token, format)):
        raise typer.Exit(1)


async def _send(request: Fields, gateway: str, token: str, format: str) -> bool:
    import msgspec

    from curbside.client import Client, Refused

    async with Client(gateway, token, _PATIENCE_SECONDS) as client:
        try:
            answer = await client.send(request)
            status = await client.status() if request["type"] == "clock" else None
        except Refused as refusal:
            refusal.exit_status = 2 if refusal.code in ("bad_request", "too_large") else 1
            raise
    if format == "json":
        print(msgspec.json.encode(answer).decode())
    elif status is not None:
        print(f"It is {status.time[:19]} Eastern, and the clock runs at speed {status.speed:g}.")
    else:
        for line in dict.fromkeys(filter(None, map(_describe, _news(answer.events)))):
            print(line, file=sys.stdout if answer.rejection is None else sys.stderr)
    return answer.rejection is None


def _news(events: list["Report"]) -> list["Report"]:
    """A correction ends the trade's other claims, which does not mean that the trade stands."""
    if any(event.type == "trade_corrected" for event in events):
        return [event for event in events if event.type != "claim_denied"]
    return events


def _describe(event: "Report") -> str | None:
    match event.type:
        case "rejected":
            return f"Refused: {event.text}" + (f" (Rule {event.rule})" if event.rule else "")
        case "status":
            return f"{event.root} is {event.state}."
        case "halt_declared" | "halt_lifted":
            return f"{event.root}: {event.text}"
        case "notice":
            return event.text
        case "listing":
            return f"{event.symbol} is listed."
        case "lockout":
            state = "is locked out of" if event.active else "may trade"
            return f"{event.firm} {state} {event.underlying or 'everything'}."
        case "mass_cancelled":
            return f"Orders and quotes cancelled in unit {event.unit}: {event.count}."
        case "claim_denied":
            return f"Trade {event.trade_id} stands. {event.firm}'s claim is denied: {event.text}"
        case "risk_tripped":
            return f"{event.firm} has tripped a risk limit. {event.text}"
        case "trade_corrected":
            fate = "busted" if event.new_price is None else f"adjusted to {event.new_price}"
            trade = f"{event.qty} {event.symbol} at {event.price}"
            return f"Trade {event.trade_id}, {trade}, is {fate}. {event.text}"
    return None


def _action(fields_of: Callable[..., Fields]) -> None:
    """Make a subcommand, named as the record is, and add the options that they all have."""
    shared = list(inspect.signature(_carry_out).parameters.values())[1:]

    def command(**options: Any) -> None:
        connection = {each.name: options.pop(each.name) for each in shared}
        fields = {name: v for name, v in fields_of(**options).items() if v is not None}
        _carry_out({"type": fields_of.__name__} | fields, **connection)

    with_parameters(command, [*inspect.signature(fields_of).parameters.values(), *shared])
    app.command(fields_of.__name__.replace("_", "-"), help=fields_of.__doc__)(command)


@_action
def halt(root: str, officials: _Officials, officer: _Officer) -> Fields:
    """Halt a root until the desk resumes it."""
    return locals()


@_action
def resume(root: str, officials: _Officials, officer: _Officer) -> Fields:
    """End a root's desk halt, and any CME halt with it."""
    return locals()


@_action
def force_open(
    root: str,
    officials: _Officials,
    officer: _Officer,
    symbol: Annotated[str | None, typer.Option(help="Just this series.")] = None,
) -> Fields:
    """Open the series of a root that are still queuing."""
    return locals()


@_action
def opening_widths(
    root: str, max_composite_width: _Price = None, opening_collar: _Price = None
) -> Fields:
    """Set a root's opening limits for the rest of the session."""
    return locals()


@_action
def delay_curb(opens_at: str) -> Fields:
    """Start today's Curb late, with an opening auction."""
    return locals()


@_action
def delay_opening(root: str, opens_at: str) -> Fields:
    """Put back a root's next opening."""
    return locals()


@_action
def shorten_session(
    session: Literal["gth", "rth", "curb"],
    closes_at: str,
    root: Annotated[str | None, typer.Option(help="By default, all.")] = None,
) -> Fields:
    """Close a session of this or the next trading day early."""
    return locals()


@_action
def close_day(trade_date: str) -> Fields:
    """Cancel a trading day, or end it now if it has begun."""
    return locals()


@_action
def error_ruling(
    trade_id: int,
    official: Annotated[str, typer.Option(help="Who rules.", metavar="NAME")],
    action: Annotated[
        Literal["apply", "bust", "adjust", "stand"],
        typer.Option(help="apply gives a claim the remedy of Rule 6.5; adjust needs --price."),
    ] = "apply",
    theoretical_price: _Price = None,
    price: _Price = None,
    claimant: Annotated[
        str | None, typer.Option(help="Rule only on this firm's claims.", metavar="FIRM")
    ] = None,
    kind: Annotated[
        Literal["obvious", "catastrophic"] | None, typer.Option(help="Only on claims of this kind.")
    ] = None,
) -> Fields:
    """Rule on a claim, or bust or adjust a trade without one."""
    return locals()


@_action
def list_series(symbol: str) -> Fields:
    """List a series for trading."""
    return locals()


@_action
def list_roots(roots: Annotated[list[str], typer.Argument(metavar="ROOT...")]) -> Fields:
    """List new roots with default settings. rule-change can give them others."""
    from curbside.tools.market.roots import default_settings

    return {"roots": {root: default_settings(root) for root in map(str.upper, roots)}}


@_action
def rule_change(file: Annotated[Path, typer.Argument(metavar="FILE.toml")]) -> Fields:
    """Change the rulebook. The file has the shape of the configuration file."""
    import tomllib

    try:
        return {"settings": tomllib.loads(file.read_text("utf-8-sig"))}
    except UnicodeDecodeError:
        raise InputError(f"{file}: this is not UTF-8; save the file as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: this is not TOML: {error}") from None


@_action
def kill_switch(firm: str, underlying: _Underlying = None) -> Fields:
    """Cancel a firm's orders and quotes, and lock it out."""
    return locals()


@_action
def risk_reset(firm: str, underlying: _Underlying = None) -> Fields:
    """End a firm's lockout."""
    return locals()


@_action
def clock(
    to: Annotated[str | None, typer.Option(help="Move on to this time.", metavar="TIME")] = None,
    by: Annotated[str | None, typer.Option(help="Move on by 90s, 15m...", metavar="SPAN")] = None,
    next_session: Annotated[bool, typer.Option("--next-session", help="Jump to it.")] = False,
    root: Annotated[str, typer.Option(help="Whose next session.")] = "SPX",
    speed: Annotated[float | None, typer.Option(help="1 is real time.", metavar="N")] = None,
) -> Fields:
    """Move the exchange's clock forward, or change its speed."""
    from curbside.cli.options import parse_option
    from curbside.rulebook.durations import Duration

    seconds = None if by is None else parse_option("--by", by, Duration.parse) / 1e9
    return {"to": to, "by": seconds, "next_session": next_session, "root": root, "speed": speed}
