"""What did not happen to an order, and why. No event says so, so its matcher is run again."""

from contextlib import aclosing
from dataclasses import dataclass, field
from typing import Final

from curbside import topology
from curbside.log.runner import Runner
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.unit import Unit
from curbside.rulebook.bands import MAX_PRICE
from curbside.tools.inspection import words
from curbside.tools.inspection.explain import obstacles, recorded
from curbside.tools.inspection.explain.order_history import OrderHistory, leaves_after
from curbside.tools.inspection.explain.story import Placed, Step, step_for
from curbside.tools.inspection.recording import Recording
from curbside.tools.inspection.replica import unit_of
from curbside.tools.inspection.waiting import Why
from curbside_schemas import events, inputs
from curbside_schemas.control import Tick
from curbside_schemas.values import MARKET_FIRM, AuctionKind, Message, Record

# A story is sorted by its events' seq. A step that is no event takes a place between two.
_AFTER_ACCEPTANCE: Final = 0.25
_AFTER_THE_RECORD: Final = 0.5
_BEFORE_THE_FILL: Final = 0.1


@dataclass
class _Missed:
    """Trades at the order's price or better that passed it by for one reason."""

    why: Why
    first: events.Event
    last_ts: int = 0
    qty: int = 0
    ahead: list[int] = field(default_factory=list)  # the least and the most, at recorded trades


class Watcher:
    def __init__(self, history: OrderHistory) -> None:
        self.history = history
        self.steps: list[Placed] = []
        self.obstacle: Why | None = None  # when it was last seen live
        self.nearest: int | None = None  # the other side's best price while it was in the book
        self.has_rested = False
        self._order: Interest | None = None
        self._state: object = None
        self._limit = self._ranked = 0  # before the present record
        self._queue: recorded.Queue | None = None  # if the present record is a recorded one
        self._used_up: str | None = None
        self._missed: dict[str, _Missed] = {}
        self._paired: dict[int, AuctionKind] = {}  # running before this record, by agency order

    def before(self, unit: Unit, record: Record) -> None:
        accepted = self.history.accepted
        series = unit.series.get(accepted.symbol) if record.number == accepted.cause else None
        if series is not None and series.open:
            best = series.bids.national_best or None, series.asks.national_best or None
            text = f"The national market is {words.market(*best)}."
            self.steps.append(Placed(accepted.seq + _AFTER_ACCEPTANCE, Step(accepted.ts, text)))
            limit = accepted.price or (MAX_PRICE if accepted.side == "buy" else 0)
            if used_up := recorded.used_up(series, accepted.side == "buy", limit):
                self.steps.append(
                    Placed(accepted.seq + _AFTER_ACCEPTANCE, Step(accepted.ts, used_up))
                )
                self._used_up = used_up
        self._paired = {a.order.number: a.kind for a in unit.auctions.values() if a.pair}
        self._queue = None
        order = self._order
        if (
            isinstance(record, inputs.MarketQuote | inputs.MarketTrade)
            and isinstance(order, Order)
            and unit.series.get(record.symbol) is order.series
        ):
            self._queue = recorded.queue_of(order)

    def after(self, unit: Unit, record: Record, happened: list[Message]) -> None:
        order = _find(unit, self.history.accepted)
        obstacle = None if order is None else obstacles.obstacle_to(order)
        if isinstance(self._order, Order) and self._queue is not None:
            self._follow_recorded(self._order, self._queue, record, happened)
        elif self._order is not None:
            # In an opening, what counts is whether the order could take part.
            opened = any(isinstance(event, events.Opened) for event in happened)
            self._count_misses(self._order, obstacle if opened else self.obstacle, record, happened)
        self._order = order
        if order is None:
            return
        state = (order.limit, order.qty) if obstacle is None else obstacle.code
        if state != self._state:
            self._state = state
            self.report_misses()
            self._report_state(unit, order, obstacle)
        self.obstacle = obstacle
        self._limit, self._ranked = order.limit, obstacles.ranked_price(order)
        if obstacle is None and isinstance(order, Order):
            self._report_used_up(unit, order)
        if obstacle is None:
            prices = [p for p in (obstacles.other_side(order), self.nearest) if p is not None]
            if prices:
                self.nearest = min(prices) if order.buy else max(prices)
            self.has_rested = True

    def _report_state(self, unit: Unit, order: Interest, obstacle: Why | None) -> None:
        if obstacle is None:
            text, rule = obstacles.place_in_book(order)
        else:
            text, rule = f"It waits: {obstacle.text}.", obstacle.rule
        if obstacle is not obstacles.IN_AUCTION:  # the auction's own events say it better
            self.steps.append(
                Placed(unit.writer.seq + _AFTER_THE_RECORD, Step(unit.now, text, rule))
            )

    def _report_used_up(self, unit: Unit, order: Order) -> None:
        text = recorded.used_up(order.series, order.buy, order.price)
        if text is not None and text != self._used_up:
            self.steps.append(Placed(unit.writer.seq + _AFTER_THE_RECORD, Step(unit.now, text)))
        self._used_up = text

    def _follow_recorded(
        self, order: Order, queue: recorded.Queue, record: Record, happened: list[Message]
    ) -> None:
        assert isinstance(record, inputs.MarketQuote | inputs.MarketTrade)
        trades = [event for event in happened if isinstance(event, events.Trade)]
        fill = next((trade for trade in trades if order.number in leaves_after(trade)), None)
        if fill is not None:
            if fill.aggressor not in (None, order.side) and MARKET_FIRM in _firms(fill):
                self.report_misses()
                text = recorded.how_it_filled(record, order.buy, queue)
                self.steps.append(Placed(fill.seq - _BEFORE_THE_FILL, step_for(fill, text)))
        elif isinstance(record, inputs.MarketQuote):
            self._count_misses(order, self.obstacle, record, happened)
        elif not order.beyond(record.price, self._limit):
            for sale in [event for event in happened if isinstance(event, events.MarketTrade)]:
                why = self.obstacle or recorded.why_passed(record, order, queue)
                missed = self._missed.setdefault(f"recorded {why.code}", _Missed(why, sale))
                missed.last_ts, missed.qty = sale.ts, missed.qty + sale.qty
                sizes = [*missed.ahead, queue.ahead]
                missed.ahead = [min(sizes), max(sizes)]

    def _count_misses(
        self, order: Interest, obstacle: Why | None, record: Record, happened: list[Message]
    ) -> None:
        complex_orders = {e.order_id for e in happened if isinstance(e, events.ComplexFill)}
        for event in happened:
            leaves = leaves_after(event)
            if leaves.get(order.number) == 0:
                return
            if order.number in leaves or not isinstance(event, events.Trade | events.ComplexFill):
                continue
            if isinstance(event, events.ComplexFill) and event.side != order.side:
                continue  # each side of a complex trade has its own fill
            if event.symbol == order.symbol and not order.beyond(event.price, self._limit):
                crossed = isinstance(record, inputs.Cross | inputs.PairedOrder)
                apart = crossed or leaves.keys() <= complex_orders
                why = obstacle or obstacles.outranked(order, event.price, self._ranked, apart)
                kind = self._paired_auction_of(event, happened)
                if kind is not None and obstacle in (None, obstacles.IN_AUCTION):
                    why = obstacles.passed_over_in(kind, order.symbol)
                missed = self._missed.setdefault(why.code, _Missed(why, event))
                missed.last_ts, missed.qty = event.ts, missed.qty + event.qty

    def _paired_auction_of(
        self, execution: events.Trade | events.ComplexFill, happened: list[Message]
    ) -> AuctionKind | None:
        """A complex fill names one side only, so it goes by the auctions that end with it."""
        if isinstance(execution, events.Trade):
            agency = [number for number in leaves_after(execution) if number in self._paired]
            return self._paired[agency[0]] if agency and execution.kind != "complex" else None
        for event in happened:
            if isinstance(event, events.AuctionEnded) and event.symbol == execution.symbol:
                return self._paired.get(event.order_id)
        return None

    def report_misses(self) -> None:
        nouns = ("strategy", "strategies") if self.history.is_complex else ("contract",)
        for missed in self._missed.values():
            ts, amount = missed.first.ts, words.count(missed.qty, *nouns)
            until = f" by {words.moment(missed.last_ts, ts)}" if missed.last_ts > ts else ""
            text = f"Others trade {amount} within its limit{until}, but {missed.why.text}."
            if missed.ahead:
                why = recorded.with_sizes(missed.why, missed.ahead)
                text = f"The recorded market trades {amount} within its limit{until}, but {why}."
            step = Step(ts, text, missed.why.rule or None)
            self.steps.append(Placed(missed.first.seq, step))
        self._missed.clear()


