"""Each engine, driven as its own interface invites.

An engine is a function of a flow. It sets itself up and returns the loop to be timed, which adds
each fill to a list, if given one, as (taker id, maker id, cents, quantity).
"""

import uuid

import liquibook
import lobo
from lightmatchingengine.lightmatchingengine import LightMatchingEngine
from lobo.orders import LimitOrder, Side

from curbside_schemas.events import Trade
from curbside_schemas.prices import CENT
from tests.benchmarks.measure import open_matcher


def curbside(flow):
    apply = open_matcher(flow.settings).apply

    def run(fills):
        for record in flow.records:
            events = apply(record)
            if fills is not None:
                fills += [_fill(event) for event in events if type(event) is Trade]

    return run


def _fill(trade):
    ids = (trade.buy_id, trade.sell_id)
    return (*(ids if trade.aggressor == "buy" else ids[::-1]), trade.price // CENT, trade.qty)


def lightmatchingengine(flow):
    engine, theirs, ours = LightMatchingEngine(), {}, {}

    def run(fills):
        for action, id, symbol, buy, price, qty in flow.ops:
            if action == "cancel":
                engine.cancel_order(theirs.pop(id), symbol)
                continue
            order, trades = engine.add_order(symbol, price, qty, 1 if buy else 2)
            if action == "new":
                theirs[id] = order.order_id
            elif order.leaves_qty:
                engine.cancel_order(order.order_id, symbol)
            if fills is not None:
                ours[order.order_id] = id
                made = [trade for trade in trades if trade.order_id != order.order_id]
                fills += [(id, ours[t.order_id], t.trade_price, t.trade_qty) for t in made]

    return run


def pylobo(flow):
    books = {
        symbol: lobo.Book(update_user_map=False, update_hidden=False) for symbol in _symbols(flow)
    }
    trader, reports, theirs, ours = uuid.uuid4(), lobo.Reports(include_fills=True), {}, {}

    def run(fills):
        for action, id, symbol, buy, price, qty in flow.ops:
            book = books[symbol]
            if action == "cancel":
                book.cancel(theirs.pop(id))
                continue
            result = book.fill(
                LimitOrder(price, qty, trader, Side.Buy if buy else Side.Sell), reports
            )
            if action == "new":
                theirs[id] = result.remaining_order_id
            elif result.remaining_order_id is not None:
                book.cancel(result.remaining_order_id)
            if fills is not None:
                ours[result.remaining_order_id] = id
                made = result.report.fills
                fills += [(id, ours[f.maker_order_id], f.price, f.fill_quantity) for f in made]

    return run


class _Fills(liquibook.OrderListener):
    def __init__(self):
        super().__init__()
        self.made = []

    def on_fill(self, taker, maker, qty, price):
        self.made.append((maker.order_id_, price, qty))

    def on_accept(self, order):
        """It has no default."""

    on_cancel = on_accept


def liquibook_(flow):
    """It is timed with no listener, which spares it every call back into Python."""
    books = {symbol: liquibook.DepthOrderBook() for symbol in _symbols(flow)}
    listener, theirs, ours = _Fills(), {}, {}

    def run(fills):
        for book in books.values() if fills is not None else ():
            book.set_order_listener(listener)
        for action, id, symbol, buy, price, qty in flow.ops:
            if action == "cancel":
                books[symbol].cancel(theirs.pop(id))
                continue
            order = liquibook.SimpleOrder(buy, price, qty)
            if action == "new":
                theirs[id] = order
                books[symbol].add(order)
            else:
                books[symbol].add(order, liquibook.oc_immediate_or_cancel)
            if fills is not None:
                ours[order.order_id_] = id
                fills += [(id, ours[maker], *terms) for maker, *terms in listener.made]
                listener.made.clear()

    return run


def _symbols(flow):
    return {op.symbol for op in flow.ops}


ENGINES = {
    "Curbside": curbside,
    "lightmatchingengine": lightmatchingengine,
    "pylobo": pylobo,
    "liquibook": liquibook_,
}
