"""What the user has said about how the files are to be read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from curbside.core.decoding.style import DateOrder, DecimalMark

_MOST_REPORTED: Final = 20


class Skipped:
    """Counts the records that --skip-bad passes over, and reports the first few."""

    def __init__(self, report: Callable[[str], object]) -> None:
        self.count = 0
        self._report = report
        self._in_this_pass = 0

    def begin_pass(self) -> None:
        """The files may be read twice, once to check them. A record counts only once."""
        self._in_this_pass = 0

    def add(self, error: Exception) -> None:
        self._in_this_pass += 1
        if self._in_this_pass > self.count:
            self.count += 1
            if self.count <= _MOST_REPORTED:
                self._report(f"skipped {error}")
            elif self.count == _MOST_REPORTED + 1:
                self._report("further skipped records are counted, but not listed")


@dataclass(frozen=True)
class Reading:
    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    ignored: tuple[str, ...] = ()  # columns that are the user's own
    sort: bool = False
    skipped: Skipped | None = None  # None if a bad record stops the run
