"""`curbside export`."""

import os
import stat
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Final, Literal, get_args

import typer

from curbside.cli.options import LogUrl
from curbside.cli.reading import open_to_read, print_json, read_log, say
from curbside.errors import InputError, suggest

if TYPE_CHECKING:
    from curbside.tools.inspection.recording import Recording

What = Literal["log", "trades", "fills", "quotes", "orders"]
Format = Literal["csv", "json", "jsonl", "parquet"]
_EXTENSIONS: Final[dict[str, Format]] = {f".{name}": name for name in get_args(Format)}


def export(
    target: Annotated[
        list[str],
        typer.Argument(
            metavar="[WHAT] FILE",
            help="Such as trades.csv, or day.curbside.zst for the log; - is standard output.",
        ),
    ],
    log: LogUrl,
    what: Annotated[What | None, typer.Option(help="What to export; the log if left out.")] = None,
    format: Annotated[
        Format | None,
        typer.Option(help="For - or another extension. Otherwise, json applies to the summary."),
    ] = None,
    firm: Annotated[
        str | None, typer.Option("--firm", metavar="FIRM", help="Only this firm's fills.")
    ] = None,
) -> None:
    """Export trades, fills, quotes or orders, or archive the whole log.

    The extension picks a table's format: .csv, .parquet, .json or .jsonl. `replay` loads an archive
    into either back end. Live services may be writing to the log meanwhile.
    """
    import asyncio

    subject, file = _subject_and_file(target, what)
    # The variable may be set for the sake of other commands.
    if subject != "fills" and firm not in (None, os.environ.get("CURBSIDE_FIRM")):
        raise InputError(f"--firm is only for fills; leave it out to export the {subject}")
    own_files = [Path(log + suffix).resolve() for suffix in ("", "-wal", "-shm")]
    if file != "-" and Path(file).resolve() in own_files:
        raise InputError(f"{file} would overwrite the log; give the export a name of its own")
    if subject == "log":
        _check_archive(file, format)
        count, size = asyncio.run(_archive(log, file))
        summary = f"Archived {count:,} records in {size:,} bytes."
    else:
        kind = _table_format(file, format)
        count = read_log(log, lambda recording: _table(recording, subject, file, kind, firm))
        noun = subject.removesuffix("s") if count == 1 else subject
        where = "" if file == "-" else f" to {file}"
        summary = f"Exported {count:,} {noun}{where}."
    if file == "-":
        print(summary, file=sys.stderr)
    elif format == "json":
        print_json({"what": subject, "file": file, "records": count})
    else:
        say(summary)


def _subject_and_file(target: list[str], what: What | None) -> tuple[str, str]:
    subjects = get_args(What)
    match target:
        case [subject] if subject in subjects:
            raise InputError(f"name a file after {subject}, or - for standard output")
        case [file]:
            return what or "log", file
        case [subject, _] if subject not in subjects:
            raise InputError(f"cannot export {subject!r}; {suggest(subject, subjects)}")
        case [subject, file] if what in (None, subject):
            return subject, file
    raise InputError("name one thing to export and one file, as in: export trades trades.csv")


def _check_archive(file: str, format: Format | None) -> None:
    if Path(file).suffix.lower() in _EXTENSIONS or format not in (None, "json"):
        raise InputError(
            f"{file}: a whole log is not a table; name the archive *.curbside.zst, "
            "or give --what trades, fills, quotes or orders"
        )
    if file == "-" and sys.stdout.isatty():
        raise InputError("an archive is not text; name a file, or redirect standard output")


def _table_format(file: str, given: Format | None) -> Format:
    named = _EXTENSIONS.get(Path(file).suffix.lower())
    if named is not None and given not in (None, "json", named):
        raise InputError(f"{file} is not named as {given}; change the name, or drop --format")
    format = named or given or ("csv" if file == "-" else None)
    if format is None:
        raise InputError(f"{file}: the extension picks the format; use {', '.join(_EXTENSIONS)}")
    if format == "parquet" and file == "-" and sys.stdout.isatty():
        raise InputError("Parquet is not text; name a file, or redirect standard output")
    return format


async def _archive(url: str, name: str) -> tuple[int, int]:
    from curbside.tools.replay.archive.export import export_log
    from curbside.tools.replay.outputs import output_file

    async with open_to_read(url) as log:
        with output_file(name) as file:
            exported = await export_log(log, file)
            file.flush()
            if stat.S_ISREG(os.fstat(file.fileno()).st_mode):  # it may become the only copy
                os.fsync(file.fileno())
    return exported.records, exported.size


async def _table(
    recording: "Recording", subject: str, name: str, format: Format, firm: str | None
) -> int:
    from contextlib import aclosing

    from curbside.tools.replay.outputs import output_file
    from curbside.tools.reports.firms import check_firm
    from curbside.tools.reports.formats import write_table
    from curbside.tools.reports.rows import TABLES, fill_rows

    row_type, read = TABLES[subject]
    if subject == "fills" and firm is not None:
        await check_firm(recording, firm)
        read = partial(fill_rows, firm=firm)
    async with aclosing(read(recording)) as rows:
        with output_file(name) as file:
            return await write_table(file, format, row_type, rows)
