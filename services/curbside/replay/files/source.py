"""Opens an input file: unpacks it, tells its format, and knows how far it has been read."""

import io
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from curbside.decoding.streams import CHUNK, DAMAGED, unpacked
from curbside.errors import InputError


class Source:
    """A file, or `-` for standard input. A reader keeps `position` at the record it last gave."""

    def __init__(self, name: str, path: Path | None = None) -> None:
        self.name = "standard input" if name == "-" else name
        self.path = path or (None if name == "-" else Path(name))
        self.position = 0
        self.counts = "line"
        self._raw: IO[bytes] | None = None
        self._peeked: io.BufferedReader | None = None
        self._bytes_read = 0

    @property
    def where(self) -> str:
        return f"{self.name}, {self.counts} {self.position}"

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.where}: {cause}")

    @property
    def size(self) -> int | None:
        return self.path.stat().st_size if self.path and self.path.is_file() else None

    @property
    def bytes_read(self) -> int:
        if self._raw is not None and not self._raw.closed and self._raw.seekable():
            self._bytes_read = self._raw.tell()
        return self._bytes_read

    def begins_with(self, signature: bytes) -> bool:
        """What this reads from a pipe cannot be put back, so the next reader carries on with it."""
        raw = self._open_raw()
        found = raw.peek(len(signature)).startswith(signature)
        if self.size is None:
            self._peeked = raw
        else:
            raw.close()
        return found

    def spool(self, stack: ExitStack) -> None:
        """Copy a pipe to a scratch file, so that it can be read twice."""
        if self.size is None:
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "input")
            with self._open_raw() as raw, copy.open("wb") as file:
                shutil.copyfileobj(raw, file)
            self.path = copy

    def _open_raw(self) -> io.BufferedReader:
        if self._peeked is not None:
            peeked, self._peeked = self._peeked, None
            return peeked
        try:
            file = io.FileIO(self.path or sys.stdin.fileno(), closefd=self.path is not None)
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}") from None
        return io.BufferedReader(file, CHUNK)

    @contextmanager
    def open(self) -> Iterator[io.BufferedReader]:
        """The bytes of the file, unpacked if they are gzip or zstd."""
        self.position = 0
        with self._open_raw() as raw:
            self._raw = raw
            try:
                yield unpacked(raw)
            except DAMAGED as error:
                raise InputError(f"{self.name} is cut short or damaged: {error}") from None
            self._bytes_read = self.bytes_read
