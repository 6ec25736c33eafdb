"""Runs a log's inputs twice, side by side: under its own settings, and under others.

The logged events are not the baseline. Live services race one another, so only a second run in
lockstep is like for like.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import aclosing
from typing import Any, Final

from msgspec import Struct, structs

from curbside.log.base import Log
from curbside.rulebook.editions import Layer, Rulebook
from curbside.tools.inspection.keeping import keeping
from curbside.tools.inspection.other_settings import hold_back_roots
from curbside.tools.inspection.other_settings import laid_over as laid_over
from curbside.tools.inspection.recording import Recording
from curbside.tools.inspection.tally import Measure, Tally, compare
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.recorded import inputs_of
from curbside_schemas import events, inputs
from curbside_schemas.control import Start
from curbside_schemas.values import Message, Record

# Is given each input of a run and each event, in the order that they happen.
Follower = Callable[[Message], object]

# A reason's text may quote a number, and its code says the rest.
_NUMBERING: Final = frozenset(
    {"unit", "seq", "cause", "order_id", "buy_order_id", "sell_order_id"}
    | {"trade_id", "auction_id", "text"}
)
_FROM_EVERY_UNIT: Final = (events.Notice, events.Lockout, events.MassCancelled)
_NAMED_BY_INPUTS: Final = {
    events.Trade: "trade_id",
    events.MarketTrade: "trade_id",
    events.AuctionStarted: "auction_id",
}
_INPUTS_PER_BATCH: Final = 2_000


class FirstDifference(Struct):
    """The events of that instant which only one of the runs has."""

    ts: int
    input: Record | None
    logged: list[events.Event]
    changed: list[events.Event]


class Difference(Struct):
    inputs: int
    first: FirstDifference | None
    measures: list[Measure]


def _ignore(message: Message) -> None:
    """The follower of a run that nobody follows."""


async def difference(
    recording: Recording,
    other: Rulebook,
    followers: tuple[Follower, Follower] = (_ignore, _ignore),
    keep: Log | None = None,
) -> Difference:
    """The changed run is written to `keep`, which must be empty."""
    own = Rulebook(recording.start.layers)
    named, listed = await _look_ahead(recording)
    other, held_back = hold_back_roots(other, listed - own.latest.roots.keys())
    logged = _Run(own, followers[0], publishes=False)
    changed = _Run(other, followers[1], publishes=keep is not None)
    runs = _Runs(logged, changed, named, held_back)
    async with (
        keeping(keep, changed.exchange) as commit,
        aclosing(inputs_of(recording.log)) as sent,
    ):
        runs.start(recording.starts)
        async for record in sent:
            if record.ts > recording.ends:
                break
            runs.submit(record)
            if not record.number % _INPUTS_PER_BATCH:
                await commit()
        return runs.finish(recording.ends)


async def _look_ahead(recording: Recording) -> tuple[set[tuple[str, int]], set[str]]:
    """The trades and auctions that inputs name by number, and the roots that they list."""
    named, listed = set(), set[str]()
    async with aclosing(inputs_of(recording.log)) as logged:
        async for record in logged:
            if isinstance(record, inputs.ListRoots):
                listed.update(record.roots)
            elif name := _id_named(record):
                named.add(name)
    return named, listed


def _id_named(record: Record) -> tuple[str, int] | None:
    if isinstance(record, inputs.ErrorClaim | inputs.ErrorRuling):
        return "trade_id", record.trade_id
    return ("auction_id", record.auction_id) if isinstance(record, inputs.AuctionResponse) else None


class _Run:
    def __init__(self, rulebook: Rulebook, follower: Follower, publishes: bool) -> None:
        self.rulebook = rulebook
        self.exchange = Lockstep(rulebook.latest.units, publishes)
        self.tally = Tally()
        self._follower = follower
        self._followed = 0

    def submit(self, record: Record) -> None:
        self.exchange.fire_timers(record.ts)
        self._follow_events()
        self._follower(record)
        self.exchange.submit(record)

    def take_events(self) -> list[Any]:
        self._follow_events()
        taken, self.exchange.events, self._followed = self.exchange.events, [], 0
        self.exchange.feed.clear()
        self.tally.add(taken)
        return taken

    def _follow_events(self) -> None:
        for event in self.exchange.events[self._followed :]:
            self._follower(event)
        self._followed = len(self.exchange.events)


class _Runs:
    """The two share their records, so one that must differ is copied."""

    def __init__(
        self, logged: _Run, changed: _Run, named: set[tuple[str, int]], held_back: Layer
    ) -> None:
        self._both = self._logged, self._changed = logged, changed
        self._named = named
        self._held_back = held_back
        self._renumbered: dict[tuple[str, int], int] = {}
        self._first: FirstDifference | None = None

    def start(self, ts: int) -> None:
        for run in self._both:
            run.submit(Start(ts, run.rulebook.layers, outlooks=True))
        self._compare(None)

    def submit(self, record: Record) -> None:
        record.ts = max(record.ts, self._logged.exchange.now)  # each live stream has its own times
        text_form = self._text_form(record)
        self._logged.submit(record)
        self._changed.submit(text_form)
        self._compare(record)

    def _text_form(self, record: Record) -> Record:
        """The input as the changed run is to have it."""
        if isinstance(record, inputs.ListRoots):
            roots = {n: table | self._held_back.get(n, {}) for n, table in record.roots.items()}
            return structs.replace(record, roots=roots)
        if (name := _id_named(record)) is None:
            return record
        for run in self._both:  # the clock may be about to make what it names
            run.exchange.fire_timers(record.ts)
        self._compare(None)
        return structs.replace(record, **{name[0]: self._renumbered.get(name, 0)})

    def finish(self, ts: int) -> Difference:
        for run in self._both:
            run.exchange.run_until(ts)
        self._compare(None)
        measures = compare(self._logged.tally, self._changed.tally, ts)
        return Difference(self._logged.exchange.gateway.number, self._first, measures)

    def _compare(self, record: Record | None) -> None:
        logged, changed = self._logged.take_events(), self._changed.take_events()
        if self._named:
            self._renumber(logged, changed)
        if self._first is None and logged != changed:
            self._first = _first_difference(record, logged, changed)

    def _renumber(self, logged: list[events.Event], changed: list[events.Event]) -> None:
        """A claim or a response must reach the same trade or auction, whatever its number now."""
        others = [event for event in changed if type(event) in _NAMED_BY_INPUTS]
        for event in logged:
            if (field := _NAMED_BY_INPUTS.get(type(event))) is None:
                continue
            text_form = next(
                (other for other in others if _parties(other) == _parties(event)), None
            )
            if text_form is not None:
                others.remove(text_form)
                if (name := (field, getattr(event, field))) in self._named:
                    self._renumbered[name] = getattr(text_form, field)


def _parties(event: events.Event) -> tuple[object, ...]:
    names = ("symbol", "side", "buy_firm", "buy_id", "sell_firm", "sell_id")
    return type(event), *(getattr(event, name, None) for name in names)


def _first_difference(
    record: Record | None, logged: list[events.Event], changed: list[events.Event]
) -> FirstDifference | None:
    sides = _only_in(logged, changed), _only_in(changed, logged)
    if not any(sides):
        return None
    ts = min(event.ts for side in sides for event in side)
    was, now = ([event for event in side if event.ts == ts] for side in sides)
    return FirstDifference(ts, record if any(e.cause for e in was + now) else None, was, now)


def _only_in(these: list[events.Event], those: list[events.Event]) -> list[events.Event]:
    unmatched, found = Counter(map(_substance, those)), []
    for event in these:
        if not unmatched[substance := _substance(event)]:
            found.append(event)
        elif not isinstance(event, _FROM_EVERY_UNIT):
            unmatched[substance] -= 1
    return found


def _substance(event: events.Event) -> tuple[object, ...]:
    ignored = _NUMBERING | {"count"} if isinstance(event, events.MassCancelled) else _NUMBERING
    fields = [name for name in event.__struct_fields__ if name not in ignored]
    return type(event), *(getattr(event, name) for name in fields)
