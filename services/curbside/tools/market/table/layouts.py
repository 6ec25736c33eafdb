"""The tables that vendors deliver, and how each differs from a plain one.

docs/recordings.md says what each was checked against.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Final, Literal

from curbside.tools.market.table import conditions
from curbside.tools.market.table_fields import fold
from curbside_schemas.times import MINUTE


@dataclass(frozen=True)
class Layout:
    vendor: str = ""
    marks: tuple[str, ...] = ()  # a table that has all of these headings is of this layout
    # By field, the heading. An empty one means that no column is read as that field.
    columns: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, conditions.Decode] = field(default_factory=dict)  # by heading
    # Each row is of a whole day, and has its quote from the close of RTH or of the last session.
    closes: Literal["rth", "day"] | None = None
    bar: int | None = None  # the length of its bars. 0 if they carry the times of their ends.
    ragged: bool = False  # rows go on past the header
    strikes_in_mills: bool = False  # they may be in tenths of a cent
    underlying_in_name: bool = False  # the file's name begins with it, as spy_eod_202301.txt does


PLAIN: Final = Layout()

_DATASHOP: Final = Layout(
    "Cboe DataShop",
    columns={
        "ts": "quote_datetime",
        "underlying_price": "active_underlying_price",
        "underlying_bid": "underlying_bid",
        "underlying_ask": "underlying_ask",
    },
)
_DATASHOP_EOD: Final = {
    "ts": "quote_date",
    "bid": "bid_eod",
    "bid_qty": "bid_size_eod",
    "ask": "ask_eod",
    "ask_qty": "ask_size_eod",
    "underlying_bid": "underlying_bid_eod",
    "underlying_ask": "underlying_ask_eod",
    "early_bid": "bid_1545",
    "early_bid_qty": "bid_size_1545",
    "early_ask": "ask_1545",
    "early_ask_qty": "ask_size_1545",
    "early_underlying_price": "active_underlying_price_1545",
    "early_underlying_bid": "underlying_bid_1545",
    "early_underlying_ask": "underlying_ask_1545",
}
_THETADATA: Final = Layout("ThetaData", codes={"condition": conditions.THETADATA})
_THETADATA_2: Final = replace(_THETADATA, strikes_in_mills=True)

# The first that fits is taken.
_LAYOUTS: Final = (
    replace(_DATASHOP, marks=("quote_date", "bid_1545"), columns=_DATASHOP_EOD, closes="rth"),
    replace(_DATASHOP, marks=("quote_date", "bid_eod"), columns=_DATASHOP_EOD, closes="rth"),
    replace(
        _DATASHOP, marks=("quote_datetime", "underlying_symbol", "trade_volume"), bar=0, ragged=True
    ),
    replace(
        _DATASHOP,
        marks=("quote_datetime", "trade_condition_id"),
        ragged=True,
        codes={
            "trade_condition_id": conditions.DATASHOP,
            "canceled_trade_condition_id": conditions.cancelled_unless_zero,
        },
    ),
    Layout(
        "Polygon",
        ("sip_timestamp",),
        {"ts": "sip_timestamp"},
        {"conditions": conditions.POLYGON, "correction": conditions.cancelled_unless_zero},
    ),
    Layout("Polygon", ("window_start",), {"ts": "window_start"}, bar=MINUTE),
    Layout("Polygon", ("t", "o", "h", "l", "c"), {"ts": "t", "close": "c", "volume": "v"}),
    replace(_THETADATA_2, marks=("ms_of_day2", "close"), columns={"ts": "date"}, closes="day"),
    replace(_THETADATA_2, marks=("ms_of_day",)),
    replace(_THETADATA_2, marks=("interval_ms_of_day",)),
    replace(_THETADATA, marks=("created", "last_trade"), columns={"ts": "created"}, closes="day"),
    replace(
        _THETADATA, marks=("trade_timestamp", "ext_condition1"), columns={"ts": "trade_timestamp"}
    ),
    replace(_THETADATA, marks=("ext_condition1",)),
    replace(_THETADATA, marks=("bid_condition", "bid_exchange", "timestamp")),
    replace(_THETADATA, marks=("timestamp", "expiration", "right", "close", "count")),
    Layout(
        "OptionsDX",
        ("quote_readtime", "c_bid"),
        {"ts": "quote_readtime", "call_sizes": "c_size", "put_sizes": "p_size"},
        underlying_in_name=True,
    ),
    # Its stkPx is a forward price where the underlying is an index.
    Layout("ORATS", ("stkPx", "expirDate"), {"expiry": "expirDate", "underlying_price": "spot_px"}),
    Layout("IVolatility", ("stock_price_close",), {"underlying_price": "stock_price_close"}),
    Layout("HistoricalOptionData", ("optionroot", "quotedate"), {"symbol": "optionroot"}),
    Layout("HistoricalOptionData", ("OptionSymbol", "DataDate"), {"symbol": "OptionSymbol"}),
    Layout("yfinance", ("contractSymbol", "lastTradeDate"), {"symbol": "contractSymbol"}),
    Layout(
        marks=("traded_symbol", "status", "kind"),  # from `curbside export trades`
        codes={
            "condition": conditions.OPRA,
            "kind": conditions.EXPORTED_KIND,
            "status": conditions.EXPORTED_STATUS,
        },
    ),
)


def layout_of(folded_headings: Collection[str]) -> Layout:
    for layout in _LAYOUTS:
        if all(fold(mark) in folded_headings for mark in layout.marks):
            return layout
    return PLAIN
