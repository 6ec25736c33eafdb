"""`curbside tail`."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Final

import typer

from curbside.cli.options import LogUrl
from curbside.cli.reading import Format
from curbside.errors import InputError

if TYPE_CHECKING:
    from curbside.log.base import Log

_Show = Callable[[list[Any]], None]

_RECENT: Final = 10  # messages of each unit
_IN_COLUMNS: Final = ("type", "unit", "seq", "ts", "symbol", "root", "underlying")


def tail(
    log: LogUrl = "curbside.log",
    from_start: Annotated[
        bool, typer.Option("--from-start", help="Rather than with each unit's last ten messages.")
    ] = False,
    symbol: Annotated[str | None, typer.Option(help="One series, with its strategies.")] = None,
    root: Annotated[str | None, typer.Option(help="One root, and its series.")] = None,
    format: Format = "table",
    no_follow: Annotated[
        bool, typer.Option("--no-follow", help="Stop at the present end of the feed.")
    ] = False,
) -> None:
    """Watch the public feed."""
    import asyncio
    from contextlib import suppress

    import msgspec

    wanted = _filter(symbol, root)
    line = _row if format == "table" else lambda m: msgspec.json.encode(m).decode()

    def show(messages: list[Any]) -> None:
        sys.stdout.writelines(f"{line(message)}\n" for message in messages if wanted(message))
        sys.stdout.flush()

    with suppress(KeyboardInterrupt):
        asyncio.run(_watch(log, show, from_start, not no_follow))


def _filter(symbol: str | None, root: str | None) -> Callable[[Any], bool]:
    from curbside_schemas.osi import parse_symbol, root_of

    series = None if symbol is None else parse_symbol(symbol.upper())
    if symbol is not None and series is None:
        raise InputError(f"--symbol: {symbol!r} is not OSI; write it as SPXW231215C04500000")
    if series is not None and root is not None:
        raise InputError("give --symbol or --root, not both")
    name = series.root if series is not None else root and root.upper()

    def wanted(message: Any) -> bool:
        if name is None:
            return True
        if about := getattr(message, "symbol", None):
            legs = [leg.rpartition("*")[2] for leg in about.split(",")]  # one, unless a strategy
            if series is not None:
                return series in map(parse_symbol, legs)
            return name in map(root_of, legs)
        # A notice without a root is about them all.
        return getattr(message, "root", "") in (name, None) or (
            getattr(message, "underlying", None) == name
        )

    return wanted


def _row(message: Any) -> str:
    import msgspec

    fields = msgspec.to_builtins(message)
    subject = fields.get("symbol") or fields.get("root") or fields.get("underlying") or ""
    if fields["type"] in ("quote", "complex_quote"):
        bid, ask = (f"{fields[s + '_qty']} x {fields[s] or '-'}" for s in ("bid", "ask"))
        detail = f"{bid:>14}  |  {ask}"
        if fields["type"] == "complex_quote":
            detail += f"  legs {fields['synthetic_bid'] or '-'} | {fields['synthetic_ask'] or '-'}"
    elif fields["type"] == "trade":
        detail = "{qty} at {price}  {session}  condition {condition}".format(**fields)
        detail += f"  trade {fields['trade_id']}"
    elif fields["type"] == "correction":
        fate = "busted" if fields["new_price"] is None else "now at {new_price}"
        fate += " in {new_symbol}" * (fields["new_symbol"] != subject)
        detail = f"{{qty}} at {{price}}  {fate}  {{reason}}  trade {{trade_id}}".format(**fields)
    else:
        rest = {n: v for n, v in fields.items() if n not in _IN_COLUMNS and v is not None}
        detail = "  ".join(f"{name}={value}" for name, value in rest.items())
    place = f"{message.unit}:{message.seq}"
    row = f"{message.ts[:10]} {message.ts[11:23]}  {place:<10} {fields['type']:<14} {subject:<21}"
    return "".join(char if char.isprintable() else "?" for char in f"{row}  {detail}")


async def _watch(url: str, show: _Show, from_start: bool, follow: bool) -> None:
    from contextlib import aclosing

    from curbside.log.seek import last_seq, messages_after
    from curbside.log.tasks import run_together
    from curbside.log.urls import open_log
    from curbside_schemas.frames import Stream

    async def follow_unit(unit: int) -> None:
        async with aclosing(messages_after(log, streams[unit], ends[unit])) as batches:
            async for batch in batches:
                show(batch)

    async with await open_log(url) as log:
        streams = [Stream("marketdata", unit) for unit in range(log.units)]
        ends = [await last_seq(log, stream) for stream in streams]
        starts = [0 if from_start else max(end - _RECENT, 0) for end in ends]
        await _show_in_time_order(log, starts, ends, show)
        if follow:
            await run_together(*map(follow_unit, range(log.units)))


async def _show_in_time_order(log: "Log", starts: list[int], ends: list[int], show: _Show) -> None:
    """Merge the units' past, holding one batch of each at a time."""
    from collections import deque
    from contextlib import AsyncExitStack, aclosing

    from curbside.log.seek import messages_after
    from curbside_schemas.frames import Stream
    from curbside_schemas.times import parse_time

    async with AsyncExitStack() as stack:
        batches = {
            unit: await stack.enter_async_context(
                aclosing(messages_after(log, Stream("marketdata", unit), start))
            )
            for unit, start in enumerate(starts)
            if start < ends[unit]
        }
        held: dict[int, deque[Any]] = {unit: deque() for unit in batches}
        while held:
            for unit, messages in held.items():
                while not messages:
                    messages += await anext(batches[unit])
            merged = []
            while held and all(held.values()):
                unit = min(held, key=lambda unit: parse_time(held[unit][0].ts))
                merged.append(held[unit].popleft())
                if merged[-1].seq == ends[unit]:
                    del held[unit]
            show(merged)
