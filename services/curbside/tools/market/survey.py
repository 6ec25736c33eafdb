"""Reads a recording through before it is played live, to learn its extent and find its faults."""

from dataclasses import dataclass, field
from typing import Any, Final

from curbside.errors import InputError
from curbside.tools.files.merge import Merged
from curbside.tools.inspection.words import moment
from curbside.tools.market.hours import Hours
from curbside.tools.market.recorded_market import RecordedMarket
from curbside_schemas.inputs import ListRoots, MarketQuote, MarketTrade
from curbside_schemas.osi import root_of
from curbside_schemas.values import Record

ROOT_CLOSED: Final = "its root is closed"


@dataclass
class Survey:
    begins: int = 0  # the first instant at which there is something to trade against
    ends: int = 0  # the time of the last record
    stands_until: int = 0  # the end of the last session that has a quote or a trade
    roots: dict[str, dict[str, Any]] = field(default_factory=dict)  # those to list

    def note(self, record: Record, hours: Hours) -> str | None:
        self.ends = record.ts
        if isinstance(record, ListRoots):
            self.roots = record.roots | self.roots
        elif isinstance(record, MarketQuote | MarketTrade):
            session = hours.session_at(root_of(record.symbol), record.ts)
            if session is None:
                return ROOT_CLOSED
            trades_at = max(record.ts, session.opens)
            self.begins = min(self.begins or trades_at, trades_at)
            self.stands_until = max(self.stands_until, session.closes)
        return None

    def check_start(self, start_at: int) -> None:
        if start_at >= self.stands_until:
            raise InputError(
                f"--start-at: {moment(start_at)} is after the recording, which can be traded "
                f"from {moment(self.begins)} until {moment(self.stands_until)}; give a time in "
                "between, or none"
            )


def survey(market: RecordedMarket) -> Survey:
    found, merged = Survey(), Merged([], market.options.reading, market)
    merged.feed(iter(merged), lambda record: found.note(record, market.hours))
    merged.check_used()
    if not found.begins:
        source = market.sources[0]
        raise InputError(
            "--market: the recording has no option quote or trade within a session, so there "
            f"is nothing to trade against; add a file of quotes to {source.name}"
        )
    return found
