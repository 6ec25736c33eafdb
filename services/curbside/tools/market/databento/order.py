"""Puts a file's named records in the order in which they apply."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Final

import databento_dbn as dbn

from curbside.tools.files.dbn_records import DAY, JITTER, evening_after
from curbside.tools.files.source import Source
from curbside.tools.market.databento import records as r
from curbside.tools.market.databento.catalogue import Catalogue
from curbside.tools.market.databento.records import FLAGS, DbnRecord
from curbside_schemas.times import format_time

ELSEWHERE: Final = 0  # the position of a record from another file
_LAST: Final = dbn.F_LAST
_LONGEST_EVENT: Final = 1000


def whole_events(entries: Iterable[DbnRecord], source: Source) -> Iterator[DbnRecord]:
    """Time never goes back, and a book that is part way through an event is never shown.

    Some files flag no record as its event's last. So only one that is flagged displaces others.
    """
    now = 0
    event: list[DbnRecord] = []
    for entry in entries:
        if entry[0] < now:
            entry = _brought_forward(entry, now, source)
        now, _, symbol, body = entry
        if event and (event[0][0] != now or event[0][2] != symbol or len(event) > _LONGEST_EVENT):
            yield from event
            event = []
        if isinstance(body, tuple) and not body[FLAGS] & _LAST:
            event.append(entry)
            continue
        if event:
            yield from _not_displaced(event, body, source)
            event = []
        yield entry
    yield from event


def _brought_forward(entry: DbnRecord, now: int, source: Source) -> DbnRecord:
    ts, source.position, symbol, body = entry
    is_excused = isinstance(body, tuple) and body[FLAGS] & (dbn.F_BAD_TS_RECV | dbn.F_SNAPSHOT)
    if ts < now - JITTER and not is_excused:
        raise source.error(
            f"its time, {format_time(ts)}, is before the previous record's {format_time(now)}; "
            "put the file in time order, or give --sort"
        )
    source.account.note("A record that is out of time order applies with the one before it.")
    return now, source.position, symbol, body


def _not_displaced(event: list[DbnRecord], last: r.Body, source: Source) -> Iterator[DbnRecord]:
    for entry in event:
        _, position, symbol, body = entry
        if (
            isinstance(body, tuple)
            and isinstance(last, tuple)
            and body[: r.INSTRUMENT] == last[: r.INSTRUMENT]  # the type and the publisher
            and r.TRADE not in (body[r.ACTION], last[r.ACTION])
        ):
            source.position = position
            source.pass_over("a quote part way through an event", symbol)
        else:
            yield entry


def without_repeats(
    entries: Iterable[DbnRecord], joins: list[int], source: Source
) -> Iterator[DbnRecord]:
    """Joined files may overlap, as trades and tbbo do. `joins` has where each begins."""
    now = 0
    seen: dict[object, Counter[int]] = {}  # how often each file has had a trade at this instant
    for entry in entries:
        ts, position, symbol, body = entry
        if isinstance(body, tuple) and body[r.ACTION] == r.TRADE:
            if ts != now:
                now, seen = ts, {}
            terms = symbol, body[r.PUBLISHER], body[r.PRICE], body[r.SIZE]
            counts = seen.setdefault(terms, Counter())
            most, file = max(counts.values(), default=0), bisect(joins, position)
            counts[file] += 1
            if counts[file] <= most and body[r.RTYPE] in r.QUOTES:  # its quote is still of use
                entry = ts, position, symbol, (*body[: r.SIZE], 0, *body[r.ACTION :])
            elif counts[file] <= most:
                source.position = position
                source.pass_over("a trade that another of the joined files has", symbol)
                continue
        yield entry


def with_statuses(entries: Iterator[DbnRecord], catalogue: Catalogue) -> Iterator[DbnRecord]:
    """The status files' records go among these, ahead of those of their own instant."""
    if (first := next(entries, None)) is None:
        return
    ts = first[0]
    statuses = catalogue.statuses_from(evening_after(ts) - DAY)
    status = next(statuses, None)
    for entry in chain([first], entries, [None]):
        ts = evening_after(ts) - 1 if entry is None else entry[0]
        while status is not None and status[0] <= ts:
            yield status[0], ELSEWHERE, status[2], status[3]
            status = next(statuses, None)
        if entry is not None:
            yield entry
