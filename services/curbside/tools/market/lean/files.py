"""The CSV files in one of Lean's zips, or a loose one, and their lines."""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO, Final

from curbside.core.decoding.streams import ZIP, seekable
from curbside.errors import InputError
from curbside.tools.files.parts import is_litter
from curbside.tools.files.source import Source

Open = Callable[[], IO[bytes]]

LONGEST_LINE: Final = 1024
_IN_MEMORY: Final = 1 << 20


@contextmanager
def files_in(source: Source) -> Iterator[dict[str, Open]]:
    """A way to open each file, by its name."""
    with source.open() as stream, ExitStack() as stack:
        if not stream.peek(len(ZIP)).startswith(ZIP):
            yield {source.name: lambda: stack.enter_context(source.open())}
            return
        try:
            archive = zipfile.ZipFile(stack.enter_context(seekable(stream)))
        except NotImplementedError as error:
            raise source.damaged(error) from None
        yield {name: partial(_open, archive, name, source) for name in _names_in(archive)}


def _names_in(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if not name.endswith("/") and not is_litter(name)]


def _open(archive: zipfile.ZipFile, name: str, source: Source) -> IO[bytes]:
    try:
        return archive.open(name)
    except (RuntimeError, NotImplementedError):
        raise InputError(
            f"{source.name}: {name} has a password or an unusual compression; unzip the file first"
        ) from None


class Spool:
    """Many files, unpacked end to end into one temporary file and read side by side.

    An open member of a zip takes some 50 KB, and a chain has tens of thousands. Here each takes
    one small block, and they share a descriptor.
    """

    def __init__(self, stack: ExitStack) -> None:
        self._file = stack.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY))  # noqa: SIM115

    def lines_of(self, file: IO[bytes]) -> Iterator[bytes]:
        begins = self._file.seek(0, io.SEEK_END)
        shutil.copyfileobj(file, self._file)
        return self._lines(begins, self._file.tell())

    def _lines(self, at: int, end: int) -> Iterator[bytes]:
        """A line that is too long comes in pieces, none of which can be read."""
        while at < end:
            self._file.seek(at)
            block = self._file.read(min(LONGEST_LINE, end - at))
            if at + len(block) < end:
                block = block[: block.rfind(b"\n") + 1] or block
            at += len(block)
            yield from io.BytesIO(block)
