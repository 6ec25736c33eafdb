"""An option root: its series, and where it stands in the trading day."""

from datetime import date

from curbside.matcher.book.series import Series
from curbside.matcher.book.switches import switches_of
from curbside.rulebook.bands import Bands, Ticks
from curbside.rulebook.corrections import Correction
from curbside.rulebook.settings import ErrorRules, RootRules, Rules, SessionRules
from curbside_schemas.control import Halt, RootHours, SessionHours, TradingDay
from curbside_schemas.events import AuctionUpdate
from curbside_schemas.times import NEVER
from curbside_schemas.values import HaltReason, OpeningType, RootState, Session


class UpdateBoard:
    """What the auction updates of a root have said, and which series have changed since."""

    def __init__(self) -> None:
        self.opening: OpeningType | None = None  # None outside the hours of updates
        self.due = NEVER
        self.changed: dict[str, Series] = {}
        self.sent: dict[str, AuctionUpdate] = {}


class Root:
    def __init__(self, name: str, rules: Rules, day: TradingDay) -> None:
        self.name = name
        self.spec: RootRules = rules.roots[name]
        self.errors: ErrorRules = rules.errors
        self.corrections: frozenset[Correction] = rules.corrections
        # The settings whose switches bind live orders. None while there are none, as is usual.
        self.switches: RootRules | None = switches_of(rules, name)
        self.day = day
        self.underlying_price = 0
        self.underlying_close = 0  # this trading day's, once it is known
        self.series: dict[str, Series] = {}

        self.state: RootState = "closed"
        self.session_hours: SessionHours | None = None
        self.halts: dict[HaltReason, Halt] = {}
        self.rotates_at = 0  # once the session's trigger is known
        self.opening: OpeningType = "rth"
        self.max_width: int | None = None  # the desk's figures, for this session
        self.collar: int | None = None
        self.updates = UpdateBoard()

        self.rth_over = False
        self.day_over = False
        self.expired_through = date.min
        self.next_due = NEVER

        # The session and its rules, copied here because every order reads them.
        self.session: Session = "rth"
        self.rules: SessionRules = self.spec.rth
        self.ticks: Ticks = self.rules.ticks
        self.wide_quote: Bands = self.errors.wide_quote
        self.claims_until = 0
        self.expiry_claims_until = 0
        self.protections = False
        self.price_time = False  # and with no overlays, so a level trades from its front

    @property
    def hours(self) -> RootHours:
        return self.day.roots[self.name]

    @property
    def expiring_close(self) -> int:
        """Rule 5.1(b): when the PM-settled series that expire today stop trading."""
        if self.spec.kind != "index" and "fund_expiry" in self.corrections:
            return self.hours.rth_closes
        return min(self.day.pm_expiry, self.hours.rth_closes)

    def enter_day(self, day: TradingDay, rules: Rules) -> None:
        self.day, self.spec, self.errors = day, rules.roots[self.name], rules.errors
        self.corrections = rules.corrections
        self.switches = switches_of(rules, self.name)

    def enter_session(self, hours: SessionHours | None) -> None:
        self.session_hours = hours
        self.session = "rth" if hours is None else hours.session
        self.rules = self.spec.during(self.session)
        self.ticks = self.rules.ticks
        self.protections = self.rules.protections
        self.price_time = self.rules.allocation == "price_time" and not self.rules.overlays
        self.wide_quote = self.errors.wide_quote
        # Rule 6.5(d)(2): the deadlines for claims of catastrophic error on this session's trades.
        self.expiry_claims_until = self.hours.rth_closes + self.errors.expiry_deadline
        self.claims_until = self.day.claims_until
        if hours is not None and hours.session == "gth":
            self.claims_until = hours.closes + self.errors.gth_deadline
