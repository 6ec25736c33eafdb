"""The fold of an order's events says what the matcher holds."""

from collections import Counter
from fractions import Fraction

import pytest

from curbside.core.order_status import (
    OrderStatus,
    average_price,
    cancel_reason,
    orders_changed_by,
)
from curbside.matcher.book.order import Order
from curbside.matcher.instructions.price_adjust import stated_limit
from curbside_schemas import events
from tests.matcher.properties.harness import for_streams, too_rare
from tests.matcher.properties.package_flow import Player, package_stream
from tests.matcher.properties.wild import wild_stream

SIMPLE_CASES = ["trade", "replaced", "decrement", "filled", "cancelled"]
COMPLEX_CASES = ["complex_fill", "leg", "trade_corrected", "replaced", "filled", "cancelled"]


class Follower:
    """Knows the orders from their events alone."""

    def __init__(self):
        self.orders, self.cases = {}, Counter()
        self._paid = Counter()

    def hear(self, event):
        self.cases[event.__struct_config__.tag] += 1
        if isinstance(event, events.Accepted):
            self.orders[event.order_id] = OrderStatus.from_accepted(event)
        for order_id in orders_changed_by(event):
            self._change(self.orders[order_id], event)

    def _change(self, order, event):
        order.apply(event)
        self.cases[order.state] += 1
        # History's table tells a cancelled order by its reason, and FIX by its quantities.
        assert (order.state == "cancelled") == (cancel_reason(event) is not None)
        match event:
            case events.Trade() if event.symbol != order.symbol:
                self.cases["leg"] += 1
                is_buyer = event.buy_order_id == order.order_id
                assert order.leaves == (event.buy_leaves if is_buyer else event.sell_leaves)
            case events.Trade() | events.ComplexFill():
                self._paid[order.order_id] += event.qty * event.price
                exact = Fraction(self._paid[order.order_id], order.filled)
                assert abs(order.average_price - exact) <= 500  # half a millionth of a dollar
            case events.Cancelled() if event.leaves:
                self.cases["decrement"] += 1

    def live(self):
        return {
            order.order_id: (order.id, order.price, order.qty, order.filled, order.leaves)
            for order in self.orders.values()
            if order.state == "live"
        }


def live_in_matcher(exchange):
    [matcher] = exchange.matchers
    unit, live = matcher.machine.unit, {}
    for book in [*unit.series.values(), *unit.custom_instruments.values()]:
        for order in book.orders.values():
            if order.id is not None:
                filled = order.qty - order.leaves
                live[order.number] = (order.id, limit_of(order), order.qty, filled, order.leaves)
    return live


def limit_of(order):
    if order.market:
        return None
    return stated_limit(order) if isinstance(order, Order) else order.limit


def compare(stream):
    player, follower = Player(stream), Follower()
    for record in stream.records:
        _, produced = player.submit(record)
        for event in produced:
            follower.hear(event)
        assert follower.live() == live_in_matcher(player.exchange)
    return follower.cases


@pytest.mark.parametrize(
    ("make", "count", "cases"),
    [(wild_stream, 14, SIMPLE_CASES), (package_stream, 10, COMPLEX_CASES)],
    ids=["wild", "complex"],
)
def test_the_fold_agrees_with_the_matcher_after_every_record(make, count, cases):
    assert not too_rare(for_streams(make, compare, count), cases, 1)


@pytest.mark.parametrize(
    ("paid", "filled", "millionths"), [(0, 0, 0), (4, 3, 1), (5, 3, 2), (3, 2, 2), (-3, 2, -1)]
)
def test_an_average_is_to_the_nearest_millionth(paid, filled, millionths):
    assert average_price(paid, filled) == millionths * 1000
