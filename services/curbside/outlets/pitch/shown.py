"""What the depth feed has shown of a series, and the messages that bring it up to date."""

from collections.abc import Iterable, Iterator

from msgspec import Struct, field

from curbside.matcher.book.level import Level
from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.book.series import Series
from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch.codec import PRICE_STEP
from curbside.outlets.wire import fits_text
from curbside_schemas import events
from curbside_schemas.values import MARKET_FIRM


class ShownOrder(Struct, array_like=True, gc=False):
    id: int  # the order's number, until a refill gives it another
    price: int
    qty: int
    priority: int


class ShownSeries(Struct):
    mapping: m.SymbolMapping
    trading: bool = False
    status: tuple[str, str] = ("", "")
    orders: dict[int, ShownOrder] = field(default_factory=dict)  # by the matcher's number
    # By firm, the number of the last quote shown. A new quote ends the old with no event.
    bid_quotes: dict[str, int] = field(default_factory=dict)
    ask_quotes: dict[str, int] = field(default_factory=dict)

    def quotes_of(self, firm: str, series: Series | None) -> list[int]:
        """The numbers of a firm's quotes, as they were shown and as they are."""
        numbers = [side[firm] for side in (self.bid_quotes, self.ask_quotes) if firm in side]
        for side in (series.bids, series.asks) if series else ():
            if firm in side.quotes:
                numbers.append(side.quotes[firm].number)
        return numbers

    def recorded_of(self, series: Series) -> list[int]:
        """The same for the recorded quote."""
        orders = [side.recorded for side in (series.bids, series.asks)]
        return self.quotes_of(MARKET_FIRM, None) + [order.number for order in orders if order]

    def execute(self, trade: events.Trade, condition: str, offset: int) -> Iterator[m.Timed]:
        """What the resting order was showing is executed, and the rest prints as a Trade."""
        number = trade.sell_order_id if trade.aggressor == "buy" else trade.buy_order_id
        resting = self.orders.get(number) if trade.aggressor else None
        hidden = trade.qty
        if resting is not None and resting.price == trade.price:
            qty = min(trade.qty, resting.qty)
            yield m.OrderExecuted(offset, resting.id, qty, trade.trade_id, condition)
            hidden -= qty
            resting.qty -= qty
            if not resting.qty:
                del self.orders[number]
        if hidden:
            symbol = self.mapping.symbol
            yield m.Trade(offset, 0, "B", hidden, symbol, trade.price, trade.trade_id, condition)

    def reconcile(
        self, series: Series | None, numbers: Iterable[int], refilled: set[int], offset: int
    ) -> Iterator[m.Timed]:
        """Removals go first, so that a new quote never crosses the one that it replaces."""
        newcomers: dict[Level, Order] = {}
        for number in numbers:
            order = series.orders.get(number) if series else None
            shown = self.orders.get(number)
            level = order.level if order and not order.price % PRICE_STEP else None
            if shown is not None and (level is None or number in refilled):
                yield m.DeleteOrder(offset, self.orders.pop(number).id)
                shown = None
            if order is None or level is None:
                continue
            if shown is not None and (shown.price, shown.priority) == (order.price, order.priority):
                yield from _resize(shown, order.shown, offset)
            elif level not in newcomers or order.priority < newcomers[level].priority:
                newcomers[level] = order
        # PITCH can only join the back of a queue. So if an order has come in with an old
        # timestamp, all that are behind it join again.
        joining = [order for first in newcomers.values() for order in _from(first)]
        for order in oldest_first(joining):
            yield self._join(order, order.number in refilled, offset)

    def _join(self, order: Order, refilled: bool, offset: int) -> m.Timed:
        shown = self.orders.get(order.number)
        if shown is not None:
            id = shown.id
        elif refilled:  # priorities and order numbers come from one count, so this id is unique
            id = order.priority
        else:
            id = order.number
        self.orders[order.number] = ShownOrder(id, order.price, order.shown, order.priority)
        if shown is not None:
            return m.ModifyOrder(offset, id, order.shown, order.price)
        if order.id is None:
            (self.bid_quotes if order.buy else self.ask_quotes)[order.firm.name] = order.number
        side = "B" if order.buy else "S"
        add = m.AddOrder(offset, id, side, order.shown, self.mapping.symbol, order.price)
        if order.terms.attributable:
            # Part of a longer name could pass for another firm.
            add.firm = order.firm.name if fits_text(order.firm.name, 4) else ""
            add.customer = "C" if order.customer else "N"
        return add


def _resize(shown: ShownOrder, qty: int, offset: int) -> Iterator[m.Timed]:
    if qty < shown.qty:
        yield m.ReduceSize(offset, shown.id, shown.qty - qty)
    elif qty > shown.qty:  # a higher Max Floor
        yield m.ModifyOrder(offset, shown.id, qty, shown.price, m.DISPLAYED | m.KEEPS_PRIORITY)
    shown.qty = qty


def _from(order: Order | None) -> Iterator[Order]:
    while order is not None:
        yield order
        order = order.behind
