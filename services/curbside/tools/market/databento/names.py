"""Gives each record its time and its series, and drops what the filters do not pick."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache
from typing import Final

import databento_dbn as dbn

from curbside.core.decoding import words
from curbside.tools.files.account import FILTERED_OUT
from curbside.tools.files.dbn_records import DAY, day_of
from curbside.tools.files.source import Source
from curbside.tools.market.databento import records as r
from curbside.tools.market.databento.catalogue import Catalogue
from curbside.tools.market.databento.records import (
    FLAGS,
    INSTRUMENT,
    TS_RECV,
    DbnRecord,
    Name,
    Row,
    Tick,
)
from curbside.tools.market.formats import Context
from curbside.tools.market.unreadable import refuse
from curbside_schemas.osi import parse_symbol
from curbside_schemas.times import parse_time

_BAD_TS_RECV: Final = dbn.F_BAD_TS_RECV
_EPOCH: Final = date(1970, 1, 1)


class Namer:
    """An id's symbol comes from the record itself, from its file, or failing that from others."""

    def __init__(self, source: Source, context: Context) -> None:
        self._source = source
        self._context = context
        self.filters = not context.options.selection.is_everything
        self.joins: list[int] = []  # the position at which each of the joined files begins
        self._in_header: dict[int, list[Name]] = {}
        self._mapped: dict[int, str] = {}
        # These are for one UTC day.
        self._begins = self._ends = 0
        self._defined: dict[int, str] = {}
        self._picked: dict[int, str] = {}
        self._unwanted: set[int] = set()

    def begin_file(self, names: Iterable[Name]) -> None:
        """Of several that were joined. Each may have its own ids."""
        self.joins.append(self._source.position + 1)
        self._in_header = {}
        for name in names:
            self._in_header.setdefault(name[0], []).append(name)
        self._picked.clear()
        self._unwanted.clear()

    def unwanted(self, earliest: int, latest: int) -> set[int]:
        """The ids that are known to be filtered out throughout these times."""
        return self._unwanted if self._begins <= earliest and latest < self._ends else set()

    def entries(self, rows: Iterable[Row]) -> Iterator[DbnRecord]:
        picked = self._picked
        for position, body, given in rows:
            if isinstance(body, tuple):
                ts, symbol = body[TS_RECV], picked.get(body[INSTRUMENT])
                is_usual = self._begins <= ts < self._ends and not body[FLAGS] & _BAD_TS_RECV
                if is_usual and symbol and (not given or given == symbol):
                    yield ts, position, symbol, body
                    continue
            self._source.position = position
            try:
                entry = self._entry(position, body, given)
            except ValueError as cause:
                refuse(self._source.error(cause), self._source, self._context.options.reading)
            else:
                if entry is not None:
                    yield entry

    def _entry(self, position: int, body: r.Body, given: str) -> DbnRecord | None:
        if isinstance(body, tuple):
            ts, instrument = _time_of(body), body[INSTRUMENT]
        else:
            ts, instrument = body.ts, body.instrument
        if not self._begins <= ts < self._ends:
            self._enter_day(ts)
        if isinstance(body, r.Definition | r.Mapping):
            self._define(instrument, given, lasts=isinstance(body, r.Mapping))
        name = given if series_named(given) else self._look_up(instrument, given)
        symbol = series_named(name)
        if symbol is None:
            self._source.pass_over("an instrument that has no OSI symbol", name)
        elif not self._context.options.selection.picks_symbol(symbol):
            self._unwanted.add(instrument)
            self._source.pass_over(FILTERED_OUT)
        elif isinstance(body, r.Mapping):
            self._source.account.used += 1
        else:
            self._picked[instrument] = symbol
            return ts, position, symbol, body
        return None

    def _enter_day(self, ts: int) -> None:
        try:
            self._begins = day_of(parse_time(ts)) * DAY
        except ValueError as error:
            raise ValueError(f"field ts_recv: {error}") from None
        self._ends = self._begins + DAY
        for known in (self._defined, self._picked, self._unwanted):
            known.clear()

    def _define(self, instrument: int, symbol: str, lasts: bool) -> None:
        self._defined[instrument] = symbol
        if lasts:
            self._mapped[instrument] = symbol
        self._picked.pop(instrument, None)
        self._unwanted.discard(instrument)

    def _look_up(self, instrument: int, given: str) -> str:
        """What was given may be only what was asked for, such as SPX.OPT."""
        day = day_of(self._begins)
        for _, first, end, symbol in self._in_header.get(instrument, ()):
            if first <= day < end:
                return symbol
        if instrument not in self._defined:
            catalogue = self._context.shared(Catalogue)
            found = self._mapped.get(instrument) or catalogue.symbol(instrument, day)
            self._defined[instrument] = found or ""
        if not self._defined[instrument] and (not given or _is_request(given)):
            raise ValueError(
                f"instrument {instrument} has no symbol on this day; give --market that "
                "day's definitions or symbology.json too, or export it with map_symbols"
            )
        return self._defined[instrument] or given


def _time_of(tick: Tick) -> int:
    """A snapshot's or a sample's ts_event is of something long before, so it is never better."""
    flags = tick[FLAGS]
    if flags & _BAD_TS_RECV and not flags & dbn.F_SNAPSHOT and tick[r.RTYPE] not in r.SAMPLED:
        return r.received(tick[r.TS_EVENT], tick[TS_RECV])
    return r.received(tick[TS_RECV], tick[r.TS_EVENT])


def _is_request(symbol: str) -> bool:
    return symbol.isdigit() or symbol.endswith(".OPT")


@lru_cache(maxsize=1 << 16)
def series_named(text: str) -> str | None:
    """The padded OSI symbol."""
    try:
        osi = parse_symbol(text) or parse_symbol(words.symbol(text))
    except ValueError:
        return None
    return None if osi is None else osi.symbol


def name_of(asked: str, answer: str, first: date, end: date) -> Iterator[Name]:
    """One interval of a mapping, which may go from symbol to id or from id to symbol."""
    instrument, symbol = (asked, answer) if asked.isdecimal() else (answer, asked)
    if instrument.isdecimal() and len(instrument) <= 10 and symbol and not _is_request(symbol):
        yield int(instrument), (first - _EPOCH).days, (end - _EPOCH).days, symbol
