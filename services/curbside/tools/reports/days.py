"""The trading days of a log, and the rulebook of each."""

from contextlib import aclosing
from datetime import date
from typing import NamedTuple

from curbside import topology
from curbside.errors import InputError
from curbside.rulebook.editions import Layer, Rulebook
from curbside.rulebook.settings import Rules
from curbside.tools.inspection.recording import Recording
from curbside.tools.replay.recorded import records_from
from curbside_schemas.control import RulesInForce, Timetable, TradingDay
from curbside_schemas.frames import SIGNALS


class LoggedDay(NamedTuple):
    """`rules` are the last of the day. It is `whole` if the log has all of its sessions."""

    trade_date: date
    rules: Rules
    whole: bool


async def choose_day(recording: Recording, wanted: date | None) -> LoggedDay:
    """Without a date: the last trading day to have ended, or else the one under way."""
    days = await _days(recording)
    if wanted is None:
        ended = [d for d, (day, _) in days.items() if recording.starts < day.ends <= recording.ends]
        wanted = max(ended or days)
    if wanted not in days:
        first, last = min(days), max(days)
        held = f"only {first}" if first == last else f"the trade dates {first} to {last}"
        raise InputError(f"{wanted} is not a trade date in the log, which has {held}")
    day, layers = days[wanted]
    opens = min((s.opens for hours in day.roots.values() for s in hours.sessions), default=day.ends)
    whole = recording.starts <= opens and day.ends <= recording.ends
    return LoggedDay(wanted, Rulebook(layers).on(wanted), whole)


async def _days(recording: Recording) -> dict[date, tuple[TradingDay, list[Layer]]]:
    days, layers = {}, recording.start.layers
    scheduler = topology.scheduler(recording.log.units).name
    async with aclosing(records_from(recording.log, SIGNALS, scheduler)) as records:
        async for record in records:
            if isinstance(record, RulesInForce):
                layers = record.layers
            elif isinstance(record, Timetable):
                days[record.days[0].trade_date] = record.days[0], layers
    if not days:
        raise InputError("the log has no trading day yet; start the scheduler")
    return days
