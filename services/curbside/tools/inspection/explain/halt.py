"""Explains a halt: the signal that began it, each that moved its end, and the reopening."""

from collections import deque
from collections.abc import AsyncGenerator
from contextlib import aclosing
from dataclasses import dataclass, field

from curbside.errors import InputError
from curbside.halts.machine import HaltController
from curbside.log.sequencer import Sequencer
from curbside.tools.inspection import words
from curbside.tools.inspection.explain.story import Explanation, Step, Story, step_for
from curbside.tools.inspection.recording import Recording
from curbside_schemas import events, inputs
from curbside_schemas.control import Tick
from curbside_schemas.frames import SIGNALS
from curbside_schemas.osi import root_of
from curbside_schemas.values import HaltReason, Record

_Change = events.HaltDeclared | events.HaltLifted | events.Status


@dataclass
class _Episode:
    """A stretch of time in which one reason or another held the root."""

    began: int
    before: events.Status
    changes: list[_Change] = field(default_factory=list)
    holding: set[HaltReason] = field(default_factory=set)
    ended: int | None = None
    reopened: int = 0  # series
    series: int = 0


async def explain_halt(recording: Recording, root: str, at: int | None = None) -> Explanation:
    if at is not None:
        recording.check_begun(at)
    root = root.strip().upper()
    episode = await _find(recording, root, at)
    causes = await recording.inputs_numbered([change.cause for change in episode.changes])
    steps: list[Step] = []
    held: dict[HaltReason, events.HaltDeclared] = {}
    for change in episode.changes:
        cause = causes.get(change.cause)
        if isinstance(change, events.Status):
            steps.append(_status(change, episode))
        elif isinstance(change, events.HaltLifted):
            del held[change.reason]
            steps.append(_lifted(change, cause, list(held)))
        else:
            if cause is None and change.reason == "cme_limit_state" and change.reason not in held:
                steps += await _earlier_limit(recording, change)
            steps.append(_declared(change, cause, held.get(change.reason)))
            held[change.reason] = change
    steps.sort(key=lambda step: step.ts)
    reasons = [c.reason for c in episode.changes if isinstance(c, events.HaltDeclared)]
    names = words.listed([words.HALTS[reason] for reason in dict.fromkeys(reasons)])
    return Explanation([Story(f"{root}: {names}", steps, _outcome(episode, recording.ends))])


async def _find(recording: Recording, root: str, at: int | None) -> _Episode:
    """The one in force at `at`, or the last."""
    episodes: deque[_Episode] = deque(maxlen=5)
    statuses: dict[str, events.Status] = {}
    series: set[str] = set()
    async with aclosing(recording.events()) as logged:
        async for event in logged:
            last = episodes[-1] if episodes else None
            if last and last.ended is not None and event.ts > last.ended:
                if at is not None and last.began <= at <= last.ended:
                    return last
                last = None
            if isinstance(event, events.Listing) and root_of(event.symbol) == root:
                (series.add if event.active else series.discard)(event.symbol)
            elif isinstance(event, events.Opened) and last and root_of(event.symbol) == root:
                last.reopened += 1
            elif isinstance(event, _Change) and event.root == root:
                if last is None and isinstance(event, events.HaltDeclared):
                    episodes.append(last := _Episode(event.ts, statuses[root]))
                if last is not None:
                    _extend(last, event, len(series))
            if isinstance(event, events.Status):
                statuses[event.root] = event
    if root not in statuses:
        raise InputError(f"unknown root {root!r}; the roots are {', '.join(statuses)}")
    if not episodes:
        raise InputError(f"{root} is never halted in this log")
    if at is None or episodes[-1].began <= at <= (episodes[-1].ended or at):
        return episodes[-1]
    times = words.listed([words.moment(episode.began) for episode in episodes])
    raise InputError(f"{root} is not halted at {words.moment(at)}; its latest halts began {times}")


def _extend(episode: _Episode, change: _Change, series: int) -> None:
    episode.changes.append(change)
    episode.series = series
    if isinstance(change, events.HaltDeclared):
        episode.holding.add(change.reason)
        episode.ended = None
    elif isinstance(change, events.HaltLifted):
        episode.holding.discard(change.reason)
        episode.ended = None if episode.holding else change.ts


