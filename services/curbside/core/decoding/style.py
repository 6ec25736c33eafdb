"""How one file writes what can be read two ways: 03/04/2023 and 1,250."""

from collections.abc import Callable
from typing import Literal

DateOrder = Literal["mdy", "dmy"]
DecimalMark = Literal["point", "comma"]


class Ambiguous(ValueError):
    """A value has two readings, and nothing in its file tells which is meant."""

    def __init__(self, cause: str, option: str) -> None:
        super().__init__(cause)
        self.option = option  # which would settle it


class Habit:
    """One of two ways of writing. The user states it, or the file's other values show it."""

    def __init__(self, option: str, stated: str | None, survey: Callable[[], None]) -> None:
        self._option = option
        self._stated = stated
        self._survey = survey
        self._surveying = self._surveyed = False
        self._seen: set[str] = set()
        self._assumed: tuple[str, str] | None = None

    def note(self, way: str, text: str) -> None:
        """`text` can only have been written this way."""
        if self._assumed and self._assumed[0] != way:
            raise Ambiguous(
                f"{text!r} is written the other way from how {self._assumed[1]!r} was read; "
                "write the whole file one way",
                self._option,
            )
        self._seen.add(way)

    def choose(self, text: str, doubt: str, usual: str | None = None) -> str:
        """The way to read `text`. The `usual` one holds if the file shows neither."""
        if not self._seen and not self._surveyed:
            self._surveying = self._surveyed = True
            self._survey()
            self._surveying = False
        if self._surveying:
            raise Ambiguous(doubt, self._option)
        if self._stated is not None:
            if self._seen and self._stated not in self._seen:
                raise Ambiguous(f"{doubt}, since the file is not {self._stated}", self._option)
            return self._stated
        way = next(iter(self._seen), usual)
        if way is None or len(self._seen) > 1:
            raise Ambiguous(doubt, self._option)
        self._assumed = way, text
        return way


class Style:
    """`survey` reads the values near at hand, so that they can settle a doubt."""

    def __init__(
        self,
        dates: DateOrder | None = None,
        decimal: DecimalMark | None = None,
        survey: Callable[[], None] = lambda: None,
    ) -> None:
        self.dates = Habit("--dates mdy or --dates dmy", dates, survey)
        self.decimal = Habit("--decimal point or --decimal comma", decimal, survey)
        # JSON and TOML define the point. It is usual beside commas, and open beside ; or a tab.
        self.point: Literal["defined", "usual", "open"] = "defined"
