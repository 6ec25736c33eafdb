"""The halt controller's state machine.

Each signal updates what is known (`knowledge.py`). `_review` then works out every halt that should
be in force, and reports the difference from what the matcher was last told.
"""

from collections.abc import Iterator
from typing import Final, NamedTuple

import msgspec

from curbside.core.machine import Machine
from curbside.halts.knowledge import Knowledge, State
from curbside.halts.outlook import Foresight, asks_for_outlooks
from curbside.rulebook import desk, reasons
from curbside.rulebook.editions import Rulebook
from curbside_schemas import control, inputs
from curbside_schemas.control import Halt, Resume, RulesInForce, Timetable
from curbside_schemas.times import NEVER
from curbside_schemas.values import HaltReason, Message, Record

_LEVELS: Final[dict[int, HaltReason]] = {1: "level_1", 2: "level_2", 3: "level_3"}


class _Holding(NamedTuple):
    """A reason to halt a root that holds now."""

    reason: HaltReason
    earliest_end: int | None
    text: str
    review_at: int = NEVER


class HaltController(Machine):
    def __init__(self) -> None:
        self._known = Knowledge(State(), None)
        self._needs_look = False  # whether the record in hand may have changed the outlook

    @property
    def _state(self) -> State:
        return self._known.state

    def next_due(self) -> int:
        return self._state.next_due

    def apply(self, record: Message) -> list[Message]:
        assert isinstance(record, Record)
        state = self._state
        self.passed_over, self._needs_look = None, False
        fired = self._fire_timers(record.ts)
        state.now = max(state.now, record.ts)
        caused = self._act_on(record)
        if state.foresight is None or not self._needs_look:
            return fired + caused
        return fired + state.foresight.report(record, fired, caused, self._look_ahead) + caused

    def _fire_timers(self, until: int) -> list[Message]:
        state = self._state
        out: list[Message] = []
        while state.next_due <= until:
            state.now = state.next_due
            out += self._review(0)
        return out

    def _act_on(self, record: Record) -> list[Message]:
        state = self._state
        if isinstance(record, RulesInForce):
            state.layers, self._known.rulebook = record.layers, Rulebook(record.layers)
        elif isinstance(record, Timetable):
            return self._take_timetable(record)
        elif state.foresight is None and asks_for_outlooks(record):
            state.foresight, self._needs_look = Foresight(), True
        elif state.timetable is None:
            pass  # the exchange has not started
        elif isinstance(record, inputs.DeskHalt | inputs.DeskResume):
            return self._decide(record)
        else:
            may_change_a_halt = self._known.observe(record)
            self.passed_over = self._known.passed_over
            if may_change_a_halt:
                return self._review(record.number)
        return []

    def _take_timetable(self, timetable: Timetable) -> list[Message]:
        """A new day's may come late, and must then change no more than it would have on time."""
        state, now = self._state, self._state.now
        state.timetable = timetable
        if state.foresight is not None and not timetable.number:
            state.now = state.foresight.reviewed_at or now
        out = self._review(timetable.number) + self._fire_timers(now)
        state.now = now
        return out

    def _look_ahead(self) -> control.Outlook:
        """A copy runs on to the end of the timetable, so that no rule is written twice."""
        state, coming = self._state, []
        if state.declared or self.contracts_at_limit():
            copy = HaltController()
            copied = msgspec.msgpack.decode(self.snapshot(), type=State)
            copy._known = Knowledge(copied, self._known.rulebook)
            coming = [r for r in copy._fire_timers(NEVER - 1) if isinstance(r, Halt | Resume)]
        return control.Outlook(state.now, list(state.declared), coming, changes=[])

    def _decide(self, decision: inputs.DeskHalt | inputs.DeskResume) -> list[Message]:
        """Rules 5.20(a) and (b)."""
        state, root = self._state, decision.root
        if root not in self._known.day().roots:
            return [reasons.UNKNOWN_ROOT.about(root=root).refusing(decision)]
        if not desk.is_signed(decision):
            return [reasons.NEEDS_OFFICIALS.refusing(decision)]
        if isinstance(decision, inputs.DeskHalt):
            state.desk[root] = f"Halted by {desk.signatures(decision)}."
            # Declare it afresh even if it holds already, so that the desk gets an answer.
            state.declared = [h for h in state.declared if (h.root, h.reason) != (root, "desk")]
            return self._review(decision.number)
        held = {halt.reason for halt in state.declared if halt.root == root}
        if not held:
            return [reasons.NOT_HALTED.about(root=root).refusing(decision)]
        if held <= set(_LEVELS.values()):
            return [reasons.MARKET_WIDE_HALT.refusing(decision)]
        state.desk.pop(root, None)
        if held & {"cme_circuit_breaker", "cme_limit_state"}:
            self._known.cme(root).end_early(self._known.lead_future(root))
        return self._review(decision.number, f"Ended by {desk.signatures(decision)}.")

    def _review(self, number: int, ending: str = control.RAN_ITS_COURSE) -> list[Message]:
        state = self._state
        assert state.timetable is not None
        self._needs_look = True
        if state.foresight is not None:
            state.foresight.reviewed_at = state.now
        told = {(halt.root, halt.reason): halt for halt in state.declared}
        state.declared = []
        state.declines.review(self._known.day())
        state.next_due = state.timetable.next_day_begins(state.now) or NEVER
        if self._known.input_lapses():
            self._known.drop_lapsed()
        out: list[Message] = []
        for root in self._known.day().roots:
            for reason, earliest_end, text, review_at in self._holdings(root):
                halt = Halt(state.now, root, reason, earliest_end, text, number=number)
                before = told.pop((root, reason), None)
                if not before or (before.earliest_end, before.text) != (earliest_end, text):
                    out.append(halt)
                state.declared.append(halt)
                state.next_due = min(state.next_due, review_at)
            state.next_due = min(state.next_due, self._known.next_gth_boundary(root))
        # Ends come last, so that a root does not reopen between one halt and the next.
        return out + [Resume(state.now, *key, ending, number=number) for key in told]

    def _holdings(self, root: str) -> Iterator[_Holding]:
        state, known = self._state, self._known
        rules, cme, future = known.rules(), known.cme(root), known.lead_future(root)
        product = rules.roots[root].future
        cme.review(state.now, known.haltable_gth(root), future, rules.halts)
        if ends := cme.breaker_ends:
            yield _Holding("cme_circuit_breaker", ends, f"CME has halted {product}.", ends)
        if cme.limit_from and future.at_limit:
            earliest = cme.limit_from + rules.halts.limit_state
            text = f"{product} is at its price limit."
            yield _Holding("cme_limit_state", earliest if earliest > state.now else None, text)
        elif cme.limit_from:
            ends = cme.limit_ends(future, rules.halts)
            yield _Holding("cme_limit_state", ends, f"{product} has left its price limit.", ends)
        if (ends := state.declines.halt_ends) > state.now:
            level = state.declines.level
            percent = rules.halts.decline_percents[level - 1]
            text = f"{rules.halts.decline_index} is down {percent}%."
            yield _Holding(_LEVELS[level], ends, text, ends)
        if root in state.desk:
            yield _Holding("desk", None, state.desk[root])

    def lead_contract(self, root: str) -> str:
        return self._known.lead_contract(root)

    def contracts_at_limit(self) -> set[str]:
        return self._known.contracts_at_limit()

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode(self._state)

    def restore(self, saved: bytes) -> None:
        state = msgspec.msgpack.decode(saved, type=State)
        self._known = Knowledge(state, Rulebook(state.layers) if state.layers else None)
