"""Settings for a root that a recording has and the rulebook lacks."""

from typing import Any, Final

# By root: the index, and whether it settles on the morning's prices or the afternoon's.
_INDEXES: Final = {
    "DJX": ("DJX", "am"),
    "DJXW": ("DJX", "pm"),
    "MRUT": ("MRUT", "pm"),
    "MXEA": ("MXEA", "pm"),
    "MXEF": ("MXEF", "pm"),
    "NDX": ("NDX", "am"),
    "NDXP": ("NDX", "pm"),
    "NQX": ("NQX", "pm"),
    "OEX": ("OEX", "pm"),
    "RUTQ": ("RUT", "pm"),
    "SPXPM": ("SPX", "pm"),
    "SPXQ": ("SPX", "pm"),
    "XEO": ("OEX", "pm"),
    "XND": ("XND", "pm"),
}
# Funds whose options trade until 16:15 (Rule 5.1(b)).
_LATE_FUNDS: Final = frozenset(
    [
        *("DIA", "EEM", "EFA", "FXI", "GLD", "HYG", "IEF", "IVV", "IYR", "KBE", "KRE", "MDY"),
        *("SLV", "SMH", "SVXY", "TLT", "UNG", "UVXY", "VXX", "XBI", "XHB", "XLB", "XLE", "XLF"),
        *("XLI", "XLK", "XLP", "XLU", "XLV", "XLY", "XME", "XOP", "XRT"),
    ]
)


def default_settings(root: str) -> dict[str, Any]:
    """The tick is a penny throughout, so that an order can name any price that was recorded."""
    settings: dict[str, Any] = {"ticks": "0.01"}
    if root in _INDEXES:
        underlying, settlement = _INDEXES[root]
        return settings | {"kind": "index", "underlying": underlying, "settlement": settlement}
    underlying = root.rstrip("0123456789")
    if underlying != root:  # after a split or a merger, the old series carry on under a digit
        settings |= {"underlying": underlying, "adjusted": True}
    if underlying in _LATE_FUNDS:
        return settings | {"kind": "etf", "late_close": True}
    return settings | {"kind": "equity"}


def closes_late(root: str) -> bool:
    return bool(default_settings(root)["kind"] != "equity")
