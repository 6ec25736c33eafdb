"""Times and prices as DBN records have them."""

from typing import Any

import databento_dbn as dbn

from curbside.replay.files.source import Source
from curbside_schemas.times import parse_time


class Clock:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._now = 0

    def time_of(self, message: Any) -> int:
        """When the record arrived. A definition's own time can be days old."""
        received = message.ts_recv if message.ts_recv not in (0, dbn.UNDEF_TIMESTAMP) else None
        try:
            self._now = max(self._now, parse_time(received or message.ts_event))
        except ValueError as error:
            raise self._source.error(f"field ts_recv: {error}") from None
        return self._now


def price_of(fixed: int) -> int | None:
    """DBN counts in billionths too."""
    return None if fixed == dbn.UNDEF_PRICE else fixed
