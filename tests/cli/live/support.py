"""Small recordings, and a real `curbside up` that plays one."""

from curbside.core.credentials import read_credentials
from tests.gateway.fix.wire import Client
from tests.gateway.http.exchange import Live
from tests.support.cli import SYMBOL, write_records
from tests.support.live import Process, wait_for

DAY = "2023-09-12"
CONFIG = "units = 2\n[firms.ACME]\n[firms.WIRE]\n"
STILL = 0.001  # a speed at which only the desk moves the clock


def quote(time, bid, ask, symbol=SYMBOL, qty=10):
    sides = {"bid": bid, "bid_qty": qty, "ask": ask, "ask_qty": qty}
    return {"type": "market_quote", "ts": f"{DAY}T{time}", "symbol": symbol} | sides


def sale(time, price, qty, symbol=SYMBOL):
    fields = {"symbol": symbol, "price": price, "qty": qty}
    return {"type": "market_trade", "ts": f"{DAY}T{time}"} | fields


def fills(events):
    return [(each["qty"], each["price"]) for each in events if each["type"] == "trade"]


class Playing(Live):
    """Unlike `Live`, it gives no --start-at of its own."""

    def __init__(self, folder, records, *args, speed=STILL):
        write_records(folder / "market.jsonl", records)
        options = ["--market", "market.jsonl", "--speed", speed, "--fix-port", 0, *args]
        super().__init__(folder, *options, config=CONFIG)

    def start(self):
        if self.args[3] == "--start-at":
            del self.args[3:5]
        Process.start(self)

    def fix(self, firm):
        client = Client(self.port("fix"), firm, read_credentials(self.credentials).firms[firm])
        client.log_on()
        return client

    def move(self, time, **more):
        self.send("desk", {"type": "clock", "to": f"{DAY}T{time}"} | more)

    def order(self, id, side, qty, price, symbol=SYMBOL, **more):
        fields = {"id": id, "symbol": symbol, "side": side, "qty": qty, "price": price} | more
        events = self.post("ACME", "/orders", fields)["events"]
        assert "rejected" not in [each["type"] for each in events], events
        return events

    def top(self, symbol=SYMBOL):
        book = self.get("ACME", f"/books/{symbol}")
        return [book[side][0]["price"] if book[side] else None for side in ("bids", "asks")]

    def fills(self):
        """In time order, once the first unit has dealt with all that was sent before."""
        self.send("ACME", {"type": "cancel", "id": "none"})
        return fills(sorted(self.get("ACME", "/reports")["reports"], key=lambda each: each["ts"]))

    def wait_to_say(self, text):
        wait_for(lambda: text in self.text(), f"it to say {text}")
