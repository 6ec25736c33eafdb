"""What a replay amounted to: sessions crossed, halts, volume, auctions, trips and rejects."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import Final

from curbside_schemas import events
from curbside_schemas.values import AuctionKind, HaltReason, Message, Session

_COMMON: Final = frozenset(
    [
        events.Accepted,
        events.Quoted,
        events.Bbo,
        events.Cancelled,
        events.MarketTrade,
        events.Opened,
    ]
)


@dataclass
class SessionTotals:
    trades: int = 0
    contracts: int = 0


@dataclass
class AuctionTotals:
    ended: int = 0
    traded: int = 0  # those in which anything did


@dataclass
class HaltSpan:
    reason: HaltReason
    starts: int
    ends: int | None = None


@dataclass
class Summary:
    inputs: int = 0
    already_logged: int = 0
    loaded: int | None = None  # records that went from an archive into a log
    starts: int = 0
    ends: int = 0
    orders: int = 0
    quotes: int = 0
    sessions: dict[tuple[date, Session], SessionTotals] = field(default_factory=dict)
    halts: list[tuple[str, HaltSpan]] = field(default_factory=list)
    rejects: Counter[tuple[str, str | None]] = field(default_factory=Counter)
    auctions: dict[AuctionKind, AuctionTotals] = field(default_factory=dict)
    # By firm, underlying and counter.
    trips: Counter[tuple[str, str | None, str]] = field(default_factory=Counter)

    def add(self, messages: list[Message]) -> None:
        counts = Counter(map(type, messages))
        self.orders += counts[events.Accepted]
        self.quotes += counts[events.Quoted]
        for event in [each for each in messages if type(each) not in _COMMON]:
            self._add_rare(event)

    def _add_rare(self, event: Message) -> None:
        if isinstance(event, events.Trade):
            totals = self.sessions[event.trade_date, event.session]
            totals.trades += 1
            totals.contracts += event.qty
        elif isinstance(event, events.Rejected):
            self.rejects[event.reason, event.rule] += 1
        elif isinstance(event, events.AuctionEnded):
            auctions = self.auctions.setdefault(event.kind, AuctionTotals())
            auctions.ended += 1
            if event.qty:
                auctions.traded += 1
        elif isinstance(event, events.RiskTripped):
            self.trips[event.firm, event.underlying, event.counter] += 1
        elif isinstance(event, events.Status):
            self.starts = self.starts or event.ts
            if event.session is not None and event.state in ("open", "halted"):
                self.sessions.setdefault((event.trade_date, event.session), SessionTotals())
        elif isinstance(event, events.HaltDeclared):
            if self._in_force(event.root, event.reason) is None:
                self.halts.append((event.root, HaltSpan(event.reason, event.ts)))
        elif isinstance(event, events.HaltLifted):
            span = self._in_force(event.root, event.reason)
            if span is not None:
                span.ends = event.ts

    def _in_force(self, root: str, reason: HaltReason) -> HaltSpan | None:
        for halted, span in reversed(self.halts):
            if halted == root and span.reason == reason and span.ends is None:
                return span
        return None
