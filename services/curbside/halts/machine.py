"""The halt controller's state machine.

Each signal updates what is known. `_review` then works out every halt that should be in force,
and reports the difference from what the matcher was last told.
"""

from collections.abc import Iterator
from datetime import date
from typing import Final, NamedTuple

import msgspec
from msgspec import Struct, field

from curbside.core.machine import Machine
from curbside.halts import lapse
from curbside.halts.cme import CmeHalts
from curbside.halts.declines import Declines
from curbside.halts.futures import Future, FutureSignal, month_of, usual_lead_month, when_set
from curbside.halts.outlook import Foresight, asks_for_outlooks
from curbside.rulebook import desk, reasons
from curbside.rulebook.editions import Layer, Rulebook
from curbside.rulebook.settings import Rules
from curbside_schemas import control, inputs
from curbside_schemas.control import Halt, Resume, RulesInForce, SessionHours, Timetable, TradingDay
from curbside_schemas.times import NEVER
from curbside_schemas.values import HaltReason, Message, Record

_LEVELS: Final[dict[int, HaltReason]] = {1: "level_1", 2: "level_2", 3: "level_3"}


class _State(Struct):
    layers: list[Layer] = field(default_factory=list)
    timetable: Timetable | None = None
    now: int = 0
    next_due: int = NEVER
    futures: dict[str, Future] = field(default_factory=dict)
    # By product: the usual lead month when another was named, and that other.
    named_leads: dict[str, tuple[str, str]] = field(default_factory=dict)
    cme: dict[str, CmeHalts] = field(default_factory=dict)
    declines: Declines = field(default_factory=Declines)
    desk: dict[str, str] = field(default_factory=dict)
    declared: list[Halt] = field(default_factory=list)
    foresight: Foresight | None = None  # None until the log asks for outlooks


class _Holding(NamedTuple):
    """A reason to halt a root that holds now."""

    reason: HaltReason
    earliest_end: int | None
    text: str
    review_at: int = NEVER


