"""What the halt controller has been told: the rules, the timetable and the market's signals."""

from datetime import date

from msgspec import Struct, field

from curbside.halts import lapse
from curbside.halts.cme import CmeHalts
from curbside.halts.declines import Declines, is_todays_close
from curbside.halts.futures import Future, FutureSignal, month_of, usual_lead_month, when_set
from curbside.halts.outlook import Foresight
from curbside.rulebook.editions import Layer, Rulebook
from curbside.rulebook.settings import Rules
from curbside_schemas import inputs
from curbside_schemas.control import Halt, SessionHours, Timetable, TradingDay
from curbside_schemas.times import NEVER
from curbside_schemas.values import Record


class State(Struct):
    """All that a snapshot of the controller holds."""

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


class Knowledge:
    """Takes signals into the state, and reads the state as of its own time, `state.now`."""

    def __init__(self, state: State, rulebook: Rulebook | None) -> None:
        self.state = state
        self.rulebook = rulebook
        self.passed_over: str | None = None  # why the last signal was of no use

    def observe(self, record: Record) -> bool:
        """Take in a market signal. True if it may have changed a halt."""
        self.passed_over = None
        if isinstance(record, inputs.CmeSignal):
            return self._observe_cme(record)
        declines, rules = self.state.declines, self.rules().halts
        level = 0
        if isinstance(record, inputs.MarketDecline):
            level = record.level
        elif isinstance(record, inputs.IndexValue) and record.underlying == rules.decline_index:
            level = declines.level_at(record.value, rules)
        elif isinstance(record, inputs.IndexClose) and record.underlying == rules.decline_index:
            self._observe_close(record)
        return declines.reach(level, self.state.now, self.day(), rules)

    def _observe_close(self, close: inputs.IndexClose) -> None:
        declines, day = self.state.declines, self.day()
        if "prior_close" in self.rules().corrections and is_todays_close(close.ts, day):
            declines.todays_close, declines.closed_on = close.value, day.trade_date
            return
        declines.prior_close = close.value
        if self.input_lapses():
            declines.close_given = close.ts

    def _observe_cme(self, signal: inputs.CmeSignal) -> bool:
        state, rules = self.state, self.rules()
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
                    self.cme(root).trip_breaker(state.now, self.haltable_gth(root), rules.halts)
            return True
        return self._observe_future(
            state.futures.setdefault(signal.product + month, Future()), signal
        )

    def _observe_future(self, future: Future, signal: FutureSignal) -> bool:
        if not self.input_lapses():
            return future.observe(signal)
        if isinstance(signal, inputs.CmeLimits):
            assert self.rulebook is not None
            day, now = self.day(), self.state.now
            if lapse.limits_have_lapsed(when_set(signal), day, now, self.rulebook):
                self.passed_over = "stale limits, set for an earlier trade date"
                return False
            if future.has_newer_than(signal):
                self.passed_over = "stale limits, older than those in force"
        return future.observe_dated(signal)

    def drop_lapsed(self) -> None:
        state, day = self.state, self.day()
        lapse.lapse_futures(state.futures, day, state.now)
        lapse.lapse_leads(state.named_leads, self._usual_lead_month(), self._cme_trade_date())
        state.declines.lapse(day, state.now)
        state.next_due = min(state.next_due, lapse.next_lapse(day, state.now))

    def input_lapses(self) -> bool:
        return "stale_input" in self.rules().corrections

    def next_gth_boundary(self, root: str) -> int:
        gth = (hours for hours in self.day().roots[root].sessions if hours.session == "gth")
        bounds = (ts for hours in gth for ts in (hours.queues, hours.closes))
        return min((ts for ts in bounds if ts > self.state.now), default=NEVER)

    def haltable_gth(self, root: str) -> SessionHours | None:
        """The GTH session that the root is queuing for or trading in, if CME can halt it."""
        if not self.rules().halts.cme:
            return None
        for hours in self.day().roots[root].sessions:
            if hours.session == "gth" and hours.queues <= self.state.now < hours.closes:
                return hours
        return None

    def _cme_trade_date(self) -> date:
        """CME's next trade date begins before ours does, so from the afternoon on, look ahead."""
        assert self.state.timetable is not None
        day = self.day()
        if self.state.now >= day.pm_expiry:
            day = self.state.timetable.days[-1]
        return day.trade_date

    def _usual_lead_month(self) -> str:
        return usual_lead_month(self._cme_trade_date())

    def _lead_month(self, product: str) -> str:
        usual = self._usual_lead_month()
        usual_then, named = self.state.named_leads.get(product, ("", ""))
        return named if usual_then == usual else usual

    def lead_contract(self, root: str) -> str:
        product = self.rules().roots[root].future
        return product + self._lead_month(product)

    def contracts_at_limit(self) -> set[str]:
        return {name for name, future in self.state.futures.items() if future.at_limit}

    def lead_future(self, root: str) -> Future:
        return self.state.futures.get(self.lead_contract(root)) or Future()

    def cme(self, root: str) -> CmeHalts:
        return self.state.cme.setdefault(root, CmeHalts())

    def day(self) -> TradingDay:
        assert self.state.timetable is not None
        return self.state.timetable.day_at(self.state.now)

    def rules(self) -> Rules:
        assert self.rulebook is not None
        return self.rulebook.on(self.day().trade_date)
