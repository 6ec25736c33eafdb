"""`python -m tests.golden.make NAME` stores what this version writes, for later ones to read."""

import asyncio
import gzip
import sqlite3
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import httpx

from curbside.core.credentials import read_credentials
from tests.gateway.fix.wire import Client, order
from tests.golden.surface import surface
from tests.scenarios.story import parse_stories
from tests.support.cli import curbside
from tests.support.live import Process
from tests.tools.inspection.support import CALL, record

HERE = Path(__file__).parent
KEYED_ORDER = {"id": "h1", "symbol": CALL, "side": "buy", "qty": 40, "price": "5.30"}
# A live log's clock runs on while it is stored. At this speed a century is three seconds.
ALMOST_STILL = 1e-9


@contextmanager
def live(folder, *options):
    """Yields the exchange on `folder/log`, and its FIX and HTTP clients for the firm ACME."""
    args = ["up", "--log", "log", "--port", 0, "--fix-port", 0, "--ops-port", 0, *options]
    with Process(folder, "up", args) as process:
        process.wait_until_ready()
        url = f"http://127.0.0.1:{process.port('http')}/v1"
        token = read_credentials(folder / "log.credentials.toml").firms["ACME"]
        headers = {"Authorization": f"Bearer {token}"}
        with (
            httpx.Client(base_url=url, headers=headers, timeout=30, trust_env=False) as http,
            closing(Client(process.port("fix"), "ACME", token)) as fix,
        ):
            yield process, fix, http


def send_keyed_order(http):
    answer = http.post("/orders", json=KEYED_ORDER, headers={"Idempotency-Key": "golden"})
    return answer.raise_for_status().json()


def make(folder, stored):
    (story,) = parse_stories((HERE / "day.story").read_text(), "day.story")
    log = asyncio.run(record(folder, story))
    with live(folder, "--speed", ALMOST_STILL) as (process, fix, http):
        fix.log_on()
        fix.ask("D", order("fix1", "buy", 3, "4.50", "59=1|"), "35=8|150=0")
        fix.ask("5", "", "35=5")
        send_keyed_order(http)
        assert process.terminate() == 0
    with closing(sqlite3.connect(log)) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    stored.mkdir()
    curbside("export", "--log", log, stored / "archive.curbside.zst")
    curbside(
        "replay", "--log", log, "--events", folder / "events.jsonl", "--feed", folder / "feed.jsonl"
    )
    (folder / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(surface())))
    for name in ("log", "inputs.jsonl", "events.jsonl", "feed.jsonl", "surface.txt"):
        (stored / f"{name}.gz").write_bytes(gzip.compress((folder / name).read_bytes(), mtime=0))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        make(Path(scratch), HERE / "stored" / sys.argv[1])
