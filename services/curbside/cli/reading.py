"""What the commands that only read a log share: opening it, and printing what they find."""

import sys
from collections.abc import Awaitable, Callable, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from curbside.cli.options import parse_option

if TYPE_CHECKING:
    from curbside.inspection.recording import Recording

T = TypeVar("T")

Format = Annotated[Literal["table", "json"], typer.Option(help="The output.")]


def read_log(url: str, question: Callable[["Recording"], Awaitable[T]]) -> T:
    import asyncio

    from curbside.inspection.recording import Recording
    from curbside.log.urls import open_log

    async def ask() -> T:
        async with await open_log(url) as log:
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
    return "" if cell is None else f"{cell:,}" if isinstance(cell, int) else str(cell)
