"""What an order's own events leave unsaid: the auctions that it was in, and its firm's trips."""

from collections import deque
from contextlib import aclosing
from typing import Final

from curbside.rulebook import reasons
from curbside.rulebook.settings import Rules
from curbside.tools.inspection import words
from curbside.tools.inspection.explain.auctions import Running
from curbside.tools.inspection.explain.story import Step, step_for
from curbside.tools.inspection.recording import Recording
from curbside_schemas import events, inputs
from curbside_schemas.osi import root_of
from curbside_schemas.values import Record

Place = tuple[int, int]  # of an event: its unit and seq

_LOCKOUT_REASONS: Final = (
    reasons.RISK_LIMIT.code,
    reasons.FIRM_RISK_LIMIT.code,
    reasons.LOCKED_OUT.code,
)
_RECENT_TRADES: Final = 100  # a trip follows its execution, which has a trade for each leg


class Circumstances:
    """Of one firm's `logged` events. Only what bears on those is kept."""

    def __init__(
        self, firm: str, logged: list[events.Event], causes: dict[int, Record], rules: Rules
    ) -> None:
        self.causes = causes
        self.joined: dict[int, events.AuctionStarted] = {}  # by a pair's or a response's order id
        self.ends: dict[int, events.AuctionEnded] = {}  # of those auctions
        self.auction_trades: dict[int, events.AuctionStarted] = {}  # by trade
        # By the cancel or the reject that they brought about.
        self.trips: dict[Place, list[Step]] = {}
        self._firm = firm
        self._rules = rules
        self._places = {(event.unit, event.seq) for event in logged}
        self._accepted = [event for event in logged if isinstance(event, events.Accepted)]
        self._running = Running()
        self._trades: deque[events.Trade] = deque(maxlen=_RECENT_TRADES)
        self._in_force: list[tuple[events.RiskTripped, Step]] = []

    async def gather(self, recording: Recording) -> None:
        async with aclosing(recording.events()) as logged:
            async for event in logged:
                if not isinstance(event, events.Bbo | events.Quoted):  # most of the stream
                    self._running.apply(event)
                    self._add(event)

    def _add(self, event: events.Event) -> None:
        is_wanted = (event.unit, event.seq) in self._places
        match event:
            case events.AuctionStarted():
                for order in self._accepted:
                    if self._takes_part(order, event):
                        self.joined[order.order_id] = event
            case events.AuctionEnded():
                if any(start.auction_id == event.auction_id for start in self.joined.values()):
                    self.ends[event.auction_id] = event
            case events.Trade() if self._firm in (event.buy_firm, event.sell_firm):
                self._trades.append(event)
                if is_wanted and (start := self._running.of(event)) is not None:
                    self.auction_trades[event.trade_id] = start
            case events.RiskTripped() if event.firm == self._firm:
                trade = next((t for t in self._trades if t.trade_id == event.trade_id), None)
                self._in_force.append((event, trip_step(event, trade)))
            case events.Lockout(active=False) if event.firm == self._firm:
                self._in_force = [each for each in self._in_force if not _lifts(event, each[0])]
            case events.Cancelled() | events.Rejected() if is_wanted:
                if event.reason in _LOCKOUT_REASONS:
                    steps = [step for trip, step in self._in_force if self._covers(trip, event)]
                    self.trips[event.unit, event.seq] = steps

    def _takes_part(self, order: events.Accepted, start: events.AuctionStarted) -> bool:
        request = self.causes.get(order.cause)
        if isinstance(request, inputs.AuctionResponse):
            return request.auction_id == start.auction_id
        if isinstance(request, inputs.PairedOrder):
            return (order.cause, order.symbol) == (start.cause, start.symbol)
        return False

    def _covers(self, trip: events.RiskTripped, event: events.Cancelled | events.Rejected) -> bool:
        if trip.unit != event.unit:
            return False
        root = self._rules.roots.get(root_of(event.symbol or ""))
        return root is None or trip.underlying in (None, root.underlying)


def _lifts(lockout: events.Lockout, trip: events.RiskTripped) -> bool:
    return lockout.unit == trip.unit and lockout.underlying in (None, trip.underlying)


def trip_step(trip: events.RiskTripped, trade: events.Trade | None) -> Step:
    """A trip has no trade if a change of the rulebook lowered the limit."""
    limit = f"{trip.firm}'s {trip.counter} limit"
    text = f"{limit} trips."
    if trade is not None:
        deal = f"{trade.qty:,} {words.compact(trade.symbol)} {words.at_price(trade.price)}"
        text = f"Trade {trade.trade_id}, of {deal}, trips {limit}."
    scope = trip.underlying or "every underlying of this matching unit"
    return step_for(trip, f"{text} {trip.text} The firm is locked out of {scope}.", trip.rule)
