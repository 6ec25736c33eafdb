"""A recording's files as one stream in time order, in bounded memory however many they are.

A file that is in time order is streamed, and is opened only when its first record is due. Tables
are often in order of series, so they are read at the start and sorted through temporary files. So
are streamed files, if more of them overlap in time than may be open at once.
"""

import heapq
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Final

from curbside.errors import InputError
from curbside.rulebook.editions import Rulebook
from curbside.tools.files.account import FILTERED_OUT, Account
from curbside.tools.files.merge import by_time, placed, time_and_file
from curbside.tools.files.sorting import Placed, sort_by_time
from curbside.tools.files.source import Source
from curbside.tools.market import timing
from curbside.tools.market.formats import Context, Reader
from curbside.tools.market.hours import Hours
from curbside.tools.market.options import MarketOptions
from curbside.tools.market.recognise import recognised
from curbside.tools.market.repeats import without_repeats
from curbside.tools.market.roots import default_settings
from curbside.tools.market.table.shared import AllTables
from curbside_schemas.inputs import ListRoots, MarketQuote
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.times import HOUR, NEVER, format_time
from curbside_schemas.values import Record

_MOST_OPEN: Final = 64
_SORTED_TOGETHER: Final = 24 * HOUR
_SORT_MEMORY: Final = 1 << 22


@dataclass
class _File:
    source: Source
    reader: Reader
    named: bool  # by the user, rather than found among others in a folder or a zip file


