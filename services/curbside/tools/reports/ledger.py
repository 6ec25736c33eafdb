"""What each member holds and what it cost. Sums are of price times size, before any multiplier."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from curbside.tools.reports.trades import TradeRow, correct, trade_row
from curbside_schemas import events
from curbside_schemas.values import MARKET_FIRM


@dataclass(slots=True)
class Holding:
    """`qty` and `cost` are negative for a short. Contracts are closed at their average cost."""

    qty: int = 0
    cost: int = 0
    cash: int = 0
    last_price: int = 0
    last_ts: int = 0

    def add(self, qty: int, price: int) -> None:
        """`qty` is negative for a sale."""
        self.cash -= qty * price
        left = self.qty + qty
        if self.qty * qty >= 0:
            self.cost += qty * price
        elif self.qty * left > 0:
            self.cost = self.cost * left // self.qty
        else:  # closed, and perhaps reopened on the other side
            self.cost = left * price
        self.qty = left


class Ledger:
    """A correction changes the average cost of all that follows it, so it takes some hindsight.

    Either the trades are kept and gone over again, or their last corrections are `foreseen`. With
    neither, a correction is booked as an opposite trade: size and profit are still exact, but
    not the part of the profit that is realised.
    """

    def __init__(self, keeps_trades: bool, foreseen: Mapping[int, events.TradeCorrected]) -> None:
        self._trades: dict[int, TradeRow] | None = {} if keeps_trades else None
        self._foreseen = foreseen
        self._holdings: dict[str, dict[str, Holding]] = {}
        self._is_stale = False

    def trades(self) -> Iterable[TradeRow]:
        assert self._trades is not None, "the trades were not kept"
        return (trade for trade in self._trades.values() if trade.status != "busted")

    def holdings(self) -> dict[str, dict[str, Holding]]:
        """By firm, and then symbol."""
        if self._is_stale:
            self._holdings, self._is_stale = {}, False
            for trade in self.trades():
                self._book(trade, trade.symbol, trade.qty, trade.price)
        return self._holdings

    def add(self, event: events.Trade) -> None:
        trade = trade_row(event, self._foreseen.get(event.trade_id))
        if self._trades is not None:
            self._trades[trade.trade_id] = trade
        if trade.status != "busted":
            self._book(trade, trade.symbol, trade.qty, trade.price)

    def correct(self, event: events.TradeCorrected) -> None:
        if event.trade_id in self._foreseen:
            return
        if self._trades is None:
            self._book(event, event.symbol, -event.qty, event.price)
            if event.new_price is not None:
                self._book(event, event.new_symbol, event.qty, event.new_price)
        elif event.trade_id in self._trades:
            correct(self._trades[event.trade_id], event)
            self._is_stale = True

    def _book(
        self, trade: TradeRow | events.TradeCorrected, symbol: str, qty: int, price: int
    ) -> None:
        if trade.buy_firm == trade.sell_firm:  # a trade with itself leaves a firm as it was
            qty = 0
        for firm, bought in ((trade.buy_firm, qty), (trade.sell_firm, -qty)):
            if firm != MARKET_FIRM:
                holding = self._holdings.setdefault(firm, {}).setdefault(symbol, Holding())
                holding.add(bought, price)
                if qty >= 0:
                    holding.last_price, holding.last_ts = price, trade.ts
