"""What the trade desk decides."""

from datetime import date
from typing import Annotated, Any, Literal

from msgspec import Meta

from curbside_schemas.values import (
    ErrorKind,
    Id,
    Name,
    Price,
    Record,
    Session,
    Timestamp,
)


class DeskDecision(Record):
    """A decision of two floor officials and a senior officer, recorded by name."""

    root: Name
    officials: Annotated[list[str], Meta(max_length=16)] = []  # noqa: RUF012 (msgspec copies it)
    officer: str = ""


class DeskHalt(DeskDecision, tag="halt"):
    """Halt a root until the desk resumes it."""


class DeskResume(DeskDecision, tag="resume"):
    """End a root's desk halt, and any CME halt with it."""


class ForceOpen(DeskDecision, tag="force_open"):
    """Open the series of a root that are still queuing, or just one of them."""

    symbol: Name | None = None


class OpeningWidths(Record, tag="opening_widths"):
    """Set a root's maximum composite width or opening collar for the rest of the session."""

    root: Name
    max_composite_width: Price | None = None
    opening_collar: Price | None = None


class DelayCurb(Record, tag="delay_curb"):
    """Start today's Curb late, with an opening auction."""

    opens_at: Timestamp


class DelayOpening(Record, tag="delay_opening"):
    """Put back a root's next opening to a stated time."""

    root: Name
    opens_at: Timestamp


class ShortenSession(Record, tag="shorten_session"):
    """Close a session of this or the next trading day early, in one root or in all."""

    session: Session
    closes_at: Timestamp
    root: Name | None = None


class CloseDay(Record, tag="close_day"):
    """Cancel a trading day, or end it now if it has begun."""

    trade_date: date


class ErrorRuling(Record, tag="error_ruling"):
    """An official's ruling on a trade. `apply` does what Rule 6.5 prescribes for the claim.

    It is on all of the trade's undecided claims, or on those of one `claimant` or `kind`.
    """

    trade_id: Id
    official: Name
    action: Literal["apply", "bust", "adjust", "stand"] = "apply"
    theoretical_price: Price | None = None
    price: Price | None = None
    claimant: Name | None = None
    kind: ErrorKind | None = None


class ListSeries(Record, tag="list_series"):
    """List a series for trading."""

    symbol: Name


class ListRoots(Record, tag="list_roots"):
    """Add those of these roots that the rulebook lacks. Each has the keys of a [roots] table."""

    roots: dict[str, dict[str, Any]]


class RuleChange(Record, tag="rule_change"):
    """Change the rulebook. `settings` has the shape of the configuration file."""

    settings: dict[str, Any]


CalendarChange = DelayCurb | DelayOpening | ShortenSession | CloseDay


DeskAction = (
    DeskHalt
    | DeskResume
    | ForceOpen
    | OpeningWidths
    | CalendarChange
    | ErrorRuling
    | ListSeries
    | ListRoots
    | RuleChange
)
