"""What the back ends share in keeping snapshots."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final

from curbside.errors import LogError

SNAPSHOTS_KEPT: Final = 16  # of each name


def least_needed(times: Sequence[int]) -> int:
    """Which to drop: keep the oldest, the newest two, and the rest as evenly spread as can be."""
    return min(range(1, len(times) - 2), key=lambda i: times[i + 1] - times[i - 1])


@contextmanager
def best_effort(name: str) -> Iterator[None]:
    """Snapshots are a cache, so trading goes on when one cannot be saved."""
    try:
        yield
    except LogError as error:
        logging.getLogger("curbside").warning("no snapshot of %s was saved: %s", name, error)
