"""Stretches of time, in nanoseconds. Each includes its start and excludes its end."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple


class Span(NamedTuple):
    starts: int
    ends: int


class Spans:
    """Add them in order. Those that touch are joined, so a quote's updates cost no memory."""

    def __init__(self) -> None:
        self._spans: list[Span] = []

    def add(self, starts: int, ends: int) -> None:
        if self._spans and self._spans[-1].ends == starts:
            starts = self._spans.pop().starts
        self._spans.append(Span(starts, ends))

    def before(self, ts: int) -> list[Span]:
        return [Span(starts, min(ends, ts)) for starts, ends in self._spans if starts < ts]

    def since(self, ts: int) -> list[Span]:
        return [Span(max(starts, ts), ends) for starts, ends in self._spans if ends > ts]


def length(spans: list[Span]) -> int:
    return sum(ends - starts for starts, ends in spans)


def coverage(open: list[Span], quoted: list[Span], percent: int) -> tuple[int, int]:
    """How long any series was open, and how long `percent` of the open ones were quoted."""
    openings, quotings = _changes(open), _changes(quoted)
    series_open = series_quoted = any_open = covered = 0
    for ts, next_ts in pairwise(sorted(openings.keys() | quotings.keys())):
        series_open += openings[ts]
        series_quoted += quotings[ts]
        if series_open:
            any_open += next_ts - ts
            if 100 * series_quoted >= percent * series_open:
                covered += next_ts - ts
    return any_open, covered


def _changes(spans: list[Span]) -> Counter[int]:
    """By instant: how many begin, less how many end."""
    changes = Counter(span.starts for span in spans)
    changes.subtract(span.ends for span in spans)
    return changes
