"""Opening auction updates (Rule 5.31(c))."""

from msgspec import structs

from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.opening.composite import Queue
from curbside.matcher.opening.price import Match, opening_match
from curbside.matcher.unit import Unit
from curbside.rulebook.rounding import round_down
from curbside_schemas.events import AuctionUpdate
from curbside_schemas.times import HOUR, NEVER
from curbside_schemas.values import OpeningType


def start_times(root: Root) -> list[int]:
    """Updates begin no earlier than an hour before an opening."""
    starts = [hours.opens - HOUR for hours in root.hours.sessions]
    if root.session_hours is not None:  # whose opening may be later than the timetable's
        starts.append(root.session_hours.opens - HOUR)
    return starts


def review(unit: Unit, root: Root) -> None:
    """Start, stop or retarget a root's updates after its state has changed."""
    board, opening = root.updates, _next_opening(root, unit.now)
    if opening != board.opening:
        board.opening = opening
        board.changed.clear()
        board.sent.clear()
        board.due = NEVER


def _next_opening(root: Root, now: int) -> OpeningType | None:
    current = root.session_hours
    if current is None or now < current.opens - HOUR:
        return None
    if root.state == "halted":
        return "halt"
    if root.state == "queuing":
        return root.session
    for hours in root.hours.sessions:  # the RTH updates count the GTH book too
        if hours.session == "rth" and hours.opens - HOUR <= now < hours.opens:
            return "rth"
    return root.opening


def note_change(unit: Unit, series: Series) -> None:
    root, board = series.root, series.root.updates
    if board.opening is None:
        return
    if not series.open or root.session == "gth" or board.sent:
        board.changed[series.symbol] = series
        if board.due == NEVER:
            _schedule(unit, root)


def publish(unit: Unit, root: Root) -> None:
    """Send what has changed, and repeat what has not been said for a while."""
    board = root.updates
    stale_before = unit.now - root.rules.unchanged_update_interval
    stale = [symbol for symbol, update in board.sent.items() if update.ts <= stale_before]
    for symbol in sorted({*board.changed, *stale}):
        series, last = root.series.get(symbol), board.sent.pop(symbol, None)
        if series is not None and (not series.open or _previews_rth(root)):
            _publish_series(unit, series, last, stale_before)
    board.changed.clear()
    board.due = NEVER
    if board.sent:
        _schedule(unit, root)


def _previews_rth(root: Root) -> bool:
    return root.session == "gth" and root.updates.opening == "rth"


def _publish_series(unit: Unit, series: Series, last: AuctionUpdate | None, stale: int) -> None:
    root, board = series.root, series.root.updates
    queue = Queue(series, "rth" if series.open else root.session)
    condition = queue.condition()
    noteworthy = queue.crossed or condition != "would_open"
    if not noteworthy and last is None:
        return
    match = opening_match(queue) or Match(0, 0, 0)
    opening = root.opening if root.state == "open" and not series.open else board.opening
    assert opening is not None  # updates are due only while the board has one
    update = AuctionUpdate(
        unit=unit.number,
        seq=0,
        ts=0,
        cause=0,
        symbol=series.symbol,
        opening=opening,
        condition=condition,
        price=match.price or None,
        buy_qty=match.buy_qty,
        sell_qty=match.sell_qty,
        composite_bid=queue.bid or None,
        composite_ask=queue.ask or None,
    )
    if (
        last is not None
        and last.ts > stale
        and structs.replace(last, seq=0, ts=0, cause=0) == update
    ):
        board.sent[series.symbol] = last
        return
    _, update.seq, update.ts, update.cause = unit.writer.head()
    unit.writer.events.append(update)
    if noteworthy:
        board.sent[series.symbol] = update


def _schedule(unit: Unit, root: Root) -> None:
    interval = root.rules.update_interval
    root.updates.due = round_down(unit.now, interval) + interval
    unit.wake_at(root.updates.due)
