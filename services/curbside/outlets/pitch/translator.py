"""Turns one unit's events, and its book after them, into PITCH. It has no I/O and no clock.

Events say what traded, but not what is shown. So after each journal record, the orders that its
events named are looked up in a matcher's book and compared with what the feed last showed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from string import ascii_lowercase, ascii_uppercase, digits
from typing import Final

import msgspec
from msgspec import Struct, field

from curbside.matcher.unit import Unit
from curbside.outlets.pitch import messages as m
from curbside.outlets.pitch import widths
from curbside.outlets.pitch.auctions import Auctions
from curbside.outlets.pitch.codec import PRICE_STEP
from curbside.outlets.pitch.packets import Packets
from curbside.outlets.pitch.shown import ShownSeries
from curbside.outlets.wire import U32_MAX, Datagram, Unfit, trades_on
from curbside.rulebook import reasons
from curbside_schemas import conditions, events
from curbside_schemas.osi import parse_symbol, root_of
from curbside_schemas.values import Message

_BASE_62: Final = digits + ascii_uppercase + ascii_lowercase
_OPENINGS: Final = {"gth": "G", "rth": "O", "curb": "O", "halt": "H"}
_CONDITIONS: Final = {
    "would_open": "O",
    "needs_quote": "Q",
    "too_wide": "Q",
    "crossed_composite": "C",
}
_NOT_TRADING: Final = {"closed": "H", "halted": "H", "queuing": "Q", "open": "R"}


class _Root(Struct):
    status: events.Status
    series: dict[str, ShownSeries] = field(default_factory=dict)
    has_own_widths: bool = False  # the desk's, which the feed has announced


class _State(Struct):
    packets: Packets
    listings: int = 0
    roots: dict[str, _Root] = field(default_factory=dict)
    auctions: Auctions = field(default_factory=Auctions)


class PitchTranslator:
    def __init__(self, unit: int) -> None:
        self._state = _State(Packets(unit))
        self.left_out: Counter[str] = Counter()
        self._to_repeat: list[m.SymbolMapping] = []
        # Of the record in hand: by series, the orders that it may have changed.
        self._named: defaultdict[str, set[int]] = defaultdict(set)
        self._refilled: set[int] = set()

    def follow(self, unit: Unit, produced: list[Message]) -> list[Datagram]:
        """`produced` is all the events of one journal record, and `unit` is as it left things."""
        for event in produced:
            assert isinstance(event, events.Event)
            self._state.packets.move_to(event.ts)
            self._name_orders(unit, event)
            self._announce(unit, event)
        if (series := unit.recorded_in) is not None:
            self._state.packets.move_to(unit.now)
            self._named[series.symbol].update(self._shown(series.symbol).recorded_of(series))
        for symbol in list(self._named):
            self._reconcile(unit, symbol)
        self._refilled.clear()
        return self._state.packets.flush()

    def heartbeat(self) -> list[Datagram]:
        packets = self._state.packets
        packets.heartbeat(any(root.status.session for root in self._state.roots.values()))
        return packets.flush()

    def repeat_mappings(self, count: int) -> list[Datagram]:
        """The next few of a loop through every series. They use no sequence numbers."""
        self._to_repeat = self._to_repeat or self._mappings()
        for mapping in self._to_repeat[:count]:
            self._state.packets.send_unsequenced(mapping)
        del self._to_repeat[:count]
        return self._state.packets.flush()

    def _name_orders(self, unit: Unit, event: events.Event) -> None:
        match event:
            case events.Accepted() | events.Cancelled() | events.Replaced():
                if _is_series(event.symbol):
                    self._named[event.symbol].add(event.order_id)
            case events.Restated() if _is_series(event.symbol):
                self._named[event.symbol].add(event.order_id)
                if event.reason == reasons.REPLENISHED.code:
                    self._refilled.add(event.order_id)
            case events.Trade() if event.kind != "flex":
                self._named[event.symbol].update((event.buy_order_id, event.sell_order_id))
            case events.Quoted(symbol=symbol):
                quotes = self._shown(symbol).quotes_of(event.firm, unit.series.get(symbol))
                self._named[symbol].update(quotes)
            case events.Opened():
                self._name_all(unit, event.symbol)
            case events.Status() if event.root in self._state.roots:
                for symbol in self._state.roots[event.root].series:
                    self._name_all(unit, symbol)

    def _name_all(self, unit: Unit, symbol: str) -> None:
        series = unit.series.get(symbol)
        self._named[symbol].update(self._shown(symbol).orders, series.orders if series else ())

    def _reconcile(self, unit: Unit, symbol: str) -> None:
        series, numbers = unit.series.get(symbol), sorted(self._named.pop(symbol))
        orders = [series.orders[n] for n in numbers if n in series.orders] if series else []
        if any(order.level and order.price % PRICE_STEP for order in orders):
            self.left_out["book changes at prices of more than four decimals were left out"] += 1
        self._send(self._shown(symbol).reconcile(series, numbers, self._refilled, self._offset))

    def _announce(self, unit: Unit, event: events.Event) -> None:
        match event:
            case events.Trade(kind="flex") | events.TradeCorrected(kind="flex"):
                self.left_out["FLEX trades and corrections were left out"] += 1
            case events.TradeCorrected():
                self._correct(event)
            case events.Trade():
                self._trade(event)
            case events.AuctionStarted(market="simple"):
                symbol = self._shown(event.symbol).mapping.symbol
                self._send([self._state.auctions.start(event, symbol)])
            case events.AuctionEnded():
                self._send(self._state.auctions.end(event, self._offset))
            case events.Notice(action="opening_widths", root=str(name)):
                self._change_widths(unit, name)
            case events.MarketTrade():
                symbol = self._shown(event.symbol).mapping.symbol
                terms = (self._size(event.qty), symbol, event.price)
                self._send([m.Trade(self._offset, 0, "B", *terms, event.trade_id, event.condition)])
            case events.Status():
                self._restore_widths(unit, event)
                self._status(event)
            case events.Opened():
                self._opened(event)
            case events.AuctionUpdate():
                self._auction_update(event)
            case events.Listing(active=True):
                self._list(unit, event.symbol)
            case events.Listing():
                self._delist(unit, event.symbol)

    def _trade(self, trade: events.Trade) -> None:
        """An auction's trade prints as any other does, and then as an Auction Trade."""
        condition = trade.condition
        if trade.aggressor is None and condition in (conditions.AUTOMATIC, conditions.REOPENING):
            condition = "O"
        self._send(self._shown(trade.symbol).execute(trade, condition, self._offset))
        self._send(self._state.auctions.trade(trade, self._offset))

    def _change_widths(self, unit: Unit, name: str) -> None:
        if "width_updates" in unit.rules.corrections:
            root = unit.roots[name]
            self._state.roots[name].has_own_widths = True
            self._send([widths.width_update(root, widths.tenths_of(root), self._offset)])

    def _restore_widths(self, unit: Unit, status: events.Status) -> None:
        """The desk's widths end with their session."""
        root = self._state.roots.get(status.root)
        if root is None or not root.has_own_widths:
            return
        if (root.status.session, root.status.trade_date) != (status.session, status.trade_date):
            root.has_own_widths = False
            usual = widths.width_update(unit.roots[status.root], widths.USUAL_TENTHS, self._offset)
            self._send([usual])

    def _correct(self, fix: events.TradeCorrected) -> None:
        """An adjusted trade prints again under its id, unless its series has since expired."""
        self._send([m.TradeBreak(self._offset, fix.trade_id)])
        shown = self._root(fix.symbol).series.get(fix.symbol)
        if fix.new_price is not None and shown is not None:
            terms = (fix.qty, shown.mapping.symbol, fix.new_price, fix.trade_id, fix.condition)
            self._send([m.Trade(self._offset, 0, "B", *terms)])

    def _status(self, status: events.Status) -> None:
        state, packets = self._state, self._state.packets
        if status.trade_date != packets.trade_date:
            packets.begin_trade_date(status.trade_date)
            if not state.roots:
                packets.send(m.UnitClear(self._offset))
            for mapping in self._mappings():
                packets.send_unsequenced(mapping)
        root = state.roots.setdefault(status.root, _Root(status))
        seamless = trades_on(root.status, status)
        root.status = status
        changes = []
        for shown in root.series.values():
            shown.trading &= seamless
            changes += self._trading_status(root.status, shown)
        if changes:
            self._send([m.TransactionBegin(self._offset), *changes, m.TransactionEnd(self._offset)])

    def _trading_status(self, root: events.Status, shown: ShownSeries) -> list[m.Timed]:
        if shown.trading:
            code = "L" if root.session == "curb" else "T"
        else:
            code = _NOT_TRADING[root.state]
        before = shown.status
        shown.status = ("H", code) if root.session == "gth" else (code, "H")
        if shown.status == before:
            return []
        return [m.TradingStatus(self._offset, shown.mapping.symbol, *shown.status)]

    def _opened(self, opened: events.Opened) -> None:
        shown = self._shown(opened.symbol)
        shown.trading = True
        if opened.price is not None:
            fields = (_OPENINGS[opened.opening], opened.price, self._size(opened.qty))
            self._send([m.AuctionSummary(self._offset, shown.mapping.symbol, *fields)])
        self._send(self._trading_status(self._root(opened.symbol).status, shown))

    def _auction_update(self, update: events.AuctionUpdate) -> None:
        price = update.price or 0
        message = m.AuctionUpdate(
            offset=self._offset,
            symbol=self._shown(update.symbol).mapping.symbol,
            opening=_OPENINGS[update.opening],
            reference_price=price,
            buy_qty=self._size(update.buy_qty),
            sell_qty=self._size(update.sell_qty),
            indicative_price=price,
            auction_only_price=0,
            condition=_CONDITIONS[update.condition],
            composite_bid=update.composite_bid or 0,
            composite_offer=update.composite_ask or 0,
        )
        self._send([message])

    def _list(self, unit: Unit, symbol: str) -> None:
        state, root = self._state, self._root(symbol)
        if symbol not in root.series:
            state.listings += 1
            underlying = widths.underlying_of(unit.roots[root_of(symbol)])
            name = _feed_symbol(unit.number, state.listings)
            shown = root.series[symbol] = ShownSeries(
                m.SymbolMapping(name, symbol, "N", underlying)
            )
            state.packets.send_unsequenced(shown.mapping)
            self._send(self._trading_status(root.status, shown))

    def _delist(self, unit: Unit, symbol: str) -> None:
        self._name_all(unit, symbol)
        self._reconcile(unit, symbol)
        shown = self._root(symbol).series.pop(symbol)
        if shown.status != ("H", "H"):
            self._send([m.TradingStatus(self._offset, shown.mapping.symbol, "H", "H")])

    def _send(self, messages: Iterable[m.Timed]) -> None:
        for message in messages:
            try:
                self._state.packets.send(message)
            except Unfit:
                self.left_out["messages with a price of more than four decimals were left out"] += 1

    def _size(self, contracts: int) -> int:
        if contracts > U32_MAX:
            self.left_out[f"sizes were sent as PITCH's largest, {U32_MAX:,}"] += 1
        return min(contracts, U32_MAX)

    @property
    def _offset(self) -> int:
        return self._state.packets.offset

    def _root(self, symbol: str) -> _Root:
        return self._state.roots[root_of(symbol)]

    def _shown(self, symbol: str) -> ShownSeries:
        return self._root(symbol).series[symbol]

    def _mappings(self) -> list[m.SymbolMapping]:
        roots = self._state.roots.values()
        return [shown.mapping for root in roots for shown in root.series.values()]

    def snapshot(self) -> bytes:
        return msgspec.msgpack.encode(self._state)

    def restore(self, saved: bytes) -> None:
        self._state = msgspec.msgpack.decode(saved, type=_State)


@lru_cache(maxsize=65_536)
def _is_series(symbol: str) -> bool:
    """Strategies and FLEX series are not on this feed."""
    return parse_symbol(symbol) is not None


def _feed_symbol(unit: int, listing: int) -> str:
    """Six base-62 digits, unique among the 64 units that there can be."""
    number = listing * 64 + unit
    return "".join(_BASE_62[number // 62**place % 62] for place in reversed(range(6)))
