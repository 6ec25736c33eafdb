"""Reads one file's untidy records, and decides what becomes of those that cannot be read."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from curbside.core.decoding.style import Ambiguous, Style
from curbside.core.decoding.words import folded
from curbside.errors import InputError
from curbside.tools.files.account import UNREADABLE
from curbside.tools.files.fields import BadRecord, Fields, read_record, survey_record
from curbside.tools.files.lines import BAD, TextLines
from curbside.tools.files.reading import Reading
from curbside_schemas.values import Record


class Lenient:
    """`parse` gives the fields on a line. It serves to look ahead when a value is in doubt."""

    def __init__(self, lines: TextLines, reading: Reading, parse: Callable[[str], Fields]) -> None:
        self.style = Style(reading.dates, reading.decimal, self._survey)
        self._ignored = frozenset(map(folded, reading.ignored))
        self._lines = lines
        self._skipped = reading.skipped
        self._parse = parse
        self._fields: Fields = {}
        self._first_bad: InputError | None = None

    def read(self, fields: Fields) -> Record:
        self._fields = fields
        try:
            return read_record(fields, self.style, self._ignored)
        except Ambiguous as doubt:  # never skipped: it would drop the first 12 days of each month
            raise self._lines.source.error(f"{doubt}, or give {doubt.option}") from None

    def refuse(self, cause: Exception | str, size: int) -> None:
        """Stop the run, or under --skip-bad pass over this record."""
        if isinstance(cause, RecursionError):
            cause = "the record is nested too deeply; no field needs more than a few levels"
        error = self._lines.source.error(cause)
        if self._skipped is None:
            raise error from None
        self._first_bad = self._first_bad or error
        self._skipped.add(error)
        self._lines.source.pass_over(UNREADABLE)
        self._lines.pass_over(BAD + size)

    def found_nothing(self) -> None:
        if self._first_bad is not None:
            raise InputError(f"{self._first_bad} (no record of this file can be read)")

    def _survey(self) -> None:
        for fields in self._nearby():
            survey_record(fields, self.style)

    def _nearby(self) -> Iterable[Fields]:
        yield self._fields
        for line in self._lines.ahead():
            with suppress(BadRecord, ValueError, RecursionError):
                yield self._parse(line)
