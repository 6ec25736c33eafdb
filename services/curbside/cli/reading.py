"""What the commands that only read a log share: opening it, and printing what they find."""

import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Sequence
from contextlib import asynccontextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from curbside.cli.options import parse_option

if TYPE_CHECKING:
    from curbside.log.base import Log
    from curbside.tools.inspection.recording import Recording

T = TypeVar("T")

Format = Annotated[Literal["table", "json"], typer.Option(help="The output.")]


@asynccontextmanager
async def open_to_read(url: str) -> AsyncIterator["Log"]:
    """A log that is part loaded can be read, as during a paced load, but not without a warning."""
    from curbside.log.urls import open_log
    from curbside.tools.replay.archive.mark import PartLoaded, check_whole

    async with await open_log(url) as log:
        try:
            await check_whole(log)
        except PartLoaded as warning:
            print(f"curbside: warning: {warning}", file=sys.stderr)
        yield log


def read_log(url: str, question: Callable[["Recording"], Awaitable[T]]) -> T:
    import asyncio

    from curbside.tools.inspection.recording import Recording

    async def ask() -> T:
        async with open_to_read(url) as log:
            return await question(await Recording.of(log))

    return asyncio.run(ask())


def parse_at(text: str | None) -> int | None:
    from curbside_schemas.times import parse_time

    return None if text is None else parse_option("--at", text, parse_time)


def print_json(value: object) -> None:
    import msgspec

    sys.stdout.buffer.write(msgspec.json.format(msgspec.json.encode(value)) + b"\n")


def say(*lines: str) -> None:
    from curbside.cli.tables import printable

    print(*map(printable, lines), sep="\n")


class Figure(str):
    """Text that is set to the right, as a number is."""


def show(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A table with its decimals set to the right, and without any column that is empty."""
    from curbside.cli.tables import print_table, printable

    kept = []
    for name, *cells in zip(columns, *rows, strict=True):
        if any(isinstance(cell, Decimal | Figure) for cell in cells):
            texts = [name, *map(_figure, cells)]
            width = max(map(len, texts))
            kept.append([text.rjust(width) for text in texts])
        elif any(cell not in (None, "") for cell in cells):
            kept.append([name, *cells])
    head, *body = zip(*kept, strict=True)
    print_table(sys.stdout, printable(title), head, body)


def _figure(cell: object) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:,f}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "" if cell is None else str(cell)
