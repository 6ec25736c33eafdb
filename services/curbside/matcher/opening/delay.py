"""The desk puts back an RTH rotation that is already waiting for its underlying (Rule 5.31(h)).

An opening that is not yet due is moved in the timetable. After that the scheduler cannot tell
whether the rotation has run, so it leaves the decision to the unit, whose root keeps the new time.
"""

from msgspec import structs

from curbside.matcher.book.root import Root
from curbside_schemas.control import SessionHours


def put_back(root: Root, opens_at: int) -> bool:
    """False if the rotation has run, or if the time is not a later one in the same session."""
    hours = root.session_hours
    if hours is None or root.state != "queuing" or not hours.opens <= opens_at < hours.closes:
        return False
    root.session_hours = _opening_at(hours, opens_at)
    root.rotates_at = 0
    return True


def keep_delay(root: Root, scheduled: SessionHours) -> SessionHours:
    """The timetable's hours for the session that a root is in, with any opening put back here."""
    held = root.session_hours
    if held is None or held.trigger != "clock" or scheduled.trigger != "underlying":
        return scheduled
    if "delay_waiting_rotation" not in root.corrections:
        return scheduled
    return _opening_at(scheduled, held.opens)


def _opening_at(hours: SessionHours, opens_at: int) -> SessionHours:
    """The desk has named the time, so the rotation no longer waits for the underlying."""
    return structs.replace(hours, opens=opens_at, trigger="clock")