class HaltController(Machine):
    def __init__(self) -> None:
        self._state = _State()
        self._rulebook: Rulebook | None = None
        self._needs_look = False  # whether the record in hand may have changed the outlook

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
            state.layers, self._rulebook = record.layers, Rulebook(record.layers)
        elif isinstance(record, Timetable):
            return self._take_timetable(record)
        elif state.foresight is None and asks_for_outlooks(record):
            state.foresight, self._needs_look = Foresight(), True
        elif state.timetable is None:
            pass  # the exchange has not started
        elif isinstance(record, inputs.DeskHalt | inputs.DeskResume):
            return self._decide(record)
        elif self._observe(record):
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
            copy._state = msgspec.msgpack.decode(self.snapshot(), type=_State)
            copy._rulebook = self._rulebook
            coming = [r for r in copy._fire_timers(NEVER - 1) if isinstance(r, Halt | Resume)]
        return control.Outlook(state.now, list(state.declared), coming, changes=[])

    def _observe(self, record: Record) -> bool:
        """Take in a market signal. True if it may have changed a halt."""
        if isinstance(record, inputs.CmeSignal):
            return self._observe_cme(record)
        declines, rules = self._state.declines, self._rules().halts
        level = 0
        if isinstance(record, inputs.MarketDecline):
            level = record.level
        elif isinstance(record, inputs.IndexValue) and record.underlying == rules.decline_index:
            level = declines.level_at(record.value, rules)
        elif isinstance(record, inputs.IndexClose) and record.underlying == rules.decline_index:
            declines.prior_close = record.value
            if self._input_lapses():
                declines.close_given = record.ts
        return declines.reach(level, self._state.now, self._day(), rules)

    def _observe_cme(self, signal: inputs.CmeSignal) -> bool:
        state, rules = self._state, self._rules()
        roots = [name for name, root in rules.roots.items() if root.future == signal.product]
        if not roots:
            self.passed_over = "in a future that no root follows"
            return False
        lead = self._lead_month(signal.product)
        month = lead if signal.contract is None else month_of(signal.contract)
        if isinstance(signal, inputs.CmeLeadMonth):
            state.named_leads[signal.product] = (self._usual_lead_month(), month)
            return True
        if isinstance(signal, inputs.CmeCircuitBreaker):
            if month == lead:
                for root in roots:
                    self._cme(root).trip_breaker(state.now, self._gth(root), rules.halts)
            return True
        return self._observe_future(
            state.futures.setdefault(signal.product + month, Future()), signal
        )

    def _observe_future(self, future: Future, signal: FutureSignal) -> bool:
        if not self._input_lapses():
            return future.observe(signal)
        if isinstance(signal, inputs.CmeLimits):
            assert self._rulebook is not None
            day, now = self._day(), self._state.now
            if lapse.limits_have_lapsed(when_set(signal), day, now, self._rulebook):
                self.passed_over = "stale limits, set for an earlier trade date"
                return False
            if future.has_newer_than(signal):
                self.passed_over = "stale limits, older than those in force"
        return future.observe_dated(signal)

    def _decide(self, decision: inputs.DeskHalt | inputs.DeskResume) -> list[Message]:
        """Rules 5.20(a) and (b)."""
        state, root = self._state, decision.root
        if root not in self._day().roots:
            return [reasons.UNKNOWN_ROOT.about(root=root).refusing(decision)]
        if not desk.is_signed(decision):
            return [reasons.NEEDS_OFFICIALS.refusing(decision)]
        if isinstance(decision, inputs.DeskHalt):
            state.desk[root] = f"Halted by {desk.signatures(decision)}."
            # Declare it afresh even if it holds already, so that the desk gets an answer.
            state.declared = [h for h in state.declared if (h.root, h.reason) != (root, "desk")]
            return self._review(decision.number)
        held = {halt.reason for halt in state.declared if halt.root == root}
        if held <= set(_LEVELS.values()):
            reason = reasons.MARKET_WIDE_HALT if held else reasons.NOT_HALTED.about(root=root)
            return [reason.refusing(decision)]
        state.desk.pop(root, None)
        if held & {"cme_circuit_breaker", "cme_limit_state"}:
            self._cme(root).end_early(self._lead_future(root))
        return self._review(decision.number, f"Ended by {desk.signatures(decision)}.")

    def _review(self, number: int, ending: str = control.RAN_ITS_COURSE) -> list[Message]:
        state = self._state
        assert state.timetable is not None
        self._needs_look = True
        if state.foresight is not None:
            state.foresight.reviewed_at = state.now
        told = {(halt.root, halt.reason): halt for halt in state.declared}
        state.declared = []
        state.declines.review(self._day())
        state.next_due = state.timetable.next_day_begins(state.now) or NEVER
        if self._input_lapses():
            self._lapse()
        out: list[Message] = []
        for root in self._day().roots:
            for reason, earliest_end, text, review_at in self._holdings(root):
                halt = Halt(state.now, root, reason, earliest_end, text, number=number)
                before = told.pop((root, reason), None)
                if not before or (before.earliest_end, before.text) != (earliest_end, text):
                    out.append(halt)
                state.declared.append(halt)
                state.next_due = min(state.next_due, review_at)
            state.next_due = min(state.next_due, self._next_gth_boundary(root))
        # Ends come last, so that a root does not reopen between one halt and the next.
        return out + [Resume(state.now, *key, ending, number=number) for key in told]

    def _lapse(self) -> None:
        state, day = self._state, self._day()
        lapse.lapse_futures(state.futures, day, state.now)
        lapse.lapse_leads(state.named_leads, self._usual_lead_month(), self._cme_trade_date())
        state.declines.lapse(day, state.now)
        state.next_due = min(state.next_due, lapse.next_lapse(day, state.now))

    def _input_lapses(self) -> bool:
        return "stale_input" in self._rules().corrections

    def _holdings(self, root: str) -> Iterator[_Holding]:
        state, rules = self._state, self._rules()
        cme, future, product = self._cme(root), self._lead_future(root), rules.roots[root].future
        cme.review(state.now, self._gth(root), future, rules.halts)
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
            text = (
                f"{rules.halts.decline_index} is down {rules.halts.decline_percents[level - 1]}%."
            )
            yield _Holding(_LEVELS[level], ends, text, ends)
        if root in state.desk:
            yield _Holding("desk", None, state.desk[root])

    def _next_gth_boundary(self, root: str) -> int:
        gth = (hours for hours in self._day().roots[root].sessions if hours.session == "gth")
        bounds = (ts for hours in gth for ts in (hours.queues, hours.closes))
        return min((ts for ts in bounds if ts > self._state.now), default=NEVER)

    def _gth(self, root: str) -> SessionHours | None:
        """The GTH session that the root is queuing for or trading in."""
        for hours in self._day().roots[root].sessions:
            if hours.session == "gth" and hours.queues <= self._state.now < hours.closes:
                return hours
        return None

    def _cme_trade_date(self) -> date:
        """CME's next trade date begins before ours does, so from the afternoon on, look ahead."""
        assert self._state.timetable is not None
        day = self._day()
        if self._state.now >= day.pm_expiry:
            day = self._state.timetable.days[-1]
        return day.trade_date

    def _usual_lead_month(self) -> str:
        return usual_lead_month(self._cme_trade_date())

    def _lead_month(self, product: str) -> str:
        usual = self._usual_lead_month()
        usual_then, named = self._state.named_leads.get(product, ("", ""))
        return named if usual_then == usual else usual

    def lead_contract(self, root: str) -> str:
        product = self._rules().roots[root].future
        return product + self._lead_month(product)

    def contracts_at_limit(self) -> set[str]:
        return {name for name, future in self._state.futures.items() if future.at_limit}

    def _lead_future(self, root: str) -> Future:
        return self._state.futures.get(self.lead_contract(root)) or Future()

    def _cme(self, root: str) -> CmeHalts:
        return self._state.cme.setdefault(root, CmeHalts())

    def _day(self) -> TradingDay:
        assert self._state.timetable is not None
        return self._state.timetable.day_at(self._state.now)

    def _rules(self) -> Rules:
        assert self._rulebook is not None
        return self._rulebook.on(self._day().trade_date)

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode(self._state)

    def restore(self, saved: bytes) -> None:
        self._state = msgspec.msgpack.decode(saved, type=_State)
        self._rulebook = Rulebook(self._state.layers) if self._state.layers else None
