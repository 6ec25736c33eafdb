"""Squares a run's configuration and files with what its log already has."""

from collections.abc import Iterator
from contextlib import aclosing
from itertools import chain
from typing import Final, NamedTuple

from msgspec.structs import replace

from curbside.errors import ConfigError, InputError
from curbside.log.base import Log
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.files.account import ALREADY_LOGGED
from curbside.tools.files.cme_dbn import is_cme
from curbside.tools.files.merge import Merged
from curbside.tools.replay import recorded
from curbside_schemas.frames import CLOCK, SIGNALS
from curbside_schemas.inputs import CmeLimits, CmeSignal
from curbside_schemas.times import format_time
from curbside_schemas.values import Record

_NOT_READ_THEN: Final = "before the end of a log that release 0.1.0 wrote without it"


class Unlogged(NamedTuple):
    inputs: Iterator[Record]
    skipped: int = 0
    last_number: int = 0  # of the inputs in the log


async def choose_rulebook(log: Log | None, given: Rulebook | None) -> Rulebook:
    """The log's own, or else the one given, or else the shipped one."""
    start = None if log is None else await recorded.start_of(log)
    if start is None:
        rulebook = given or load_rulebook()
        if log is not None and log.units != rulebook.latest.units:
            raise ConfigError(f"{log.url} was made with units = {log.units}")
        return rulebook
    # A later release may ship other defaults, so only the user's own layer is compared.
    if given is not None and given.layers[-1] != start.layers[-1]:
        raise ConfigError(
            "the log was begun under another configuration, and keeps its own; "
            "leave out --config, or use a new log"
        )
    return Rulebook(start.layers)


async def skip_logged(log: Log | None, files: Merged) -> Unlogged:
    """Pass over the inputs that the log already has, so that a second run doubles nothing."""
    start = None if log is None else await recorded.start_of(log)
    if log is None or start is None:
        return Unlogged(iter(files))
    is_first_release = "stale_input" not in Rulebook(start.layers).latest.corrections
    squaring, last_number, reached = _Squaring(files, is_first_release), 0, 0
    async with aclosing(recorded.inputs_of(log)) as logged:
        async for old in logged:
            last_number, reached = old.number, max(reached, old.ts)
            if squaring.record is None:
                break
            squaring.square_with(old)
    last_tick = 0 if squaring.record is None else await _last_tick(log)
    squaring.pass_unlogged_before(last_tick)
    if squaring.record is not None:  # before the claim, which would stop a replay that is running
        check_not_passed(files, squaring.record, max(reached, last_tick))
    return Unlogged(squaring.rest(), squaring.skipped, last_number)


def check_not_passed(files: Merged, first: Record, reached: int) -> None:
    if first.ts < reached:
        raise InputError(
            f"{files.where}: the log has already reached {format_time(reached)}, "
            "which is after this record; use a new log"
        )


class _Squaring:
    """Walks the files beside the log's inputs.

    Release 0.1.0 made other signals of a CME file: none of its sampled quotes, for one. So in a
    log of that release, a signal that only one side has is no sign of a different file.
    """

    def __init__(self, files: Merged, is_first_release: bool) -> None:
        self._files = files
        self._inputs = iter(files)
        self._is_first_release = is_first_release
        self.record = next(self._inputs, None)
        self.skipped = 0

    @property
    def was_read_otherwise(self) -> bool:
        """Whether the log may lack the present record, though it was given the same file."""
        return self._is_first_release and self.record is not None and is_cme(self._files.counts_in)

    def square_with(self, old: Record) -> None:
        while (record := self.record) is not None:
            if self._is_same(record, old):
                self.skipped += 1
                self._pass_over(record, ALREADY_LOGGED)
                return
            if record.ts > old.ts:
                return
            if not self.was_read_otherwise:
                self._check_difference(old)
                return
            self._pass_over(record, _NOT_READ_THEN)

    def pass_unlogged_before(self, ts: int) -> None:
        while (record := self.record) is not None and record.ts < ts and self.was_read_otherwise:
            self._pass_over(record, _NOT_READ_THEN)

    def rest(self) -> Iterator[Record]:
        return self._inputs if self.record is None else chain([self.record], self._inputs)

    def _is_same(self, record: Record, old: Record) -> bool:
        record.number = old.number
        if isinstance(record, CmeLimits) and self.was_read_otherwise:
            return old in (record, replace(record, set_at=None))
        return record == old

    def _check_difference(self, old: Record) -> None:
        if not self.skipped or self._may_be_dropped_now(old):
            return
        raise InputError(
            f"{self._files.where}: the log has a different input here, at "
            f"{format_time(old.ts)}; give the same files, or use a new log"
        )

    def _may_be_dropped_now(self, old: Record) -> bool:
        if not self._is_first_release or not isinstance(old, CmeSignal):
            return False
        return any(is_cme(source.account) for source in self._files.inputs)

    def _pass_over(self, record: Record, why: str) -> None:
        if why == _NOT_READ_THEN and (account := self._files.counts_in):
            account.is_of_use = True  # the run left it out, which says nothing against its file
        self._files.account_for(record, why)
        self.record = next(self._inputs, None)


async def _last_tick(log: Log) -> int:
    """A run can take the log's time past its last input."""
    last = 0
    async with aclosing(recorded.records_from(log, SIGNALS, CLOCK)) as ticks:
        async for tick in ticks:
            assert isinstance(tick, Record)
            last = tick.ts
    return last
