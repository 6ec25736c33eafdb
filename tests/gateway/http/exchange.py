"""A real `curbside up`, and ways to talk to it."""

import itertools
import json

import httpx
from websockets.sync.client import connect

from curbside.client import Client
from curbside.core.credentials import read_credentials
from tests.support.live import Process, free_port

OFFICIALS = {"officials": ["Ann Official", "Bob Official"], "officer": "Cat Officer"}
CONFIG = """
units = 2
[firms.ACME]
appointments = ["SPX", "VIX"]
[firms.RIVAL]
[firms.THIRD]
[firms.SLOW]
max_rate = 5
"""
_strikes = itertools.count(1000, 5)


def new_series(root="SPXW"):
    """One that no other test trades. SPX is in unit 0 and VIX in unit 1."""
    return f"{root:6}231220C{next(_strikes) * 1000:08d}"


def order(symbol, side="buy", qty=1, price="1.00", **more):
    fields = {"type": "order", "id": f"o{next(_strikes)}", "symbol": symbol, "side": side}
    return fields | {"qty": qty, "price": price} | more


def types(events):
    return [event["type"] for event in events]


def private(events):
    return [event for event in events if event["type"] not in ("listing", "opened", "bbo")]


class Live(Process):
    def __init__(self, folder, *args, config=CONFIG, start_at="2023-09-12T10:00", command=("up",)):
        (folder / "exchange.toml").write_text(config)
        self.http_port = free_port()
        self.url = f"http://127.0.0.1:{self.http_port}"
        self.credentials = folder / "curbside.log.credentials.toml"
        self.http = httpx.Client(base_url=f"{self.url}/v1", timeout=30, trust_env=False)
        options = ["--config", "exchange.toml", "--start-at", start_at, "--port", self.http_port]
        super().__init__(
            folder, "up", [*command, *options, "--credentials", self.credentials, *args]
        )

    def __enter__(self):
        try:
            self.port("http")
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.http.close()
        self.kill()

    def crash_and_restart(self):
        self.kill()
        self.start()
        self.port("http")

    def token(self, who):
        tokens = read_credentials(self.credentials)
        return {"desk": tokens.desk, "signals": tokens.signals, **tokens.firms}[who]

    def headers(self, who, key=None):
        keyed = {} if key is None else {"Idempotency-Key": key}
        return {"Authorization": f"Bearer {self.token(who)}"} | keyed

    def call(self, who, method, path, body=None, key=None, status=200, **params):
        given = {"content": body} if isinstance(body, bytes) else {"json": body}
        headers = self.headers(who, key)
        response = self.http.request(method, path, headers=headers, params=params or None, **given)
        assert response.status_code == status, response.text
        return response.json()

    def get(self, who, path, **options):
        return self.call(who, "GET", path, **options)

    def post(self, who, path, body, **options):
        return self.call(who, "POST", path, body, **options)

    def send(self, who, request, **options):
        return self.post(who, "/requests", request, **options)

    def now(self, who):
        """The cursor from which only later reports are read."""
        return ",".join(map(str, self.get(who, "/reports", after="now")["after"]))

    def socket(self, who, path, **options):
        headers = None if who is None else self.headers(who)
        url = f"ws://127.0.0.1:{self.http_port}/v1/ws/{path}"
        return connect(url, additional_headers=headers, proxy=None, **options)

    def client(self, who, **options):
        return Client(self.url, self.token(who), **options)


def receive(socket):
    return json.loads(socket.recv(30))
