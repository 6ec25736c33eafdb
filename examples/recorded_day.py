"""Trades a recorded day of SPXW through RTH and Curb, and prints the fills and the profit.

    python examples/recorded_day.py [FILE_OR_FOLDER...]

It joins the bid in the cheapest call, and once it is filled it offers what it holds. In the last
minutes of Curb it sells what is left. With no file, it trades an invented recording of that day.
"""

import sys
from datetime import time
from tempfile import TemporaryDirectory

from curbside.testing import Exchange
from curbside.tools.sample.recording import write_recording

DAY, FIRM, SIZE, GET_OUT = "2023-06-26", "ACME", 5, time(16, 55)

with TemporaryDirectory() as scratch:
    market = sys.argv[1:] or [write_recording(f"{scratch}/invented.jsonl")]
    exchange = Exchange(f"{DAY}T09:30", market=market, latency="5ms")
    symbol, decided = None, None
    for number, _ in enumerate(exchange.steps(until=f"{DAY}T17:00")):
        minute = exchange.time.time().replace(second=0, microsecond=0)
        calls = {c.symbol: c for c in exchange.chain("SPXW") if c.right == "call" and c.bid}
        symbol = symbol or min(calls, key=lambda name: calls[name].bid, default=None)
        if minute == decided or symbol not in calls or not calls[symbol].ask:
            continue
        decided, call = minute, calls[symbol]
        held = sum(position.qty for position in exchange.positions(FIRM))
        if minute >= GET_OUT:
            side, qty, price = "sell", held, call.bid
        elif held:
            side, qty, price = "sell", held, call.ask
        else:
            side, qty, price = "buy", SIZE, call.bid
        working = exchange.open_orders(FIRM)
        if qty and [(order.side, order.limit) for order in working] == [(side, price)]:
            continue  # it keeps its place in the queue
        for order in working:
            exchange.cancel(FIRM, order.id)
        if qty:
            exchange.order(FIRM, f"o{number}", symbol, side, qty, price, sessions="rth_curb")

for fill in exchange.fills(FIRM):
    print(f"{fill.ts:%T} {fill.session:4} {fill.side:4} {fill.qty} {fill.symbol} at {fill.price}")
print(f"Profit: {exchange.profit(FIRM):,.2f} dollars")
