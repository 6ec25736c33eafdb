"""`curbside history`."""

from typing import Annotated

import typer

from curbside.cli.options import LogUrl
from curbside.cli.reading import open_to_read

app = typer.Typer(
    help="Look after the history in PostgreSQL.", no_args_is_help=True, rich_markup_mode=None
)

_Dsn = Annotated[
    str, typer.Option("--database", help="postgresql://user:password@host:5432/name", metavar="DSN")
]


@app.command()
def rebuild(log: LogUrl, database: _Dsn) -> None:
    """Replace all history with the log's. The history service may be running."""
    import asyncio

    print(f"Rebuilt history from {asyncio.run(_rebuild(log, database)):,} events.")


async def _rebuild(url: str, dsn: str) -> int:
    from curbside.history.service import rebuild

    async with open_to_read(url) as log:
        return await rebuild(log, dsn)


@app.command()
def migrate(database: _Dsn) -> None:
    """Create the history tables, or bring them up to this release's version."""
    import asyncio

    from curbside.history.database import Database
    from curbside.history.schema import migrate

    before, after = asyncio.run(migrate(Database(database)))
    change = "are already at" if before == after else f"went from version {before} to"
    print(f"The history tables {change} version {after}.")
