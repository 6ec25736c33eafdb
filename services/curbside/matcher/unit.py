"""All that one matching unit knows. The rules are functions that act on it."""

from curbside.matcher.book.auction import Auction
from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.book.firm import Firm
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.event_writer import EventWriter
from curbside.matcher.risk.monitor import Monitor, Trip
from curbside.matcher.timers import Timers
from curbside.rulebook.editions import Rulebook
from curbside.rulebook.reasons import Reason
from curbside.rulebook.settings import Rules
from curbside_schemas.control import Timetable
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.times import NEVER
from curbside_schemas.values import IDS_PER_UNIT, MARKET_FIRM


class Unit:
    def __init__(self, number: int) -> None:
        self.number = number
        self.writer = EventWriter(number)
        self.rulebook: Rulebook | None = None
        self.timetable: Timetable | None = None
        self.roots: dict[str, Root] = {}
        self.series: dict[str, Series] = {}  # under the padded symbol and the unpadded one
        self.firms: dict[str, Firm] = {}
        self.market = Firm(MARKET_FIRM, None, is_market=True)
        self.limit_states: list[str] = []
        self.stamps = number * IDS_PER_UNIT
        self.gtd_timers = Timers()
        self.drill_timers = Timers()
        self.next_due = NEVER

        self.custom_instruments: dict[str, CustomInstrument] = {}
        self.auctions: dict[int, Auction] = {}
        self.auction_id = number * IDS_PER_UNIT
        self.awaiting_close: dict[int, FlexOrder] = {}  # by trade id
        # Work left for the end of this record: strategies and FLEX series to look at again,
        # and the series in which their trades have printed, or a risk limit has cancelled.
        self.to_review: dict[str, CustomInstrument] = {}
        self.changed_legs: dict[str, Series] = {}
        # The risk limits that the last execution reached, until `enforce_limits` acts on them.
        self.trips: list[Trip] = []
        # Where the last record changed the recorded quote. No event says so, and depth must know.
        self.recorded_in: Series | None = None

    @property
    def now(self) -> int:
        return self.writer.now

    @property
    def rules(self) -> Rules:
        """For the settings that have no effective dates. A root has its own dated ones."""
        assert self.rulebook is not None
        return self.rulebook.latest

    def stamp(self) -> int:
        """The next order number or time priority."""
        self.stamps += 1
        return self.stamps

    def wake_at(self, due: int) -> None:
        self.next_due = min(self.next_due, due)

    def firm(self, name: str) -> Firm:
        firm = self.firms.get(name)
        if firm is None:
            firm = self.firms[name] = Firm(name, self.rules.firms.get(name))
            self.set_up_limits(firm)
        return firm

    def set_up_limits(self, firm: Firm) -> None:
        """Give a firm empty counters for the limits in its rules, and nothing if it has none."""
        rules = firm.rules
        firm.checks_orders = rules is not None and rules.checks_orders
        firm.monitor = None
        if rules is not None and rules.risk:
            firm.monitor = Monitor(self, firm, rules)

    def roots_on(self, underlying: str) -> list[Root]:
        return [root for root in self.roots.values() if root.spec.underlying == underlying]

    def cancel(self, order: Order, why: Reason) -> None:
        qty = order.leaves
        order.series.retire(order)
        self.writer.cancelled(order, qty, why)

    def decrement(self, order: Order, qty: int, why: Reason) -> None:
        """Cancel part of an order, reserve first. It keeps its place."""
        if qty == order.leaves:
            self.cancel(order, why)
        elif qty:
            order.qty -= qty
            resize(order, order.leaves - qty, min(order.shown, order.leaves - qty))
            self.writer.cancelled(order, qty, why)

    def expire_at(self, due: int | None, order: Interest) -> None:
        if due is not None:
            self.gtd_timers.add(due, order)
            self.wake_at(due)

    def track(self, instrument: CustomInstrument) -> None:
        self.custom_instruments[instrument.symbol] = instrument
        for leg in instrument.legs:
            leg.series.strategies[instrument.symbol] = instrument

    def forget(self, instrument: CustomInstrument) -> None:
        del self.custom_instruments[instrument.symbol]
        for leg in instrument.legs:
            del leg.series.strategies[instrument.symbol]

    def enrol(self, order: CustomOrder) -> None:
        self.track(order.instrument)
        order.instrument.enrol(order)
        self.writer.accepted(order, order.id or "")
        self.expire_at(order.terms.expire_at, order)
        self.to_review[order.symbol] = order.instrument

    def reduce_custom(self, order: CustomOrder, qty: int, traded: bool = True) -> None:
        order.leaves -= qty
        if traded:
            order.filled += qty
        if not order.leaves:
            order.instrument.retire(order)
        self.to_review[order.symbol] = order.instrument

    def cancel_custom(self, order: CustomOrder, why: Reason, qty: int | None = None) -> None:
        """Cancel a complex or FLEX order, or `qty` of it."""
        if qty is None:
            qty = order.leaves
        if not qty:
            return
        if qty < order.leaves:
            order.qty -= qty
        self.reduce_custom(order, qty, traded=False)
        self.writer.cancelled(order, qty, why)

    def cancel_any(self, order: Interest, why: Reason) -> None:
        if isinstance(order, Order):
            self.cancel(order, why)
        elif isinstance(order, CustomOrder):
            self.cancel_custom(order, why)

    def interest_in(self, root: Root) -> list[Interest]:
        """Every live order and quote of a root, of whatever kind."""
        orders: list[Interest] = []
        for series in root.series.values():
            orders.extend(series.orders.values())
        for instrument in self.custom_instruments.values():
            if instrument.trades_on(root):
                orders.extend(instrument.orders.values())
        return orders

    def interest_of(self, firm: Firm, underlying: str | None) -> list[Interest]:
        """A firm's live orders and quotes, in one underlying or in all."""
        return [
            order
            for root in self.roots.values()
            if underlying is None or root.spec.underlying == underlying
            for order in self.interest_in(root)
            if order.firm is firm and order.root is root  # a strategy of two roots counts once
        ]
