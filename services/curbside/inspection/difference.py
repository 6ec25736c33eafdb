"""Runs a log's inputs twice, side by side: under its own settings, and under others.

The logged events are not the baseline. Live services race one another, so only a second run in
lockstep is like for like.
"""

from collections import Counter
from contextlib import aclosing
from typing import Any, Final

from msgspec import Struct, structs

from curbside.inspection.recording import Recording
from curbside.inspection.tally import Measure, Tally, compare
from curbside.replay.lockstep import Lockstep
from curbside.replay.recorded import inputs_of
from curbside.rulebook.editions import Rulebook
from curbside_schemas import events, inputs
from curbside_schemas.values import Record

# A reason's text may quote a number, and its code says the rest.
_NUMBERING: Final = frozenset(
    {"unit", "seq", "cause", "order_id", "buy_order_id", "sell_order_id"}
    | {"trade_id", "auction_id", "text"}
)
_FROM_EVERY_UNIT: Final = (events.Notice, events.Lockout, events.MassCancelled)
_NAMED_BY_INPUTS: Final = {events.Trade: "trade_id", events.AuctionStarted: "auction_id"}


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


def laid_over(own: Rulebook, given: Rulebook | None, as_of: str | None) -> Rulebook:
    """The log's settings under a file's, which may name another shipped rulebook."""
    if given is not None:
        if "rulebook" in given.layers[-1]:
            own = Rulebook(given.layers[:-1]).with_layer(own.layers[-1])
        own = own.with_layer(given.layers[-1])
    return own if as_of is None else own.with_layer({"rules_as_of": as_of})


async def difference(recording: Recording, other: Rulebook) -> Difference:
    runs = _Runs(Rulebook(recording.start.layers), other, await _ids_named(recording))
    runs.start(recording.starts)
    async with aclosing(inputs_of(recording.log)) as logged:
        async for record in logged:
            if record.ts > recording.ends:
                break
            runs.submit(record)
    return runs.finish(recording.ends)


async def _ids_named(recording: Recording) -> set[tuple[str, int]]:
    async with aclosing(inputs_of(recording.log)) as logged:
        return {name async for record in logged if (name := _id_named(record))}


def _id_named(record: Record) -> tuple[str, int] | None:
    if isinstance(record, inputs.ErrorClaim | inputs.ErrorRuling):
        return "trade_id", record.trade_id
    return ("auction_id", record.auction_id) if isinstance(record, inputs.AuctionResponse) else None


class _Runs:
    def __init__(self, own: Rulebook, other: Rulebook, named: set[tuple[str, int]]) -> None:
        self._rulebooks = own, other
        self._exchanges = [Lockstep(each.latest.units, publishes=False) for each in (own, other)]
        self._tallies = Tally(), Tally()
        self._named = named
        self._renumbered: dict[tuple[str, int], int] = {}
        self._first: FirstDifference | None = None

    def start(self, ts: int) -> None:
        for exchange, rulebook in zip(self._exchanges, self._rulebooks, strict=True):
            exchange.start(rulebook, ts)
        self._compare(None)

    def submit(self, record: Record) -> None:
        logged, changed = self._exchanges
        record.ts = max(record.ts, logged.now)  # each live stream has its own times
        twin = record
        if (name := _id_named(record)) is not None:
            for exchange in self._exchanges:  # the clock may be about to make what it names
                exchange.fire_timers(record.ts)
            self._compare(None)
            twin = structs.replace(record, **{name[0]: self._renumbered.get(name, 0)})
        logged.submit(record)
        changed.submit(twin)
        self._compare(record)

    def finish(self, ts: int) -> Difference:
        for exchange in self._exchanges:
            exchange.run_until(ts)
        self._compare(None)
        count = self._exchanges[0].gateway.number
        return Difference(count, self._first, compare(*self._tallies, ts))

    def _compare(self, record: Record | None) -> None:
        outputs: list[list[Any]] = [exchange.events for exchange in self._exchanges]
        for exchange, tally in zip(self._exchanges, self._tallies, strict=True):
            tally.add(exchange.events)
            exchange.events = []
        logged, changed = outputs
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
            twin = next((other for other in others if _parties(other) == _parties(event)), None)
            if twin is not None:
                others.remove(twin)
                if (name := (field, getattr(event, field))) in self._named:
                    self._renumbered[name] = getattr(twin, field)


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
