"""Moves a snapshot or a bar whose own time would find the exchange closed."""

from collections.abc import Iterator
from typing import Final

from curbside.tools.files.account import Account
from curbside.tools.files.sorting import Placed
from curbside.tools.inspection.words import moment
from curbside.tools.market.hours import Hours
from curbside_schemas.osi import root_of
from curbside_schemas.values import Record

_CLOSES_LATE: Final = "SPY"  # as late as any root that has no Curb


def bars_in_session(records: Iterator[Placed], hours: Hours) -> Iterator[Placed]:
    """A session excludes its end, so its last bar applies at its last nanosecond.

    SPX trades on when other roots close. Its bars then wait for any of the same instant that
    move, so that time does not run backwards.
    """
    held: list[Placed] = []
    for each in records:
        record = each[-1]
        if held and held[0][-1].ts != record.ts:
            yield from held
            held.clear()
        if hours.ends_trading(_root(record), record.ts):
            record.ts -= 1
            yield each
        elif hours.ends_trading(_CLOSES_LATE, record.ts):
            held.append(each)
        else:
            yield each
    yield from held


def snapshot_in_session(
    records: Iterator[Placed], hours: Hours, account: Account
) -> Iterator[Placed]:
    """One that was taken while its root was not trading stands for the next session.

    A file may hold several. Each begins with the underlying's value, if it has one.
    """
    held: list[Placed] = []
    taken = applies = None
    for each in records:
        held.append(each)
        record = each[-1]
        if (symbol := getattr(record, "symbol", None)) is None:
            continue
        if applies is None or record.ts != taken:
            taken, applies = record.ts, _time_for(root_of(symbol), record.ts, hours, account)
        for placed in held:
            placed[-1].ts = applies
        yield from held
        held.clear()
    yield from held


def _root(record: Record) -> str:
    """An underlying's value goes with the root of the same name."""
    symbol = getattr(record, "symbol", None)
    return getattr(record, "underlying", "") if symbol is None else root_of(symbol)


def _time_for(root: str, ts: int, hours: Hours, account: Account) -> int:
    """One from the queuing period moves too, since nothing before the opening sets it off."""
    session = hours.session_at(root, ts)
    if session is not None and session.opens <= ts:
        return ts
    opens = hours.next_opening(root, ts)
    account.note(
        f"{root} was not trading at {moment(ts)}, so the snapshot applies at its next opening, "
        f"{moment(opens)}; --market-at gives another time."
    )
    return opens