async def _earlier_limit(recording: Recording, halt: events.HaltDeclared) -> list[Step]:
    """The clock declares a limit state when GTH comes round with the future at its limit."""
    controller = HaltController()
    reached: dict[str, Record] = {}
    async with aclosing(_signals_until(recording, halt.ts)) as signals:
        async for signal in signals:
            controller.apply(Tick(signal.ts))  # whatever has lapsed goes first
            before = controller.contracts_at_limit()
            controller.apply(signal)
            reached |= dict.fromkeys(controller.contracts_at_limit() - before, signal)
    controller.apply(Tick(halt.ts))
    cause = reached.get(controller.lead_contract(halt.root))
    if cause is None:
        return []
    text = "{} puts the future at its limit. That halts nothing outside GTH."
    described = words.sentence(words.describe(cause))
    return [Step(cause.ts, text.format(described), "5.20(f)", cause.number)]


async def _signals_until(recording: Recording, ts: int) -> AsyncGenerator[Record]:
    sequencer = Sequencer()
    async with aclosing(recording.log.entries(SIGNALS)) as stored_frames:
        async for stored in stored_frames:
            for signal in sequencer.take(stored):
                assert isinstance(signal, Record)
                if signal.ts > ts:
                    return
                yield signal


def _declared(
    halt: events.HaltDeclared, cause: Record | None, before: events.HaltDeclared | None
) -> Step:
    source = "The clock" if cause is None else words.sentence(words.describe(cause))
    ends = None if halt.earliest_end is None else words.moment(halt.earliest_end, halt.ts)
    no_end = "It lasts until the desk ends it."
    if halt.reason == "cme_limit_state":
        no_end = "It cannot end until the future has left its limit, and stayed off it."
    if before is None:
        text = f"{source} starts the {words.HALTS[halt.reason]}. {halt.text} "
        if halt.reason == "cme_circuit_breaker":  # its text would only repeat the signal
            text = f"{source} halts {halt.root}. "
        elif halt.reason == "desk":
            text = f"{source} halts {halt.root}. {halt.text} "
        text += no_end if ends is None else f"It ends at {ends} at the earliest."
    else:
        text = f"{source} arrives. {halt.text} "
        text += no_end if ends is None else _move(before, halt)
    return step_for(halt, text, words.HALT_RULES[halt.reason])


def _move(before: events.HaltDeclared, halt: events.HaltDeclared) -> str:
    old, new = before.earliest_end, halt.earliest_end or 0
    ends = words.moment(new, halt.ts)
    if old is None:
        return f"The earliest end is now {ends}."
    if old == new:
        return f"The earliest end stays {ends}."
    verb = "pushes the end back" if new > old else "brings the end forward"
    return f"That {verb} from {words.moment(old, halt.ts)} to {ends}."


def _lifted(lifted: events.HaltLifted, cause: Record | None, others: list[HaltReason]) -> Step:
    text = f"The {words.HALTS[lifted.reason]} is over. {lifted.text}"
    rule = words.HALT_RULES[lifted.reason]
    if isinstance(cause, inputs.DeskResume):
        rule = "5.20(b)" if lifted.reason == "desk" else "5.20(f)(3)"
    elif cause is not None:
        text = f"{words.sentence(words.describe(cause))} ends the {words.HALTS[lifted.reason]}."
    if others:
        holding = words.listed([f"the {words.HALTS[reason]}" for reason in others])
        text += f" {lifted.root} is still held by {holding}."
    return step_for(lifted, text, rule)


def _status(status: events.Status, episode: _Episode) -> Step:
    root, session = status.root, words.SESSIONS[status.session or "rth"]
    if status.state == "halted":
        return step_for(status, f"{root} is halted in {session}. Orders queue.", "5.31(g)")
    if status.state == "closed":
        return step_for(status, f"{root} closes.", "5.1")
    if status.state == "queuing":
        return step_for(status, f"{root} begins queuing for {session}.", "5.31(b)")
    series = f", in {episode.reopened:,} of its {episode.series:,} series"
    text = f"{root} opens in {session} by auction{series if episode.series else ''}."
    return step_for(status, text, "5.31(g)")


def _outcome(episode: _Episode, log_ends: int) -> str:
    statuses = [episode.before, *[c for c in episode.changes if isinstance(c, events.Status)]]
    root, state, ends = episode.before.root, statuses[-1].state, episode.ended or log_ends
    stops = [status.ts for status in statuses[1:]] + [ends]
    lost = sum(b - s.ts for s, b in zip(statuses, stops, strict=True) if s.state == "halted")
    held = words.duration(ends - episode.began)
    if episode.ended is None:
        return f"The halt is still in force as the log ends, after {held}."
    text = f"The halt lasted {held}"
    if lost != ends - episode.began:
        cost = f"{words.duration(lost)} of" if lost else "no"
        text += f", and cost {cost} trading time"
    if state == "open":
        return f"{text}."
    return f"{text}. When it ended, {root} was {state}."
