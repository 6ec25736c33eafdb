"""The trades that may yet be reviewed: this trading day's and the last one's.

They are packed a thousand at a time, since few are ever looked at again.
"""

from collections.abc import Iterator
from datetime import date
from typing import Final

import msgspec
import zstandard

from curbside.matcher.book.instrument import Instrument
from curbside.matcher.book.interest import Interest
from curbside.matcher.obvious_errors.claims import undecided
from curbside.matcher.obvious_errors.tape_entry import Reel, TapeEntry
from curbside.rulebook.bands import MAX_PRICE
from curbside_schemas.events import MarketTrade, Trade
from curbside_schemas.values import MARKET_FIRM

_PER_REEL: Final = 1000
_ENCODER: Final = msgspec.msgpack.Encoder()
_DECODER: Final = msgspec.msgpack.Decoder(list[TapeEntry])


class Tape:
    def __init__(self) -> None:
        self.reels: list[Reel] = []
        self.recent: list[TapeEntry] = []
        self.reviewed: dict[int, TapeEntry] = {}  # these stand in for their packed originals

    def add(self, trade: Trade, where: Instrument, buy: Interest, sell: Interest) -> None:
        root = where.root
        suddenly_wide = where.wide and trade.ts - where.narrow_until <= root.errors.narrow_within
        # A complex order's limit is a net price, so it sets no bound on one leg.
        is_leg = trade.kind == "complex" or buy.symbol != trade.symbol
        buy_limit: int | None = None
        sell_limit: int | None = None
        if buy.customer:
            buy_limit = MAX_PRICE if is_leg else buy.limit
        if sell.customer:
            sell_limit = 0 if is_leg else sell.limit
        expires = where.expiry <= root.day.settles_today
        deadline = root.expiry_claims_until if expires else root.claims_until
        # Every trade comes this way, and positions are quicker than keywords.
        entry = TapeEntry(
            trade,
            where.nbb,
            where.nbo,
            suddenly_wide,
            buy_limit,
            sell_limit,
            deadline,
            trade.price,
            trade.symbol,
        )
        self._append(entry)

    def add_recorded(self, sale: MarketTrade) -> None:
        """It is no member's trade, but it counts in the figures that a correction restates."""
        trade = Trade(
            unit=sale.unit,
            seq=sale.seq,
            ts=sale.ts,
            cause=sale.cause,
            trade_id=sale.trade_id,
            symbol=sale.symbol,
            price=sale.price,
            qty=sale.qty,
            buy_firm=MARKET_FIRM,
            buy_id=None,
            buy_order_id=0,
            buy_leaves=0,
            sell_firm=MARKET_FIRM,
            sell_id=None,
            sell_order_id=0,
            sell_leaves=0,
            aggressor=None,
            session=sale.session,
            trade_date=sale.trade_date,
            condition=sale.condition,
            kind=sale.kind,
        )
        entry = TapeEntry(
            trade=trade,
            nbb=0,
            nbo=0,
            suddenly_wide=False,
            buy_limit=None,
            sell_limit=None,
            catastrophic_deadline=0,
            price=sale.price,
            symbol=sale.symbol,
        )
        self._append(entry)

    def _append(self, entry: TapeEntry) -> None:
        self.recent.append(entry)
        if len(self.recent) == _PER_REEL:
            self._pack()

    def _pack(self) -> None:
        first, last = self.recent[0].trade, self.recent[-1].trade
        packed = zstandard.compress(_ENCODER.encode(self.recent), 1)
        data = memoryview(packed).tobytes()  # zstandard's own result keeps its worst-case room
        self.reels.append(Reel(first.trade_id, last.trade_date.toordinal(), data))
        self.recent = []

    def find(self, trade_id: int) -> TapeEntry | None:
        """A member's trade. Whoever changes the entry must hand it to `keep`."""
        if trade_id in self.reviewed:
            return self.reviewed[trade_id]
        entries = self.recent
        if not entries or trade_id < entries[0].trade.trade_id:
            reels = [reel for reel in self.reels if reel.first_id <= trade_id]
            entries = _DECODER.decode(zstandard.decompress(reels[-1].data)) if reels else []
        found = next((entry for entry in entries if entry.trade.trade_id == trade_id), None)
        is_recorded = found is not None and not found.trade.buy_order_id
        return None if is_recorded else found

    def keep(self, entry: TapeEntry) -> None:
        self.reviewed[entry.trade.trade_id] = entry

    def day_of(self, symbol: str, trade_date: date) -> list[TapeEntry]:
        """A series' trades of one day that still stand, in order."""
        entries = [
            self.reviewed.get(each.trade.trade_id, each)
            for each in self._unpack(symbol, trade_date)
            if each.trade.symbol == symbol and each.trade.trade_date == trade_date
        ]
        return [entry for entry in entries if not entry.busted]

    def _unpack(self, symbol: str, trade_date: date) -> Iterator[TapeEntry]:
        for reel in self.reels:
            if reel.last_trade_date == trade_date.toordinal():
                data = zstandard.decompress(reel.data)
                if symbol.encode() in data:
                    yield from _DECODER.decode(data)
        yield from self.recent

    def forget_before(self, trade_date: date) -> None:
        """Every deadline of those days has passed. A day with a claim still open is kept."""
        if self.recent:
            self._pack()  # so that no reel holds two days
        days = {reel.last_trade_date for reel in self.reels}
        kept = {day for day in days if day >= trade_date.toordinal()} | {
            entry.trade.trade_date.toordinal()
            for entry in self.reviewed.values()
            if undecided(entry)
        }
        self.reels = [reel for reel in self.reels if reel.last_trade_date in kept]
        self.reviewed = {
            id: each
            for id, each in self.reviewed.items()
            if each.trade.trade_date.toordinal() in kept
        }
