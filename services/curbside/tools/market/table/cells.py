"""Makes a quote, a trade or an underlying's price of the cells of a row."""

from collections.abc import Callable
from functools import partial

from curbside.tools.market.options import MarketOptions
from curbside.tools.market.table import values
from curbside.tools.market.table.conditions import Mark
from curbside.tools.market.table.table import Table
from curbside.tools.market.table.values import Remembered, V
from curbside_schemas.inputs import MarketQuote, MarketTrade

Row = list[str]


class Cells:
    """Each method gives a function that does the work for one row."""

    def __init__(self, table: Table, options: MarketOptions) -> None:
        self._columns = table.columns
        self._style = table.style
        self._source = table.source
        self._usual_size = options.size
        self._amount = partial(values.amount, style=table.style, scale=options.scale)

    def _column(self, name: str, read: Callable[[str], V]) -> tuple[int, dict[str, V]]:
        """A field that the table lacks is read from the empty cell that is added to each row."""
        if name not in self._columns:
            nothing = read("")
            return self._columns.blank, {"": nothing}
        return self._columns.places[name], Remembered(name, read)

    def _quoted_size(self, text: str) -> int:
        """Cboe's own sample has an offer of -5 contracts, at a price far below the bid."""
        if self._columns.layout.vendor and text[:1] == "-" and text[1:2].isdigit():
            self._source.account.note("A side whose size is below zero is read as empty.")
            return 0
        qty = values.size(text, self._style)
        return self._usual_size if qty is None else qty

    def _sizes(self, prefix: str, side: str) -> tuple[int, dict[str, int]]:
        if f"{prefix}sizes" not in self._columns:
            return self._column(f"{prefix}{side}_qty", self._quoted_size)
        half = 0 if side == "bid" else 2  # of `10 x 25`
        return self._column(
            f"{prefix}sizes", lambda text: self._quoted_size(text.partition("x")[half].strip())
        )

    def quote(self, prefix: str) -> Callable[[Row, int, str], MarketQuote]:
        at_bid, bids = self._column(f"{prefix}bid", self._amount)
        at_ask, asks = self._column(f"{prefix}ask", self._amount)
        at_bid_qty, bid_sizes = self._sizes(prefix, "bid")
        at_ask_qty, ask_sizes = self._sizes(prefix, "ask")

        def quote(row: Row, ts: int, symbol: str) -> MarketQuote:
            bid: int | None = bids[row[at_bid]]
            ask: int | None = asks[row[at_ask]]
            if not (bid and (bid_qty := bid_sizes[row[at_bid_qty]])):
                bid, bid_qty = None, 0
            if not (ask and (ask_qty := ask_sizes[row[at_ask_qty]])):
                ask, ask_qty = None, 0
            return MarketQuote(ts, symbol, bid, bid_qty, ask, ask_qty)

        return quote

    def price(self) -> Callable[[Row], int]:
        place, prices = self._column("price" if "price" in self._columns else "close", self._amount)
        return lambda row: prices[row[place]]

    def trade(self) -> Callable[[Row, int, str], MarketTrade | None]:
        price_of = self.price()
        name = "qty" if "qty" in self._columns else "volume"
        at_qty, sizes = self._column(name, partial(values.size, style=self._style))
        codes = [
            (place, Remembered(self._columns.header.headings[place] or "condition", decode))
            for place, decode in self._columns.codes.items()
        ]

        def trade(row: Row, ts: int, symbol: str) -> MarketTrade | None:
            if not ((qty := sizes[row[at_qty]]) and (price := price_of(row))):
                return None
            record = MarketTrade(ts, symbol, price, qty)
            for place, decoded in codes:
                if marks := decoded[row[place]]:
                    record.complex |= Mark.COMPLEX in marks
                    record.late |= Mark.LATE in marks
                    record.cancelled |= Mark.CANCELLED in marks
            return record

        return trade

    def underlying_price(self, prefix: str) -> Callable[[Row], int] | None:
        """With no price of its own, it is the midpoint of its bid and offer. 0 if unknown."""
        names = [f"{prefix}underlying_{end}" for end in ("price", "bid", "ask")]
        if not any(name in self._columns for name in names):
            return None
        (at_price, prices), (at_bid, bids), (at_ask, asks) = (
            self._column(name, self._amount) for name in names
        )

        def underlying_price(row: Row) -> int:
            if price := prices[row[at_price]]:
                return price
            bid, ask = bids[row[at_bid]], asks[row[at_ask]]
            return (bid + ask) // 2 if bid and ask else 0

        return underlying_price
