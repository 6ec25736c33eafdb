"""Opens an input file: unpacks it, tells its format, and knows how far it has been read."""

import io
import shutil
import sys
import tempfile
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from curbside.core.decoding.streams import CHUNK, DAMAGED, unpacked
from curbside.errors import InputError
from curbside.tools.files.account import Account


class Damaged(InputError):
    """A file cannot be opened or unpacked, so there is no telling what it holds."""


class NotInput(InputError):
    """Nothing in a file suggests that it was meant to hold records."""


class _Scratch:
    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="curbside-"), "input")
        self.remove = weakref.finalize(self, shutil.rmtree, self.path.parent, ignore_errors=True)


class Source:
    """A file, or `-` for standard input. A reader keeps `position` at the record it last gave."""

    def __init__(self, name: str, path: Path | None = None) -> None:
        self.name = "standard input" if name == "-" else name
        self.path = path or (None if name == "-" else Path(name))
        self.sheet: str | None = None  # of a workbook that has several
        self.depth = 0  # how many zip files it lies within
        # The parts of its zip file or workbook that may yet hold records. They share this set.
        self.candidates: set[Source] = set()
        self.position = 0
        self.counts = "line"
        self.is_dbn = False  # known once it is read
        self.account = Account()
        # A reader sets this just before it gives a record that is not one more of the file's
        # own: the second to come of one, or an index value from a title.
        self.is_extra = False
        self._raw: IO[bytes] | None = None
        self._peeked: io.BufferedReader | None = None
        self._bytes_read = 0
        self._scratch: _Scratch | None = None

    @property
    def identity(self) -> tuple[Path, str]:
        """The same for one file under two names: its path, and its name within that."""
        return (self.path or Path("-")).resolve(), self.sheet or ""

    @property
    def where(self) -> str:
        return f"{self.name}, {self.counts} {self.position}"

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def damaged(self, cause: object) -> InputError:
        return Damaged(f"{self.name} is cut short or damaged: {cause}")

    def nothing_usable(self) -> InputError:
        return InputError(f"{self.name} has nothing usable: {self.account.contents()}")

    def pass_over_given(self, position: int, record: object, why: str) -> None:
        """Account for a record that the reader gave from there, and that turned out of no use."""
        self.account.waiting -= 1
        if not self.account.count_again(why, 1):
            place, symbol = f"{self.counts} {position:,}", getattr(record, "symbol", None)
            self.account.add_reason(why, 1, f"{place}: {symbol}" if symbol else place)

    def pass_over(self, why: str, example: str | None = None, count: int = 1) -> None:
        """Account for records that give nothing. What differs between them goes in `example`."""
        if not self.account.count_again(why, count):
            place = f"{self.counts} {self.position:,}"
            self.account.add_reason(why, count, f"{place}: {example[:64]}" if example else place)

    @property
    def size(self) -> int | None:
        return self.path.stat().st_size if self.path and self.path.is_file() else None

    @property
    def bytes_read(self) -> int:
        if self._raw is not None and not self._raw.closed and self._raw.seekable():
            self._bytes_read = self._raw.tell()
        return self._bytes_read

    def begins_with(self, signature: bytes | tuple[bytes, ...]) -> bool:
        """What this reads from a pipe cannot be put back, so the next reader carries on with it."""
        raw = self._open_raw()
        try:
            found = raw.peek(1).startswith(signature)  # this fills the buffer
        except DAMAGED as error:
            raise self.damaged(error) from None
        if self.size is None:
            self._peeked = raw
        else:
            raw.close()
        return found

    def spool(self, stack: ExitStack) -> None:
        """Copy a pipe to a scratch file, so that it can be read twice."""
        if self.size is None:
            stack.callback(self.copy_out())

    def copy_out(self) -> Callable[[], object]:
        """Carry on with a copy on disk. It goes when this source does, or the result is called."""
        scratch = _Scratch()
        try:
            with self._open_raw() as raw, scratch.path.open("wb") as file:
                shutil.copyfileobj(raw, file)
        except DAMAGED as error:
            raise Damaged(f"{self.name} cannot be copied to a temporary file: {error}") from None
        self.path, self._scratch = scratch.path, scratch
        return scratch.remove

    def _open_raw(self) -> io.BufferedReader:
        if self._peeked is not None:
            peeked, self._peeked = self._peeked, None
            return peeked
        try:
            file = io.FileIO(self.path or sys.stdin.fileno(), closefd=self.path is not None)
        except OSError as error:
            raise Damaged(f"{self.name}: {error.strerror}") from None
        return io.BufferedReader(file, CHUNK)

    @contextmanager
    def open(self) -> Iterator[io.BufferedReader]:
        """The bytes of the file, unpacked if they are compressed."""
        self.position = 0
        with self._open_raw() as raw:
            self._raw = raw
            try:
                yield unpacked(raw)
            except DAMAGED as error:
                raise self.damaged(error) from None
            self._bytes_read = self.bytes_read
