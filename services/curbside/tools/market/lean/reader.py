"""QuantConnect Lean's zips of options, indexes and stocks, and the CSV files from inside them.

A zip has a file for each series, so its files are merged by time.
"""

import codecs
import heapq
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, islice
from typing import Final

from curbside.core.decoding.streams import CHUNK, ZIP
from curbside.errors import InputError
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.source import Source
from curbside.tools.market.formats import Context, Glimpse, Reader
from curbside.tools.market.lean.files import LONGEST_LINE, Open, Spool, files_in
from curbside.tools.market.lean.names import LeanName, member_named
from curbside.tools.market.lean.rows import CENTRAL, Cells, Rows, index_named, turn_of, zone_of
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.unreadable import refuse
from curbside_schemas.values import Record

# The time, the member's rank, the line's number, its cells or its fault, and its member's reader.
_Line = tuple[int, int, int, Cells | ValueError, Rows]

_LONG_BAR: Final = re.compile(rb"\d{8} \d\d:\d\d(,[\d.]*){5}((,[\d.]*){5})?")
_FRACTION: Final = re.compile(rb"\.\d*[1-9]")
_NOTES: Final = (".txt", ".md")
_SAMPLED_FILES: Final = 20
_SAMPLED_ROWS: Final = 5


@dataclass(frozen=True)
class _Survey:
    """What the first rows of a few members show, and their names do not."""

    daily: bool  # rather than hourly
    stock_quotes: bool
    # Tickers with prices in plain dollars. Lean scales those of US stocks and their options.
    unscaled: frozenset[tuple[str, bool]]


def recognise(glimpse: Glimpse, context: Context) -> Reader | None:
    source = glimpse.source
    if not glimpse.head.startswith(ZIP) and member_named(source.name) is None:
        return None
    with files_in(source) as files:
        members = [member for member in map(member_named, files) if member]
        if len(members) < sum(not name.lower().endswith(_NOTES) for name in files):
            return None  # its files are then told one by one
        rows = {each: _first_rows(files[each.name]) for each in members[:_SAMPLED_FILES]}
    if not any(_is_leans(member, sample) for member, sample in rows.items()):
        return None
    survey, options = _survey(rows), context.options
    is_ticks = all(member.resolution == "tick" for member in members)
    return Reader(
        _format(members[0], survey),
        lambda: _Archive(source, options, survey).records(),
        "ticks" if is_ticks else "bars",
        turn=max(map(turn_of, members)),
        roots=frozenset(
            each.ticker for each in members if each.osi and not _unusable(each, survey)
        ),
    )


def _first_rows(open_file: Open) -> list[bytes]:
    with open_file() as file:
        lines = [file.readline(LONGEST_LINE) for _ in range(_SAMPLED_ROWS)]
    return list(filter(None, map(_stripped, lines)))


def _stripped(line: bytes) -> bytes:
    return line.removeprefix(codecs.BOM_UTF8).strip()


def _is_leans(member: LeanName, rows: list[bytes]) -> bool:
    """A name such as spx.csv proves nothing, and a file that has gained a header is a table."""
    if not member.kind:
        return bool(rows and _LONG_BAR.fullmatch(rows[0]))
    return not rows or rows[0][:1].isdigit()


def _survey(rows: dict[LeanName, list[bytes]]) -> _Survey:
    dated = [row for member, sample in rows.items() if member.day is None for row in sample]
    return _Survey(
        daily=all(b" 00:00," in row for row in dated),
        stock_quotes=any(row.count(b",") == 10 for row in dated),
        unscaled=frozenset(
            (member.ticker, member.is_option)
            for member, sample in rows.items()
            if any(_FRACTION.search(b",".join(row.split(b",")[1:5])) for row in sample)
        ),
    )


def _format(member: LeanName, survey: _Survey) -> str:
    every = member.resolution or ("daily" if survey.daily else "hour")
    rows = "ticks" if every == "tick" else f"{every} bars"
    if member.kind == "openinterest":
        return "a Lean file of open interest"
    if member.is_option:
        return f"a Lean file of option {member.kind}s in {rows}"
    return f"a Lean file of an underlying's {rows}"


