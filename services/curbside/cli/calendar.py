"""`curbside calendar`."""

import sys
from typing import Annotated, Literal

import typer

from curbside.cli.options import Config, parse_date, parse_option
from curbside.errors import InputError

_COLUMNS = ("trade_date", "session", "opens", "closes")


def calendar(
    first: Annotated[str, typer.Argument(metavar="FROM", help="The first trade date.")],
    last: Annotated[
        str | None, typer.Argument(metavar="[TO]", help="The last trade date; FROM if left out.")
    ] = None,
    root: Annotated[str, typer.Option(help="The option root.")] = "SPX",
    config: Config = None,
    format: Annotated[Literal["table", "csv", "json"], typer.Option(help="The output.")] = "table",
) -> None:
    """Print the sessions of the trade dates FROM to TO inclusive."""
    import json

    from curbside.cli.tables import print_table
    from curbside.rulebook.calendar import Calendar
    from curbside.rulebook.config import load_rulebook
    from curbside.tools.inspection.words import SESSIONS
    from curbside_schemas.times import to_eastern

    start = parse_option("FROM", first, parse_date)
    end = start if last is None else parse_option("TO", last, parse_date)
    if end < start:
        raise InputError(f"TO is {end}, which is before FROM")
    rulebook, root = load_rulebook(config), root.upper()
    if root not in rulebook.latest.roots:
        raise InputError(f"unknown root {root}; the roots are {', '.join(rulebook.latest.roots)}")
    sessions = [
        (day.trade_date, hours.session, to_eastern(hours.opens), to_eastern(hours.closes))
        for day in Calendar(rulebook).between(start, end)
        for hours in day.roots[root].sessions
    ]
    rows = [(str(day), name, a.isoformat(), b.isoformat()) for day, name, a, b in sessions]
    if format == "csv":
        print(*[",".join(row) for row in (_COLUMNS, *rows)], sep="\n")
    elif format == "json":
        print(json.dumps([dict(zip(_COLUMNS, row, strict=True)) for row in rows], indent=2))
    elif sessions:
        table = [
            (
                f"{day:%a %Y-%m-%d}",
                SESSIONS[name],
                f"{a:%a %b %d %H:%M}",
                f"{b:%a %b %d %H:%M}",
            )
            for day, name, a, b in sessions
        ]
        columns = ("Trade date", "Session", "Opens", "Closes")
        print_table(sys.stdout, f"{root}, in Eastern time", columns, table)
    else:
        print(f"There is no trade date from {start} to {end}.")
