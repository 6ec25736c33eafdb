"""What `curbside replay` is measured against: decode a file and feed lightmatchingengine."""

import gc
import sys

import msgspec
from lightmatchingengine.lightmatchingengine import LightMatchingEngine


class Line(msgspec.Struct, gc=False):
    type: str
    ts: int
    id: str
    symbol: str = ""
    side: str = ""
    qty: int = 0
    price: str = "0"


def main(path):
    gc.disable()
    engine, orders, decode = LightMatchingEngine(), {}, msgspec.json.Decoder(Line).decode
    with open(path, "rb") as file:  # noqa: PTH123
        for text in file:
            line = decode(text)
            if line.type == "order":
                side = 1 if line.side == "buy" else 2
                orders[line.id], _ = engine.add_order(
                    line.symbol, float(line.price), line.qty, side
                )
            elif line.type == "cancel":
                order = orders.pop(line.id)
                engine.cancel_order(order.order_id, order.instmt)
            else:
                order = orders[line.id]
                order.leaves_qty, order.qty = order.leaves_qty + line.qty - order.qty, line.qty


if __name__ == "__main__":
    main(sys.argv[1])