class RecordedMarket:
    def __init__(
        self, paths: Iterable[str | PathLike[str]], options: MarketOptions, rulebook: Rulebook
    ) -> None:
        self.options = options
        self.use_rulebook(rulebook)
        self.not_recordings: list[Source] = []  # other files in the folders
        self.listed: list[str] = []  # the roots that the rulebook lacked
        self._files = self._find(paths)
        self.sources = [file.source for file in self._files]
        self._seen: set[str] = set()
        self._to_list: list[str] = []
        if options.at is not None and not self.has_snapshot:
            raise InputError(
                "--market-at is for a snapshot, and these files have their own times; "
                "it moves a table of quotes only if they are all of one instant or one date"
            )

    def use_rulebook(self, rulebook: Rulebook) -> None:
        """A log that has begun keeps its own, which is known only once the log is open."""
        self._rulebook = rulebook
        self.hours = Hours(rulebook)

    @property
    def has_snapshot(self) -> bool:
        return any(file.reader.timing == "snapshot" for file in self._files)

    def _find(self, paths: Iterable[str | PathLike[str]]) -> list[_File]:
        context = Context(self.options)
        tables = context.shared(AllTables)
        tables.rulebook = lambda: self._rulebook
        files: dict[tuple[Path, str], _File] = {}
        for path in map(Path, paths):
            found = list(recognised(path, context))
            if not any(reader for _, reader in found):
                raise InputError(f"{path} has no file that --market reads{_among(found)}")
            named = not path.is_dir() and len(found) == 1
            for source, reader in found:
                if reader is None:
                    self.not_recordings.append(source)
                else:  # a file that is named twice must not trade twice
                    files.setdefault(source.identity, _File(source, reader, named))
        if not files:
            raise InputError("the market needs a file or a folder")
        tables.check_options(self.options)
        return sorted(files.values(), key=lambda file: (file.reader.turn, file.reader.taken))

    def merged_with(self, inputs: Iterator[Placed]) -> Iterator[Placed]:
        """A root is listed as soon as it is known of, so that an early order finds it."""
        self.listed, self._to_list = [], []
        self._seen = set(self._rulebook.latest.roots)
        records = self._records()
        if len(self.sources) > 1:
            records = without_repeats(records, self.sources)
        for each in by_time([self._by_instant(records), inputs]):
            if self._to_list:
                roots, self._to_list = sorted(self._to_list), []
                self.listed += roots
                listing = ListRoots(each[-1].ts, {root: default_settings(root) for root in roots})
                yield each[0], each[1], True, listing
            yield each

    def check_used(self) -> None:
        """After a run: whatever was read, the exchange may have had no use for it."""
        for file in self._files:
            if file.named and file.source.account.has_nothing_usable:
                raise file.source.nothing_usable()
        if all(source.account.has_nothing_usable for source in self.sources):
            raise self.sources[0].nothing_usable()

    def _records(self) -> Iterator[Placed]:
        files = list(enumerate(self._files))
        for _, file in files:
            for root in filter(self.options.selection.picks_root, file.reader.roots):
                self._meet(root)
        unordered = [index for index, file in files if not file.reader.ordered]
        ordered = [index for index, file in files if file.reader.ordered]
        # With few files there is no need to learn when each begins: all can be open throughout.
        starts = [(self._start_of(i) if len(ordered) > _MOST_OPEN else 0, i) for i in ordered]
        if self.options.reading.skipped is not None and len(ordered) > _MOST_OPEN:
            self.options.reading.skipped.begin_pass()
        found = has_series = False
        for each in self._merge(self._sorted(unordered), deque(sorted(starts))):
            found, has_series = True, has_series or hasattr(each[-1], "symbol")
            yield each
        if not has_series:
            self._check_filters()
        if not found:
            raise self.sources[0].nothing_usable()

    def _by_instant(self, records: Iterator[Placed]) -> Iterator[Placed]:
        """Mark a quote as partial if its matching unit is about to get another of that instant."""
        one_unit = self._rulebook.latest.units == 1
        held = next(records, None)
        if held is None:
            return
        for each in records:
            quote, following = held[-1], each[-1]
            if quote.ts == following.ts and isinstance(quote, MarketQuote):
                quote.partial = isinstance(following, MarketQuote) and (
                    one_unit or self._unit_of(quote) == self._unit_of(following)
                )
            yield held
            held = each
        yield held

    def _unit_of(self, quote: MarketQuote) -> int:
        rules, root = self._rulebook.latest, root_of(quote.symbol)
        if root in rules.roots:
            return rules.unit_for(rules.roots[root].underlying)
        return rules.unit_for(default_settings(root).get("underlying", root))

    def _merge(self, first: Iterator[Placed], due: deque[tuple[int, int]]) -> Iterator[Placed]:
        """`due` has the time of each unopened file's first record, and the file's index."""
        heads: list[tuple[tuple[int, int], Placed, Iterator[Placed]]] = []

        def add(stream: Iterator[Placed]) -> None:
            if (head := next(stream, None)) is not None:
                heapq.heappush(heads, (time_and_file(head), head, stream))

        add(first)
        while heads or due:
            if due and (not heads or due[0][0] <= heads[0][0][0]):
                add(self._open_next(due, crowded=len(heads) > _MOST_OPEN))
            elif len(heads) == 1 and not due:
                _, head, stream = heads.pop()
                yield from chain([head], stream)
            else:
                _, head, stream = heapq.heappop(heads)
                yield head
                add(stream)

    def _open_next(self, due: deque[tuple[int, int]], crowded: bool) -> Iterator[Placed]:
        begins, index = due.popleft()
        if not crowded:
            return self._read(index)
        together = [index]
        while due and due[0][0] < begins + _SORTED_TOGETHER:
            together.append(due.popleft()[1])
        return self._sorted(together)

    def _sorted(self, indexes: list[int]) -> Iterator[Placed]:
        return sort_by_time(chain.from_iterable(map(self._read, indexes)), _SORT_MEMORY)

    def _start_of(self, index: int) -> int:
        first = next(self._read(index), None)
        return NEVER if first is None else first[-1].ts

    def _read(self, index: int) -> Iterator[Placed]:
        file = self._files[index]
        source, reader = file.source, file.reader
        source.account, source.is_extra = Account(reader.format), False
        records = placed(index, source, self._picked(file))
        if reader.timing == "bars":
            records = timing.bars_in_session(records, self.hours)
        elif reader.timing == "snapshot":
            records = timing.snapshot_in_session(records, self.hours, source.account)
        if (first := next(records, None)) is not None:
            yield first
            yield from records
        elif file.named and source.account.has_nothing_usable:
            raise source.nothing_usable()

    def _picked(self, file: _File) -> Iterator[Record]:
        """Readers apply the filters as early as they can. This catches what they leave."""
        source, selection = file.source, self.options.selection
        latest = 0
        for record in file.reader.read():
            if record.ts < latest and file.reader.ordered:
                raise source.error(
                    f"its time, {format_time(record.ts)}, is before the previous record's "
                    f"{format_time(latest)}; put the file in time order"
                )
            latest = record.ts
            symbol = getattr(record, "symbol", None)
            if symbol is not None:
                if not selection.is_everything and not selection.picks_symbol(symbol):
                    if not source.is_extra:
                        source.pass_over(FILTERED_OUT)
                    source.is_extra = False
                    continue
                if root_of(symbol) not in self._seen and (osi := parse_symbol(symbol)):
                    self._meet(osi.root)
            yield record

    def _meet(self, root: str) -> None:
        if root not in self._seen:
            self._seen.add(root)
            self._to_list.append(root)

    def _check_filters(self) -> None:
        for source in self.sources:
            if FILTERED_OUT in source.account.passed_over:
                raise InputError(
                    f"the filters pick nothing in the recording. {source.name}: "
                    f"{source.account.contents()}"
                )


def _among(found: list[tuple[Source, Reader | None]]) -> str:
    names = [Path(source.name).name for source, _ in found]
    if not names:
        return "; it is empty"
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return f"; it holds {', '.join(names[:3])}{more}. Name one of them to learn why"
