"""`make bench`. Prints Markdown; `make bench PARTS="peers live"` runs only those parts."""

import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import commands, large_books, live, peers
from tests.support.cli import curbside

ROUNDS = 7

with tempfile.TemporaryDirectory() as scratch:
    parts = {
        "peers": lambda: peers.run(ROUNDS),
        "books": lambda: large_books.run(ROUNDS),
        "commands": lambda: commands.run(ROUNDS, Path(scratch)),
        "live": lambda: live.run(Path(scratch)),
    }
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"There is no part {unknown.pop()}; the parts are {', '.join(parts)}.")
    print(curbside("--version").stdout.strip(), "on Python", platform.python_version(), end=", ")
    print(f"{os.cpu_count()} cores, {platform.machine()}. Medians, with the range in brackets.")
    for name in sys.argv[1:] or parts:
        parts[name]()
