"""What a run amounted to, in the measures that `diff` compares."""

from collections import Counter
from typing import Final, Literal, get_args

from msgspec import Struct

from curbside_schemas import events
from curbside_schemas.values import MARKET_FIRM, Message

Name = Literal["accepted", "trades", "contracts", "fills", "rejects", "halted_ns", "risk_trips"]
_NAMES: Final[tuple[Name, ...]] = get_args(Name)


class Measure(Struct):
    """`of` is a session, firm, reason or root; None for the whole."""

    name: Name
    of: str | None
    logged: int
    changed: int


class Tally:
    """The whole's halted time is that in which any root was halted."""

    def __init__(self) -> None:
        self._totals: Counter[tuple[Name, str | None]] = Counter()
        self._halted_since: dict[str | None, int] = {}

    def add(self, messages: list[Message]) -> None:
        for event in messages:
            if type(event) is events.Bbo or type(event) is events.Quoted:  # most of the stream
                continue
            match event:
                case events.Accepted():
                    self._totals["accepted", None] += 1
                case events.Trade():
                    self._trade(event, 1)
                case events.TradeCorrected(new_price=None):
                    self._trade(event, -1)
                case events.Rejected():
                    self._totals.update([("rejects", None), ("rejects", event.reason)])
                case events.RiskTripped():
                    self._totals.update([("risk_trips", None), ("risk_trips", event.firm)])
                case events.Status():
                    self._mark(event.root, event.state == "halted", event.ts)
                    self._mark(None, any(self._halted_since), event.ts)

    def _trade(self, trade: events.Trade | events.TradeCorrected, sign: int) -> None:
        for part in (None, trade.session):
            self._totals["trades", part] += sign
            self._totals["contracts", part] += sign * trade.qty
        for firm in (trade.buy_firm, trade.sell_firm):
            if firm != MARKET_FIRM:
                self._totals["fills", None] += sign
                self._totals["fills", firm] += sign

    def _mark(self, root: str | None, halted: bool, ts: int) -> None:
        if root in self._halted_since:
            self._totals["halted_ns", root] += max(ts - self._halted_since.pop(root), 0)
        if halted:
            self._halted_since[root] = ts

    def totals(self, ends: int) -> Counter[tuple[Name, str | None]]:
        for root in list(self._halted_since):
            self._mark(root, False, ends)
        return self._totals


def compare(logged: Tally, changed: Tally, ends: int) -> list[Measure]:
    """Every whole, and the parts that differ. Most runs have no risk trips to speak of."""
    was, now = logged.totals(ends), changed.totals(ends)
    parts = sorted({key for key in (*was, *now) if key[1] is not None and was[key] != now[key]})
    keys = [key for name in _NAMES for key in [(name, None), *parts] if key[0] == name]
    if not (was["risk_trips", None] or now["risk_trips", None]):
        keys.remove(("risk_trips", None))
    return [Measure(*key, was[key], now[key]) for key in keys]
