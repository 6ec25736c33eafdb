"""The order flow that every engine is given."""

import csv
import gzip
from collections import Counter
from random import Random
from typing import NamedTuple

from curbside_schemas import inputs
from curbside_schemas.prices import CENT
from curbside_schemas.times import parse_time
from tests.support.shared import SHARED

STARTS = parse_time("2023-09-12T10:00")
STEP_NS = 1000
ONE_SERIES = "SPXW231215C04000000"
PRICE_TIME = {
    "roots": {"SPXW": {"ticks": "0.01", "allocation": "price_time", "protections": False}}
}
PRO_RATA = {"roots": {"SPXW": {"allocation": "pro_rata", "overlays": ["customer"]}}}


class Op(NamedTuple):
    """One step for a bare order book. Prices are in cents."""

    action: str  # new, ioc or cancel
    id: object
    symbol: str
    buy: bool = False
    price: int = 0
    qty: int = 0


class Flow(NamedTuple):
    """The same flow twice: as Curbside's records, and as steps for its peers."""

    name: str
    settings: dict
    records: list
    ops: list
    messages: int  # a two-sided quote in one series counts as one
    same_makers: bool = True  # the peers have only price-time


def order(n, op, firm="FLOW", capacity="B"):
    side, tif = "buy" if op.buy else "sell", "ioc" if op.action == "ioc" else "day"
    ts = STARTS + n * STEP_NS
    return inputs.NewOrder(ts, firm, op.id, op.symbol, side, op.qty, op.price * CENT, capacity, tif)


def as_record(n, op):
    return (
        inputs.Cancel(STARTS + n * STEP_NS, "FLOW", op.id)
        if op.action == "cancel"
        else order(n, op)
    )


def real_flow():
    """An hour of Nasdaq's AAPL flow, or None if the reference data is absent.

    No peer can cut an order's size in place, so they are given its final size from the start.
    """
    path = SHARED / "data/orders/aapl_20120621_orders.csv.gz"
    if not path.exists():
        return None
    with gzip.open(path, "rt") as file:
        rows = list(csv.DictReader(file))
    records, ops, totals, cuts = [], [], {}, Counter()
    for n, row in enumerate(rows):
        id, qty = row["order_id"], int(row["qty"])
        op = Op(row["action"], id, ONE_SERIES, row["side"] == "B", int(row["price_cents"]), qty)
        if op.action == "reduce":
            cuts[id] += qty
            records.append(inputs.Replace(STARTS + n * STEP_NS, "FLOW", id, totals[id] - cuts[id]))
        else:
            totals[id] = qty
            records.append(as_record(n, op))
            ops.append(op)
    ops = [op._replace(qty=op.qty - cuts[op.id]) if op.action == "new" else op for op in ops]
    return Flow("Real flow", PRICE_TIME, records, ops, len(records))


def churn(symbols, resting, count, seed=1):
    """Fill books with `resting` orders, then keep them that size for `count` more steps.

    Orders that will be cancelled rest behind those that takers reach, so no cancel is too late.
    """
    random, live = Random(seed), []
    ids = (f"o{n}" for n in range(10**9))

    def rest():
        buy, away = random.random() < 0.5, random.randint(2, 16)
        price = 2000 - away if buy else 2000 + away
        live.append(Op("new", next(ids), random.choice(symbols), buy, price, random.randint(1, 50)))
        return live[-1]

    for _ in range(resting):
        yield rest()
    while count > 0:
        if random.random() < 0.1:
            symbol, buy, qty = random.choice(symbols), random.random() < 0.5, random.randint(1, 50)
            price = 1999 if buy else 2001
            yield Op("new", next(ids), symbol, buy, price, qty)
            yield Op("ioc", next(ids), symbol, not buy, price, qty)
        else:
            index = random.randrange(len(live))
            live[index], live[-1] = live[-1], live[index]
            yield live.pop()._replace(action="cancel")
            yield rest()
        count -= 2


def busy_series(count=100_000):
    ops = list(churn([ONE_SERIES], 1000, count))
    records = [as_record(n, op) for n, op in enumerate(ops)]
    return Flow("One busy series", PRICE_TIME, records, ops, len(ops))


def chain(count):
    return [
        f"SPXW24{1 + n % 10:02d}19{'CP'[n // 10 % 2]}0{2000 + 5 * (n // 20)}000"
        for n in range(count)
    ]


def options_day(series=10_000, bulks=2_500, seed=2):
    """Three market makers requote in messages of 50 series, and customers take small sizes."""
    random, symbols, firms = Random(seed), chain(series), ("MM1", "MM2", "MM3")
    records, ops, quoted = [], [], {}
    middles = {symbol: random.randrange(400, 9000, 10) for symbol in symbols}
    firsts = [(firm, start) for firm in firms for start in range(0, series, 50)]
    for n in range(bulks):
        firm, start = firsts[n] if n < len(firsts) else random.choice(firsts)
        entries = []
        for symbol in symbols[start : start + 50]:
            half, sizes = (
                random.choice((10, 10, 20)),
                (random.randint(50, 200), random.randint(50, 200)),
            )
            bid, ask = middles[symbol] - half, middles[symbol] + half
            entries.append(inputs.QuoteEntry(symbol, bid * CENT, sizes[0], ask * CENT, sizes[1]))
            ops += [Op("cancel", id, symbol) for id in quoted.get((firm, symbol), ())]
            ids = quoted[firm, symbol] = (len(ops), len(ops) + 1)
            ops += [Op("new", ids[0], symbol, True, bid, sizes[0])]
            ops += [Op("new", ids[1], symbol, False, ask, sizes[1])]
        records.append(inputs.BulkQuote(STARTS + len(records) * STEP_NS, firm, entries))
        for _ in range(3 if n >= len(firsts) else 0):
            symbol, buy = random.choice(symbols), random.random() < 0.5
            price = middles[symbol] + (20 if buy else -20)
            ops.append(Op("ioc", f"c{len(ops)}", symbol, buy, price, random.randint(1, 10)))
            records.append(order(len(records), ops[-1], "RETL", "C"))
    messages = len(records) + 49 * bulks
    return Flow("Options day, pro-rata", PRO_RATA, records, ops, messages, same_makers=False)
