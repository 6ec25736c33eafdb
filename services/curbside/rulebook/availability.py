"""Which order types, instructions and times in force each session allows (Rules 5.6, 5.30).

Validation reads this table, and the one in docs/orders.md is generated from it.
"""

from typing import Final, Literal, NamedTuple

from curbside_schemas.values import Session

Feature = Literal[
    "limit",
    "market",
    "quote",
    "complex",
    "flex",
    "day",
    "gtc",
    "gtd",
    "ioc",
    "fok",
    "opg",
    "close",
    "aon",
    "attributable",
    "cancel_back",
    "compression",
    "dac",
    "percent_strike",
    "electronic_only",
    "iso",
    "min_qty",
    "mtp",
    "post_only",
    "qcc",
    "reserve",
    "stop",
    "stop_limit",
    "direct_to_par",
    "not_held",
]


class Availability(NamedTuple):
    name: str
    rule: str
    sessions: tuple[Session, ...]
    # The order itself must be designated RTH Only, whenever it is entered.
    rth_only: bool = False


_ALL: Final[tuple[Session, ...]] = ("gth", "rth", "curb")
_RTH: Final[tuple[Session, ...]] = ("rth",)

AVAILABILITY: Final[dict[Feature, Availability]] = {
    "limit": Availability("Limit", "5.6(b)", _ALL),
    "market": Availability("Market", "5.6(b)", _RTH, rth_only=True),
    "quote": Availability("Quote", "5.5(c)", _ALL),
    "complex": Availability("Complex", "5.33(b)", _ALL),
    "flex": Availability("FLEX", "5.70", _ALL),
    "day": Availability("Day", "5.6(d)", _ALL),
    "gtc": Availability("GTC", "5.6(d)", _ALL),
    "gtd": Availability("GTD", "5.6(d)", _ALL),
    "ioc": Availability("IOC", "5.6(d)", _ALL),
    "fok": Availability("FOK", "5.6(d)", _ALL),
    "opg": Availability("OPG", "5.6(d)", _ALL),
    "close": Availability("LOC and MOC", "5.6(d)", _RTH, rth_only=True),
    "aon": Availability("AON", "5.6(c)", _RTH, rth_only=True),
    "attributable": Availability("Attributable", "5.6(c)", _ALL),
    "cancel_back": Availability("Cancel Back", "5.6(c)", _ALL),
    "compression": Availability("Compression", "5.6(c)", _ALL),
    "dac": Availability("DAC", "5.6(c)", _RTH, rth_only=True),
    "percent_strike": Availability("Percentage-strike FLEX", "5.70", _RTH, rth_only=True),
    "electronic_only": Availability("Electronic Only", "5.6(c)", _ALL),
    "iso": Availability("ISO", "5.30", _RTH),
    "min_qty": Availability("Minimum Quantity", "5.6(c)", _ALL),
    "mtp": Availability("MTP", "5.6(c)", _ALL),
    "post_only": Availability("Post Only", "5.6(c)", _ALL),
    "qcc": Availability("QCC", "5.30", _RTH),
    "reserve": Availability("Reserve", "5.6(c)", _ALL),
    "stop": Availability("Stop", "5.6(c)", _RTH, rth_only=True),
    "stop_limit": Availability("Stop-Limit", "5.6(c)", _RTH, rth_only=True),
    "direct_to_par": Availability("Direct to PAR", "5.6(c)", ()),
    "not_held": Availability("Not Held", "5.6(c)", ()),
}
