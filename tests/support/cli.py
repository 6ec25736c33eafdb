"""Runs the installed `curbside` command, as a user would."""

import json
import os
import subprocess
import sys
from pathlib import Path

# CI points this at the compiled wheel for a second pass.
COMMAND = os.environ.get("CURBSIDE_TEST_COMMAND") or str(Path(sys.executable).with_name("curbside"))
SYMBOL = "SPXW231215C04500000"


def curbside(*args, status=0, env=None, stdin=None):
    done = subprocess.run(
        [COMMAND, *map(str, args)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | (env or {}),
        timeout=120,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def replay_events(*args, **options):
    return json_lines(curbside("replay", *args, "--events", "-", **options).stdout)


def of_type(events, kind):
    return [event for event in events if event["type"] == kind]


def order(time, id, side, qty=1, price="1.00", **more):
    fields = {"type": "order", "ts": f"2023-09-12T{time}", "firm": id.upper(), "id": id}
    return fields | {"symbol": SYMBOL, "side": side, "qty": qty, "price": price} | more


def write_records(path, records):
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path
