"""The lines of a text file, within bounds that no file can push memory or time past."""

import io
from collections import deque
from collections.abc import Callable, Iterator
from typing import Final

from curbside.core.decoding.streams import as_text
from curbside.errors import InputError
from curbside.tools.files.source import Damaged, NotInput, Source

MAX_LINE: Final = 1 << 20
_TOO_LONG: Final = f"the line is over {MAX_LINE:,} characters; put one record on each"
_LOOK_AHEAD: Final = 1 << 18
# Enough for a worksheet's full million empty rows, or for 10,000 bad records.
_MOST_WASTE: Final = 100_000_000
BLANK: Final = 50
BAD: Final = 10_000


class TextLines:
    """Iterating keeps the source's position. A reader zeroes `waste` at each good record.

    In place of a stream it takes pieces of text, such as the items of an array, as its lines.
    """

    def __init__(self, source: Source, stream: io.BufferedReader | Iterator[str]) -> None:
        self._readline: Callable[[int], str]
        self._read: Callable[[int], str]
        if isinstance(stream, io.BufferedReader):
            try:
                text = as_text(stream)
            except ValueError as error:
                raise NotInput(f"{source.name}: {error}") from None
            self._readline, self._read = text.readline, text.read
        else:
            self._readline = self._read = _one_by_one(stream)
        self.source = source
        self.waste = 0
        self._held: deque[str] = deque()

    def __iter__(self) -> Iterator[str]:
        source, held, readline = self.source, self._held, self._readline
        try:
            while line := held.popleft() if held else readline(MAX_LINE):
                source.position += 1
                if len(line) == MAX_LINE:
                    raise source.error(_TOO_LONG)
                yield line
        except UnicodeDecodeError as error:
            raise self._damaged(error) from None

    def peek(self) -> str:
        """The next line, or the start of a very long one. It is empty at the end of the file."""
        try:
            if not self._held and (line := self._readline(MAX_LINE)):
                self._held.append(line)
        except UnicodeDecodeError as error:
            raise self._damaged(error) from None
        return self._held[0] if self._held else ""

    def read(self, size: int) -> str:
        """The text after what has been peeked at, regardless of lines."""
        try:
            return self._read(size)
        except UnicodeDecodeError as error:
            raise self._damaged(error) from None

    def ahead(self) -> list[str]:
        """The next few thousand lines, which are still to come."""
        size = sum(map(len, self._held))
        try:
            while size < _LOOK_AHEAD and (line := self._readline(MAX_LINE)):
                self._held.append(line)
                size += len(line)
        except UnicodeDecodeError as error:
            raise self._damaged(error) from None
        return list(self._held)

    def pass_over(self, cost: int) -> None:
        """A small packed file can hold lines without end, and no record."""
        self.waste += cost
        if self.waste > _MOST_WASTE:
            raise self.source.error(
                "too many lines in a row hold no record; check that this is the right file"
            )

    def _damaged(self, error: UnicodeDecodeError) -> InputError:
        return Damaged(
            f"{self.source.name} is cut short or damaged after line {self.source.position} "
            f"({error.encoding}: {error.reason}); save it again"
        )


def _one_by_one(pieces: Iterator[str]) -> Callable[[int], str]:
    return lambda size: next(pieces, "")[:size]
