"""Execution reports, read from the log from where the caller left off."""

from contextlib import aclosing
from typing import Annotated, Any, Final

from msgspec import Meta

from curbside.gateway.access import Principal
from curbside.gateway.http.messages import Reports
from curbside.gateway.http.visibility import PUBLIC, visible
from curbside.gateway.refusals import Forbidden, Refused
from curbside.log.base import Log
from curbside.log.seek import last_seq, messages_after
from curbside_schemas.events import Event
from curbside_schemas.frames import Stream, Topic
from curbside_schemas.values import Message

After = Annotated[
    str,
    Meta(
        max_length=1300,
        description="The last sequence number seen in each unit, as 12,40; or 0; or now",
    ),
]

_EVENTS_PER_PAGE: Final = 20_000  # of each unit: those looked at, most of them other firms'


async def read_cursor(log: Log, topic: Topic, after: str) -> list[int]:
    if after == "0":
        return [0] * log.units
    ends = [await last_seq(log, Stream(topic, unit)) for unit in range(log.units)]
    if after == "now":
        return ends
    parts = after.split(",")
    if len(parts) != log.units or not all(part.isascii() and part.isdigit() for part in parts):
        raise Refused(
            f"parameter after: give 0, now, or a sequence number for each of the {log.units} "
            "units, with commas between"
        )
    cursor = [int(part) for part in parts]
    for unit, (seq, end) in enumerate(zip(cursor, ends, strict=True)):
        if seq > end:
            raise Refused(
                f"parameter after: unit {unit} has only reached {end}, so this is another log; "
                "start again from 0 or now"
            )
    return cursor


def check_has_reports(principal: Principal) -> None:
    if principal.role == "signals":
        raise Forbidden(f"{principal} has no execution reports; read the feed")


def as_report(principal: Principal, event: Message) -> Any:
    """A firm's reports are its own events, since the feed has the rest. The desk gets all."""
    if principal.role != "desk" and type(event) in PUBLIC:
        return None
    return visible(principal, event)


async def page_of_reports(log: Log, principal: Principal, after: list[int], limit: int) -> Reports:
    page = Reports(after, [])
    for unit in range(log.units):
        page.more |= await _fill(page, log, principal, unit, limit)
    return page


async def _fill(page: Reports, log: Log, principal: Principal, unit: int, limit: int) -> bool:
    """True if it stopped short of the end."""
    first = page.after[unit]
    async with aclosing(messages_after(log, Stream("events", unit), first, False)) as batches:
        async for batch in batches:
            for event in batch:
                assert isinstance(event, Event)
                if len(page.reports) == limit or event.seq > first + _EVENTS_PER_PAGE:
                    return True
                page.after[unit] = event.seq
                if (report := as_report(principal, event)) is not None:
                    page.reports.append(report)
    return False
