"""The progress bar of a long replay."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final

from curbside.cli.tables import clock
from curbside.tools.files.merge import Merged

_QUIET_SECONDS: Final = 0.5


@contextmanager
def progress_bar(files: Merged | None) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the log time reached. Shown only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda ts: None
        return
    from rich.console import Console
    from rich.progress import Progress

    sources = () if files is None else files.sources
    sizes = [source.size for source in sources]
    total = sum(filter(None, sizes)) if sizes and None not in sizes else None
    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("Replaying", total=total)
    show_from = time.monotonic() + _QUIET_SECONDS

    def advance(ts: int) -> None:
        done = sum(source.bytes_read for source in sources)
        bar.update(task, completed=done, description=clock(ts) if ts else "Reading the log")
        if time.monotonic() >= show_from:
            bar.start()

    try:
        yield advance
    finally:
        bar.stop()
