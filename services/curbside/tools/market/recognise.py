"""Finds a recording's files, and tells the format of each by its content."""

from collections.abc import Iterator
from pathlib import Path
from typing import Final

from curbside.tools.files.parts import is_litter, parts_of
from curbside.tools.files.source import Damaged, Source
from curbside.tools.files.workbook import is_workbook
from curbside.tools.market import own_records
from curbside.tools.market.capture import reader as opra_capture
from curbside.tools.market.cboe import chain as cboe_chain
from curbside.tools.market.databento import reader as databento
from curbside.tools.market.formats import Context, Glimpse, Reader, Recognise
from curbside.tools.market.lean import reader as lean
from curbside.tools.market.table import reader as tables
from curbside.tools.market.unrecognised import Unrecognised, why_unread

# Any table may pass for one of quotes, so that comes last.
_FORMATS: Final[tuple[Recognise, ...]] = (
    databento.recognise,
    opra_capture.recognise,
    lean.recognise,
    cboe_chain.recognise,
    own_records.recognise,
    tables.recognise,
)

_Found = tuple[Source, Reader | Unrecognised]


def recognised(path: Path, context: Context) -> Iterator[tuple[Source, Reader | None]]:
    """A folder, a zip file or a workbook may hold notes as well. Those have no reader."""
    if str(path) != "-" and _is_folder(path):
        found = list(_in_folder(path, context, set()))
    else:
        found = list(_in_file(_rereadable(path), context))
        faults = [reader for _, reader in found if isinstance(reader, Unrecognised)]
        if len(faults) == len(found):
            raise max(faults, key=lambda fault: fault.is_table)
    for source, reader in found:
        yield source, reader if isinstance(reader, Reader) else None


def reader_of(source: Source, context: Context) -> Reader:
    reader = _reader(Glimpse(source), context)
    if isinstance(reader, Unrecognised):
        raise reader
    return reader


def _reader(glimpse: Glimpse, context: Context) -> Reader | Unrecognised:
    for recognise in _FORMATS:
        try:
            if (reader := recognise(glimpse, context)) is not None:
                return reader
        except Unrecognised as fault:  # a table of something else
            fault.is_table = True
            return fault
    return why_unread(glimpse)


def _in_file(source: Source, context: Context) -> Iterator[_Found]:
    """A reader may claim a zip file whole. A workbook's sheets are always told one by one."""
    glimpse = Glimpse(source)
    parts = parts_of(source) if is_workbook(glimpse.members) else []
    if not parts:
        reader = _reader(glimpse, context)
        if isinstance(reader, Reader) or not (parts := parts_of(source)):
            yield source, reader
    for part in parts:
        yield from _in_file(part, context)


def _in_folder(folder: Path, context: Context, visited: set[Path]) -> Iterator[_Found]:
    """What is hidden is not read: editors and version control keep old copies there."""
    if folder.resolve() in visited:  # links may go in a circle
        return
    visited.add(folder.resolve())
    for path in _listed(folder):
        if is_litter(path.name):
            continue
        if path.name.startswith("."):
            yield Source(f"{path} (hidden)", path), Unrecognised(f"{path} is hidden")
        elif _is_folder(path):
            yield from _in_folder(path, context, visited)
        elif path.exists() and not path.is_file():  # opening a pipe would wait for a writer
            yield Source(str(path), path), Unrecognised(f"{path} is not a file")
        else:
            yield from _in_file(Source(str(path), path), context)


def _listed(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise Damaged(f"{folder}: {error.strerror}") from None


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError as error:
        raise Damaged(f"{path}: {error.strerror}") from None


def _rereadable(path: Path) -> Source:
    """A recording is read more than once, so a pipe is copied first."""
    source = Source(str(path))
    if source.size is None:
        source.copy_out()
    return source
