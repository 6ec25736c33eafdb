"""Members that keep sending orders, and send each again until it is acknowledged."""

import threading
import time
from random import Random

import httpx

SYMBOLS = ("SPXW231215C04500000", "VIX231220C00020000")  # one in each unit


def request(client, token, key, record, seconds=180):
    headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": key}
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            response = client.post("/v1/requests", json=record, headers=headers)
        except httpx.TransportError:
            response = None
        if response is not None and response.status_code < 500:
            assert response.status_code == 200, response.text
            return response.json()
        time.sleep(0.1)
    raise AssertionError(f"{key} was never answered")


class Member(threading.Thread):
    def __init__(self, url, firm, token, lane):
        super().__init__(daemon=True)
        self.url, self.firm, self.token, self.lane = url, firm, token, lane
        self.stopping = threading.Event()
        self.answers = {}
        self.failure = None
        self.start()

    def run(self):
        random = Random(f"{self.firm} {self.lane}")
        try:
            with httpx.Client(base_url=self.url, timeout=20, trust_env=False) as client:
                while not self.stopping.wait(0.01):
                    id = f"{self.lane}-{len(self.answers)}"
                    order = {"type": "order", "firm": self.firm, "id": id, "sessions": "all"}
                    order |= {"symbol": random.choice(SYMBOLS), "qty": random.randint(1, 9)}
                    order |= {"side": random.choice(["buy", "sell"])}
                    order |= {"price": random.choice(["1.15", "1.20", "1.25"])}
                    self.answers[id] = request(client, self.token, id, order)
        except AssertionError as failure:
            self.failure = failure

    def finish(self):
        self.stopping.set()
        self.join(200)
        assert self.failure is None and not self.is_alive(), self.failure
