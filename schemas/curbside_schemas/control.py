"""Records that services send one another: the rulebook, the timetable, time and halts."""

from datetime import date
from typing import Any, Final, Literal

from msgspec import Struct

from curbside_schemas.values import HaltReason, Record, Session, Timestamp

MAX_SPEED: Final = 10_000
RAN_ITS_COURSE: Final = "The halt has run its course."


class Start(Record, tag="start"):
    """The first record of a log: the shipped rulebook, then each layer laid over it."""

    layers: list[dict[str, Any]]
    # Has the halt controller send each `Outlook`. Release 0.1.0 sent none.
    outlooks: bool = False


class RulesInForce(Record, tag="rules"):
    """The whole rulebook, as the scheduler publishes it at the start and after each change."""

    layers: list[dict[str, Any]]


class Tick(Record, tag="tick"):
    """Time has reached `ts`."""


class ExchangeClock(Record, tag="clock"):
    """Live time from here on: it was `exchange_ns` at `wall_ns`, and runs at `speed`."""

    wall_ns: int = 0
    exchange_ns: int = 0
    speed: float = 1.0
    # Has the scheduler send each `Horizon` from here on. Release 0.1.0 sent none.
    horizons: bool = False

    def at(self, wall_ns: int) -> int:
        elapsed = wall_ns - self.wall_ns
        if self.speed != 1:  # at real speed no float may round the nanoseconds
            elapsed = int(elapsed * self.speed)
        return self.exchange_ns + elapsed


class Request(Struct, array_like=True, gc=False):
    """Where to find the answer to a request that its sender may repeat."""

    sender: str
    key: str
    fingerprint: int
    number: int
    units: list[int]
    seqs: list[int]  # of each of those units' events: the answer comes after this one


class Requests(Record, tag="requests"):
    """Goes ahead of a frame's inputs, so that a later gateway knows a retry when it sees one."""

    requests: list[Request]


class Window(Struct, frozen=True, array_like=True):
    starts: Timestamp
    ends: Timestamp

    def holds(self, ts: int) -> bool:
        return self.starts <= ts < self.ends


class SessionHours(Struct, frozen=True):
    session: Session
    queues: Timestamp
    opens: Timestamp
    closes: Timestamp
    trigger: Literal["clock", "underlying"] = "clock"


class RootHours(Struct, frozen=True):
    sessions: tuple[SessionHours, ...]
    late_cancels: tuple[Window, ...]  # Rule 5.7(e)
    index_values: tuple[Window, ...]
    rth_closes: Timestamp
    day_ends: Timestamp


class TradingDay(Struct, frozen=True):
    """One trade date. It lasts from `begins` until the next one begins."""

    trade_date: date
    begins: Timestamp
    rth_opens: Timestamp
    decline_cutoff: Timestamp  # Rule 5.22(b)(1); inclusive
    pm_expiry: Timestamp  # the stock market's close, when expiring index series stop
    claims_until: Timestamp  # Rule 6.5(d)(2), for this day's RTH and Curb trades; inclusive
    # The last expiry date to settle by the previous trade date, by this one, and by the next.
    settled_before: date
    settles_today: date
    settles_next: date
    roots: dict[str, RootHours]

    @property
    def ends(self) -> int:
        return max(hours.day_ends for hours in self.roots.values())


class Timetable(Record, tag="timetable"):
    """The present trading day and the next. It replaces every earlier timetable."""

    days: list[TradingDay]

    def day_at(self, ts: int) -> TradingDay:
        return next((day for day in reversed(self.days) if day.begins <= ts), self.days[0])

    def next_day_begins(self, ts: int) -> int | None:
        return next((day.begins for day in self.days if day.begins > ts), None)


class Horizon(Record, tag="horizon"):
    """Where the timetable just sent ends. Live time goes no further until the next one comes."""

    until: Timestamp


class Halt(Record, tag="halt_on"):
    """A reason to halt a root now holds, or its earliest end has moved."""

    root: str
    reason: HaltReason
    earliest_end: Timestamp | None
    text: str


class Resume(Record, tag="halt_off"):
    """A reason to halt a root no longer holds."""

    root: str
    reason: HaltReason
    text: str


class Outlook(Record, tag="outlook"):
    """The halts that hold, and all that will become of them unless another signal comes."""

    in_force: list[Halt]
    coming: list[Halt | Resume]
    # What has just been done to bring them about. The same records follow this one.
    changes: list[Halt | Resume]
    # The number of the desk's change of rules or hours that it follows from, if any.
    after_change: int = 0


class Refusal(Record, tag="refusal"):
    """A desk action that the scheduler or the halt controller refused."""

    reason: str
    rule: str | None
    text: str


class Determination(Record, tag="determination"):
    """A desk action that the scheduler carried out (Rule 1.5)."""

    action: str
    root: str | None
    text: str
    # The new time of an opening that is already due. Only the root's unit knows whether it has
    # run, so that unit carries the action out or refuses it.
    opens_at: Timestamp | None = None


Control = (
    Start
    | RulesInForce
    | Tick
    | ExchangeClock
    | Requests
    | Timetable
    | Horizon
    | Halt
    | Resume
    | Outlook
    | Refusal
    | Determination
)