def _find(unit: Unit, accepted: events.Accepted) -> Interest | None:
    """A paired order in a series is kept beside that series' book, and not in it."""
    for book in (unit.series.get(accepted.symbol), unit.custom_instruments.get(accepted.symbol)):
        if book is not None and accepted.order_id in book.orders:
            return book.orders[accepted.order_id]
    return None


def _firms(trade: events.Trade) -> tuple[str, str]:
    return trade.buy_firm, trade.sell_firm


async def watch(recording: Recording, histories: list[OrderHistory]) -> dict[int, Watcher]:
    """By order id."""
    watchers = [Watcher(history) for history in histories]
    for unit in range(recording.log.units):
        if own := [each for each in watchers if each.history.accepted.unit == unit]:
            await _rerun(recording, Runner(topology.matcher(unit)), own)
    for watcher in watchers:
        watcher.report_misses()
    return {watcher.history.accepted.order_id: watcher for watcher in watchers}


async def _rerun(recording: Recording, runner: Runner, watchers: list[Watcher]) -> None:
    histories, log = [watcher.history for watcher in watchers], recording.log
    last = max(recording.ends if history.leaves else history.last_changed for history in histories)
    await runner.restore(log, min(history.accepted.ts for history in histories) - 1)
    async with aclosing(
        log.entries(runner.service.reads, runner.sequencer.offset)
    ) as stored_frames:
        async for stored in stored_frames:
            for record in runner.sequencer.take(stored):
                assert isinstance(record, Record)
                # One timer at a time, so that no state between two of them goes unseen.
                while (due := runner.machine.next_due()) <= min(record.ts, last):
                    _step(runner, Tick(due), watchers)
                if record.ts > last:
                    return
                _step(runner, record, watchers)


def _step(runner: Runner, record: Record, watchers: list[Watcher]) -> None:
    unit = unit_of(runner)
    for watcher in watchers:
        watcher.before(unit, record)
    happened = runner.step(record)
    for watcher in watchers:
        watcher.after(unit, record, happened)