def _unusable(member: LeanName, survey: _Survey) -> str | None:
    if member.kind == "openinterest":
        return "it is open interest"
    is_unscaled = (member.ticker, member.is_option) in survey.unscaled
    if member.is_option:
        if is_unscaled:
            return "its prices are not in ten-thousandths, as in an option on a future"
        return "its series has no OSI symbol" if member.osi is None else None
    if member.kind == "quote" or (not member.kind and survey.stock_quotes):
        return "it is a quote of something other than an option"
    if is_unscaled and not index_named(member.ticker):
        return "it is of neither a US stock nor an index with listed options"
    return None


class _Archive:
    """One pass over a zip, or over a loose file."""

    def __init__(self, source: Source, options: MarketOptions, survey: _Survey) -> None:
        self._source = source
        self._options = options
        self._survey = survey

    def records(self) -> Iterator[Record]:
        source = self._source
        lines = chain(self._first_line(), islice(self._lines(), 1, None))
        source.counts = "row"
        for source.position, (ts, _, number, cells, rows) in enumerate(lines, 1):
            try:
                if isinstance(cells, ValueError):
                    raise cells
                record = rows.record(ts, cells)
            except ValueError as error:
                refuse(self._error(rows.member, number, error), source, self._options.reading)
                continue
            if isinstance(record, str):
                source.pass_over(record, rows.member.name)
            else:
                yield record

    def _error(self, member: LeanName, number: int, cause: ValueError) -> InputError:
        names = ", ".join(dict.fromkeys([self._source.name, member.name]))
        return InputError(f"{names}, line {number}: {cause}")

    def _first_line(self) -> list[_Line]:
        """Found without unpacking, so that a file holds nothing until its time comes."""
        with files_in(self._source) as files:
            self._account_for_unwanted(files)
            firsts = []
            for rank, rows in enumerate(self._wanted(files)):
                with files[rows.member.name]() as file:
                    lines = iter(lambda: file.readline(LONGEST_LINE), b"")
                    firsts += list(islice(_timed(lines, rank, rows), 1))
            return sorted(firsts)[:1]

    def _lines(self) -> Iterator[_Line]:
        with ExitStack() as stack:
            spool, streams = Spool(stack), []
            with files_in(self._source) as files:
                for rank, rows in enumerate(self._wanted(files)):
                    with files[rows.member.name]() as file:
                        streams.append(_timed(spool.lines_of(file), rank, rows))
            del files
            yield from heapq.merge(*streams)

    def _wanted(self, names: Iterable[str]) -> Iterator[Rows]:
        members = [member for member in map(member_named, names) if member]
        for member in sorted(members, key=turn_of):
            if self._is_picked(member) and not _unusable(member, self._survey):
                yield Rows(member)

    def _is_picked(self, member: LeanName) -> bool:
        return member.osi is None or self._options.selection.picks(member.osi)

    def _account_for_unwanted(self, files: dict[str, Open]) -> None:
        source = self._source
        source.counts = "file"
        for source.position, (name, open_file) in enumerate(files.items(), 1):
            if (member := member_named(name)) is None:
                source.pass_over("it is a file whose name is not one of Lean's", name)
            elif not self._is_picked(member):
                source.pass_over(FILTERED_OUT, name)
                source.account.note("A series that is not picked is not unpacked, and counts once.")
            elif why := _unusable(member, self._survey):
                source.pass_over(why, name, _count_rows(open_file))
            elif zone_of(member) is CENTRAL:
                source.account.note(f"Lean keeps {member.ticker} in Central time.")


def _timed(lines: Iterable[bytes], rank: int, rows: Rows) -> Iterator[_Line]:
    """A line whose time cannot be read keeps its place, behind the line before."""
    ts = 0
    for number, line in enumerate(lines, 1):
        if line := _stripped(line):
            cells = line.split(b",")
            try:
                ts = rows.time(cells[0])
            except ValueError as error:
                yield ts, rank, number, error, rows
            else:
                yield ts, rank, number, cells, rows


def _count_rows(open_file: Open) -> int:
    with open_file() as file:
        return sum(bool(line.strip()) for line in iter(lambda: file.readline(CHUNK), b""))
