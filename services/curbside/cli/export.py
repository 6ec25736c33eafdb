"""`curbside export`."""

import os
import stat
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from curbside.cli.options import LogUrl
from curbside.errors import InputError


class What(StrEnum):
    LOG = "log"


def export(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Such as day.curbside.zst; - is standard output.")
    ],
    log: LogUrl,
    what: Annotated[What, typer.Option(help="What to export.")] = What.LOG,
) -> None:
    """Archive a whole log to one compressed file, which `replay` loads into either back end.

    Live services may be writing to the log meanwhile.
    """
    import asyncio

    if file.lower().endswith((".csv", ".parquet")):
        raise InputError(f"{file}: a whole log is not a table; name the archive *.curbside.zst")
    own_files = [Path(log + suffix).resolve() for suffix in ("", "-wal", "-shm")]
    if file != "-" and Path(file).resolve() in own_files:
        raise InputError(f"{file} would overwrite the log; give the archive a name of its own")
    if file == "-" and sys.stdout.isatty():
        raise InputError("an archive is not text; name a file, or redirect standard output")
    print(asyncio.run(_archive(log, file)), file=sys.stderr if file == "-" else sys.stdout)


async def _archive(url: str, name: str) -> str:
    from curbside.log.urls import open_log
    from curbside.replay.archive.export import export_log
    from curbside.replay.outputs import output_file

    async with await open_log(url) as log:
        with output_file(name) as file:
            exported = await export_log(log, file)
            file.flush()
            if stat.S_ISREG(os.fstat(file.fileno()).st_mode):  # it may become the only copy
                os.fsync(file.fileno())
    return f"Archived {exported.records:,} records in {exported.size:,} bytes."
