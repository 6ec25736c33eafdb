"""The fields that a table's columns can hold, and the headings that they usually have."""

import re
from typing import Final

from curbside.core.decoding.words import folded

_PUNCTUATION: Final = re.compile(r"[\[\]()/.#]")


def fold(heading: str) -> str:
    """What `Bid Size`, `bidSize` and `[BID_SIZE]` have in common."""
    return _PUNCTUATION.sub("", folded(heading))


def _any_of(headings: str) -> frozenset[str]:
    return frozenset(map(fold, headings.split()))


def _side(*names: str) -> tuple[frozenset[str], frozenset[str]]:
    """The headings of one side's price, and of its size."""
    prices = [name + end for name in names for end in ("", "price", "px", "close")]
    sizes = [name + end for name in names for end in ("qty", "quantity", "size", "sz")]
    return frozenset(prices), frozenset(sizes)


def _quote(prefix: str, *starts: str) -> dict[str, frozenset[str]]:
    bid, bid_qty = _side(*[f"{start}bid" for start in starts])
    ask, ask_qty = _side(*[start + word for start in starts for word in ("ask", "offer")])
    sides = {"bid": bid, "bid_qty": bid_qty, "ask": ask, "ask_qty": ask_qty}
    return {prefix + name: headings for name, headings in sides.items()}


_TIMES: Final = _any_of(
    "ts time timestamp datetime quote_time quote_datetime quote_timestamp trade_time"
    " trade_datetime trade_timestamp snapshot_time time_of_day unix_time epoch"
)
# A heading may name the zone of its times, as `time_utc` does.
IN_UTC: Final = frozenset(name + zone for name in _TIMES for zone in ("utc", "gmt"))
_IN_EASTERN: Final = frozenset(name + zone for name in _TIMES for zone in ("et", "est", "ny"))

HEADINGS: Final[dict[str, frozenset[str]]] = {
    "ts": _TIMES | IN_UTC | _IN_EASTERN,
    "date": _any_of("date day quote_date trade_date data_date snapshot_date"),
    "time": frozenset(),  # only its values tell a time of day from a whole time
    "ms_of_day": _any_of("ms_of_day interval_ms_of_day"),
    "symbol": _any_of(
        "symbol sym ticker contract option series instrument osi osi_symbol occ occ_symbol"
        " option_symbol option_ticker contract_symbol contract_id raw_symbol option_root"
    ),
    "root": _any_of("root root_symbol trading_class"),
    "underlying": _any_of("underlying underlying_symbol underlying_ticker act_symbol"),
    "expiry": _any_of(
        "expiry expiration exp expiry_date expiration_date expire_date exp_date ex_date"
        " option_expiration maturity"
    ),
    "strike": _any_of("strike strike_price strike_px"),
    "right": _any_of(
        "right type option_type option_right opt_type contract_type call_put put_call cp cp_flag"
        " pc kind side"
    ),
    **_quote("", "", "best"),
    **_quote("call_", "call", "c"),
    **_quote("put_", "put", "p"),
    "price": _any_of("price px trade_price trade_px value"),
    "qty": _any_of("qty quantity size sz trade_qty trade_size contracts"),
    "close": _any_of("close close_price"),
    "volume": _any_of("volume vol trade_volume"),
    "condition": _any_of("condition conditions cond trade_condition sale_condition"),
    "complex": _any_of("complex is_complex"),
    "late": _any_of("late is_late"),
    "cancelled": _any_of("cancelled canceled is_cancelled is_canceled"),
    "underlying_price": _any_of(
        "underlying_price underlying_last underlying_px spot spot_price stock_price"
    ),
}
KNOWN: Final = frozenset().union(*HEADINGS.values())
# What --market-value can give.
MAY_BE_GIVEN: Final = (
    *("date", "symbol", "root", "underlying", "expiry", "strike", "right", "qty", "volume"),
)
