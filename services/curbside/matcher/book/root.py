"""An option root: its series, and where it stands in the trading day."""

from datetime import date

from curbside.matcher.book.series import Series
from curbside.rulebook.bands import Ticks
from curbside.rulebook.settings import RootRules, SessionRules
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
    def __init__(self, name: str, spec: RootRules, day: TradingDay) -> None:
        self.name = name
        self.spec = spec
        self.day = day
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
        self.rules: SessionRules = spec.rth
        self.ticks: Ticks = spec.rth.ticks
        self.protections = False
        self.price_time = False

    @property
    def hours(self) -> RootHours:
        return self.day.roots[self.name]

    def enter_session(self, hours: SessionHours | None) -> None:
        self.session_hours = hours
        self.session = "rth" if hours is None else hours.session
        self.rules = self.spec.during(self.session)
        self.ticks = self.rules.ticks
        self.protections = self.rules.protections
        self.price_time = self.rules.allocation == "price_time" and not self.rules.overlays
