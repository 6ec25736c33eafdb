"""The desk's changes to a day's hours (Rules 5.1, 5.31(d)(3), 5.31(h))."""

from collections.abc import Callable

from msgspec.structs import replace

from curbside_schemas.control import RootHours, SessionHours, TradingDay, Window
from curbside_schemas.inputs import CalendarChange, DelayCurb, DelayOpening, ShortenSession

Sessions = tuple[SessionHours, ...]


def changed_day(day: TradingDay, change: CalendarChange) -> TradingDay:
    """`day` under the change. It comes back equal if the change does not fit it."""
    if isinstance(change, DelayCurb):
        return _edit(day, None, lambda s: _delay(s, change.ts, change.opens_at, curb_only=True))
    if isinstance(change, DelayOpening):
        return _edit(day, change.root, lambda s: _delay(s, change.ts, change.opens_at))
    if isinstance(change, ShortenSession):
        return _edit(day, change.root, lambda sessions: _shorten(sessions, change))
    if change.trade_date == day.trade_date:
        return _edit(day, None, lambda sessions: _cut(sessions, change.ts), latest=change.ts)
    return day


def is_due(day: TradingDay, change: DelayOpening) -> bool:
    """Whether it is for a rotation whose time has come, but which may wait for its underlying."""
    return any(
        hours.trigger == "underlying" and hours.opens <= change.ts <= change.opens_at < hours.closes
        for hours in day.roots[change.root].sessions
    )


def _delay(sessions: Sessions, now: int, opens_at: int, curb_only: bool = False) -> Sessions:
    def fits(hours: SessionHours) -> bool:
        if curb_only and hours.session != "curb":
            return False
        return now < hours.opens < hours.closes and hours.opens <= opens_at < hours.closes

    # The desk has named the time, so the rotation no longer waits for the underlying.
    return tuple(replace(h, opens=opens_at, trigger="clock") if fits(h) else h for h in sessions)


def _shorten(sessions: Sessions, change: ShortenSession) -> Sessions:
    closes = change.closes_at
    for index, hours in enumerate(sessions):
        if hours.session == change.session and max(change.ts, hours.opens) <= closes < hours.closes:
            later = sessions[index + 1 :] if hours.session == "gth" else ()  # no Curb after it
            if later and later[0].queues == hours.closes:
                later = (replace(later[0], queues=closes), *later[1:])
            return (*sessions[:index], replace(hours, closes=closes), *later)
    return sessions


def _cut(sessions: Sessions, now: int) -> Sessions:
    begun = (hours for hours in sessions if hours.queues < now)
    return tuple(replace(h, opens=min(h.opens, now), closes=min(h.closes, now)) for h in begun)


def _edit(
    day: TradingDay, only: str | None, edit: Callable[[Sessions], Sessions], latest: int = 0
) -> TradingDay:
    roots = {
        root: _with_sessions(hours, edit(hours.sessions), latest) if only in (None, root) else hours
        for root, hours in day.roots.items()
    }
    return replace(day, roots=roots)


def _with_sessions(hours: RootHours, sessions: Sessions, latest: int) -> RootHours:
    if sessions == hours.sessions and not latest:
        return hours
    ends = min(hours.day_ends, latest or sessions[-1].closes)
    rth_closes = min(hours.rth_closes, ends)
    *on_holidays, after_close = hours.late_cancels
    return RootHours(
        sessions=sessions,
        late_cancels=(*on_holidays, Window(ends, after_close.ends)),
        index_values=tuple(Window(w.starts, min(w.ends, rth_closes)) for w in hours.index_values),
        rth_closes=rth_closes,
        day_ends=ends,
    )
