"""Describes the state of matching units, without changing it."""

from itertools import islice

from curbside.matcher.book.custom import CustomOrder
from curbside.matcher.book.interest import Interest
from curbside.matcher.book.order import Order
from curbside.matcher.book.order_state import state_of
from curbside.matcher.book.root import Root
from curbside.matcher.book.series import Series
from curbside.matcher.book.side import BookSide
from curbside.matcher.unit import Unit
from curbside.tools.inspection.replica import Replica
from curbside_schemas import views
from curbside_schemas.control import Halt
from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import optional_decimal, to_decimal
from curbside_schemas.times import format_time


def root_views(units: list[Unit]) -> list[views.RootView]:
    return [root_view(unit, root) for unit in units for root in unit.roots.values()]


def root_view(unit: Unit, root: Root) -> views.RootView:
    return views.RootView(
        root=root.name,
        underlying=root.spec.underlying,
        unit=unit.number,
        state=root.state,
        session=None if root.session_hours is None else root.session,
        trade_date=root.day.trade_date,
        halts=[_halt_view(halt) for halt in root.halts.values()],
        sessions=[
            views.SessionView(h.session, *map(format_time, (h.queues, h.opens, h.closes)))
            for h in root.hours.sessions
        ],
        series=len(root.series),
    )


def _halt_view(halt: Halt) -> views.HaltView:
    ends = None if halt.earliest_end is None else format_time(halt.earliest_end)
    return views.HaltView(halt.reason, format_time(halt.ts), ends, halt.text)


def find_series(units: list[Unit], symbol: str) -> Series | None:
    osi = parse_symbol(symbol)
    found = (unit.series.get(osi.symbol) for unit in units) if osi else ()
    return next(filter(None, found), None)


def book_view(series: Series, depth: int) -> views.BookView:
    bids, asks = _levels(series.bids, depth), _levels(series.asks, depth)
    return views.BookView(series.symbol, series.open, bids, asks)


def _levels(side: BookSide, depth: int) -> list[views.LevelView]:
    return [
        views.LevelView(to_decimal(level.price), level.shown, len(level.orders()))
        for level in side.levels[: -depth - 1 : -1]  # the best are last
    ]


def orders_of(units: list[Unit], firm: str) -> list[Interest]:
    """A firm's live orders of every kind, by order id."""
    firms = [unit.firms[firm] for unit in units if firm in unit.firms]
    orders = [o for each in firms for o in (*each.orders.values(), *each.custom_orders.values())]
    return sorted(orders, key=lambda order: order.number)


def order_view(order: Interest) -> views.OrderView:
    standing = state_of(order)
    if isinstance(order, Order):
        shown, price, stop = order.shown, order.price, order.stop
    else:
        assert isinstance(order, CustomOrder)
        shown = order.shown if standing == "booked" else 0
        price, stop = order.limit, 0
    return views.OrderView(
        firm=order.firm.name,
        id=order.id,
        order_id=order.number,
        symbol=order.symbol,
        side=order.side,
        qty=order.qty,
        leaves=order.leaves,
        shown=shown,
        limit=None if order.market else to_decimal(order.limit),
        price=None if order.market else to_decimal(price),
        stop_price=optional_decimal(stop or None),
        tif=order.tif,
        sessions=order.sessions,
        capacity=order.capacity,
        standing=standing,
    )


class LiveViews:
    """What the gateway may ask about the present, answered from a replica."""

    def __init__(self, replica: Replica) -> None:
        self._replica = replica

    async def roots(self) -> list[views.RootView]:
        return root_views(await self._replica.units())

    async def book(self, symbol: str, depth: int) -> views.BookView | None:
        series = find_series(await self._replica.units(), symbol)
        return None if series is None else book_view(series, depth)

    async def chain(self, root: str) -> list[views.BookView] | None:
        for unit in await self._replica.units():
            if root in unit.roots:
                return [book_view(s, 1) for _, s in sorted(unit.roots[root].series.items())]
        return None

    async def open_orders(self, firm: str, after: int, limit: int) -> list[views.OrderView]:
        """By order id, from the one after `after`."""
        orders = orders_of(await self._replica.units(), firm)
        return [
            order_view(order) for order in islice((o for o in orders if o.number > after), limit)
        ]
