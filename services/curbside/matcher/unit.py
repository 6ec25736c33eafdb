"""All that one matching unit knows. The rules are functions that act on it."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.level import resize
from curbside.matcher.book.order import Order
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.reports import IDS_PER_UNIT, Reporter
from curbside.matcher.timers import Timers
from curbside.rulebook.editions import Rulebook
from curbside.rulebook.reasons import Reason
from curbside.rulebook.settings import Rules
from curbside_schemas.control import Timetable
from curbside_schemas.times import NEVER


class Unit:
    def __init__(self, number: int) -> None:
        self.number = number
        self.report = Reporter(number)
        self.rulebook: Rulebook | None = None
        self.timetable: Timetable | None = None
        self.roots: dict[str, Root] = {}
        self.series: dict[str, Series] = {}  # under the padded symbol and the unpadded one
        self.firms: dict[str, Firm] = {}
        self.limit_states: list[str] = []
        self.stamps = number * IDS_PER_UNIT
        self.gtd_timers = Timers()
        self.drill_timers = Timers()
        self.next_due = NEVER

    @property
    def now(self) -> int:
        return self.report.now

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
        return firm

    def cancel(self, order: Order, why: Reason) -> None:
        qty = order.leaves
        order.series.retire(order)
        self.report.cancelled(order, qty, why)

    def decrement(self, order: Order, qty: int, why: Reason) -> None:
        """Cancel part of an order, reserve first. It keeps its place."""
        if qty == order.leaves:
            self.cancel(order, why)
        elif qty:
            order.qty -= qty
            resize(order, order.leaves - qty, min(order.shown, order.leaves - qty))
            self.report.cancelled(order, qty, why)
