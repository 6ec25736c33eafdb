"""Readable tables for the terminal."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from curbside_schemas.times import to_eastern


def print_table(
    out: TextIO, title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Whole numbers are set to the right. Users' text is never read as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    listed = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, column in enumerate(columns):
        numeric = any(type(row[index]) is int for row in listed)
        table.add_column(column, justify="right" if numeric else "left", overflow="fold")
    for row in listed:
        table.add_row(*[Text(_cell(value)) for value in row])
    console = Console(file=out, width=None if out.isatty() else 160, highlight=False)
    if title:
        console.print(Text(f"\n{title}", style="bold"))
    with console.capture() as captured:
        console.print(table)
    print(*[line.rstrip() for line in captured.get().splitlines()], sep="\n", file=out)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if type(value) is int:
        return f"{value:,}"
    return printable(str(value))


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def clock(ts: int) -> str:
    return f"{to_eastern(ts):%a %Y-%m-%d %H:%M:%S}"
