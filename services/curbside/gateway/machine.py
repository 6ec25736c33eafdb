"""The gateway's state machine. It learns all that it knows from the log."""

from typing import Final

import msgspec

from curbside.core.machine import Machine
from curbside.gateway.order_map import Key, OrderMap
from curbside.rulebook.editions import Layer, Rulebook
from curbside.rulebook.settings import Rules
from curbside_schemas import control, events, inputs
from curbside_schemas.frames import SIGNALS, Stream
from curbside_schemas.osi import root_of
from curbside_schemas.values import IDS_PER_UNIT, Message, Record

_TO_SIGNALS: Final[frozenset[type]] = frozenset(
    [
        *(control.Start, control.ExchangeClock, inputs.RuleChange, inputs.ListRoots),
        *(inputs.DelayCurb, inputs.DelayOpening, inputs.ShortenSession, inputs.CloseDay),
        *(inputs.CmeCircuitBreaker, inputs.CmeLimits, inputs.CmeQuote, inputs.CmeLimitState),
        *(inputs.CmeLeadMonth, inputs.MarketDecline, inputs.DeskHalt, inputs.DeskResume),
    ]
)
_ORDERS: Final = inputs.NewOrder | inputs.ComplexOrder | inputs.FlexOrder | inputs.AuctionResponse
_Saved = tuple[int, list[Layer], list[tuple[Key, int]], list[tuple[Key, tuple[int, int]]]]


class Gateway(Machine):
    def __init__(self, units: int) -> None:
        self.number = 0
        self.rulebook: Rulebook | None = None
        self._journals = [Stream("journal", unit) for unit in range(units)]
        self._orders = OrderMap()

    @property
    def _rules(self) -> Rules:
        assert self.rulebook is not None
        return self.rulebook.latest

    def admit(self, record: Record) -> list[Stream]:
        """Give an input the next number, and say where in the log it goes."""
        if type(record) is not control.Start:
            self.number += 1
            record.number = self.number
        streams = self.route(record)
        self.note_sent(record, streams[0])
        return streams

    def route(self, record: Record) -> list[Stream]:
        kind = type(record)
        if kind in _TO_SIGNALS:
            return [SIGNALS]
        journals = self._journals
        if len(journals) > 1 and isinstance(record, inputs.BulkQuote):
            units = {self._unit_of_root(root_of(entry.symbol)) for entry in record.quotes}
            return [journals[unit] for unit in sorted(units)]  # each takes its own series
        if len(journals) > 1 and (unit := self._unit_for(record)) is not None:
            journals = [journals[unit]]
        if kind is inputs.IndexValue or kind is inputs.IndexClose:
            return [SIGNALS, *journals]
        return journals

    def apply(self, record: Message) -> list[Message]:
        if isinstance(record, control.RulesInForce):
            self.rulebook = Rulebook(record.layers)
        elif isinstance(record, Record):
            self.number = max(self.number, record.number)
        elif isinstance(record, events.Event) and len(self._journals) > 1:
            self._orders.learn(record)
        return []

    def _unit_for(self, record: Record) -> int | None:
        """None for all units. One that already holds the id gets the record, and refuses it."""
        for firm, id in _ids_in(record):
            if (unit := self._orders.unit_of(firm, id)) is not None:
                return unit
        if isinstance(record, inputs.Cancel | inputs.Replace):
            return 0
        if isinstance(record, inputs.AuctionResponse):
            return min(record.auction_id // IDS_PER_UNIT, len(self._journals) - 1)
        if isinstance(record, inputs.ErrorClaim | inputs.ErrorRuling):
            return min(record.trade_id // IDS_PER_UNIT, len(self._journals) - 1)
        if isinstance(record, inputs.PairedOrder):
            return self._unit_of_root(_root_of_pair(record))
        if root := getattr(record, "root", None):
            return self._unit_of_root(root)
        if legs := getattr(record, "legs", None):
            return self._unit_of_root(root_of(legs[0].symbol))
        if symbol := getattr(record, "symbol", None):
            return self._unit_of_root(root_of(symbol))
        underlying = getattr(record, "underlying", None)
        return None if underlying is None else self._rules.unit_for(underlying)

    def _unit_of_root(self, name: str) -> int:
        root = self._rules.roots.get(name)
        return 0 if root is None else self._rules.unit_for(root.underlying)

    def note_sent(self, record: Record, stream: Stream) -> None:
        if len(self._journals) == 1:
            return
        if isinstance(record, _ORDERS):
            self._orders.sent((record.firm, record.id), stream.partition, record.number)
        elif isinstance(record, inputs.Replace) and record.new_id is not None:
            self._orders.sent((record.firm, record.new_id), stream.partition, record.number)
        elif isinstance(record, inputs.PairedOrder):  # unlike a cross, it outlives its record
            for key in _ids_in(record):
                self._orders.sent(key, stream.partition, record.number)

    def snapshot(self) -> bytes:
        layers = [] if self.rulebook is None else self.rulebook.layers
        live, pending = self._orders.live.items(), self._orders.pending.items()
        return msgspec.msgpack.encode((self.number, layers, list(live), list(pending)))

    def restore(self, saved: bytes) -> None:
        self.number, layers, live, pending = msgspec.msgpack.decode(saved, type=_Saved)
        self.rulebook = Rulebook(layers) if layers else None
        self._orders.live = dict(live)
        for key, (unit, number) in sorted(pending, key=lambda each: each[1]):
            self._orders.sent(key, unit, number)


def _root_of_pair(order: inputs.PairedOrder) -> str:
    """One that names nothing to trade has no root, so unit 0 alone refuses it."""
    if order.flex is not None:
        return order.flex.root
    if order.legs is not None:
        return root_of(order.legs[0].symbol)
    return root_of(order.symbol or "")


def _ids_in(record: Record) -> list[Key]:
    if isinstance(record, inputs.Replace) and record.new_id is not None:
        return [(record.firm, record.new_id), (record.firm, record.id)]
    if isinstance(record, inputs.Cross | inputs.PairedOrder):
        return [(record.firm, record.id), *[(each.firm, each.id) for each in record.contras]]
    if isinstance(record, _ORDERS | inputs.Cancel | inputs.Replace):
        return [(record.firm, record.id)]
    return []
