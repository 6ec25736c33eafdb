"""The lines of a text file, within bounds that no file can push memory or time past."""

import io
from collections import deque
from collections.abc import Iterator
from typing import Final

from curbside.decoding.streams import as_text
from curbside.errors import InputError
from curbside.replay.files.source import Source

MAX_LINE: Final = 1 << 20
AS_LINES: Final = "turn a JSON array into JSON Lines with jq -c '.[]'"
_LOOK_AHEAD: Final = 1 << 18
# Enough for a worksheet's full million empty rows, or for 10,000 bad records.
_MOST_WASTE: Final = 100_000_000
BLANK: Final = 50
BAD: Final = 10_000


class Lines:
    """Iterating keeps the source's position. A reader zeroes `waste` at each good record."""

    def __init__(self, source: Source, stream: io.BufferedReader) -> None:
        try:
            self._readline = as_text(stream).readline
        except ValueError as error:
            raise InputError(f"{source.name}: {error}") from None
        self.source = source
        self.waste = 0
        self._held: deque[str] = deque()

    def __iter__(self) -> Iterator[str]:
        source, held, readline = self.source, self._held, self._readline
        try:
            while line := held.popleft() if held else readline(MAX_LINE):
                source.position += 1
                if len(line) == MAX_LINE:
                    raise self._too_long(line)
                yield line
        except UnicodeDecodeError as error:
            raise self._damaged(error) from None

    def put_back(self, line: str) -> None:
        self._held.appendleft(line)
        self.source.position -= 1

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
        return InputError(
            f"{self.source.name} is cut short or damaged after line {self.source.position} "
            f"({error.encoding}: {error.reason}); save it again"
        )

    def _too_long(self, line: str) -> InputError:
        remedy = AS_LINES if line.lstrip().startswith("[") else "put one record on each"
        return self.source.error(f"the line is over {MAX_LINE:,} characters; {remedy}")
