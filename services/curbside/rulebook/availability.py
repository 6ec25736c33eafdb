"""Every order type, time in force and instruction, declared once (Rules 5.6, 5.30).

A row says what the feature is called, which sessions and kinds of order may have it, and what it
cannot go with. The checks on entry, the words that `disabled` accepts and the table in
docs/orders.md all follow from it. `order_kinds.py` reads an order against these rows.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Final, Literal, NamedTuple

from curbside_schemas.values import SESSIONS, Session

Kind = Literal["simple", "complex", "quote", "flex"]


class Availability(NamedTuple):
    name: str
    rule: str
    sessions: tuple[Session, ...] = SESSIONS
    # The order itself must be designated RTH Only, whenever it is entered.
    rth_only: bool = False
    # The fields of the message that hold it. An order has it if the first is not at its default,
    # and `only_if` is true of the order.
    fields: tuple[str, ...] = ()
    only_if: Callable[[Any], bool] | None = None
    conflicts: tuple[str, ...] = ()
    # Each kind of order whose message has those fields acts on them, is rejected for setting any
    # of them, or is accepted as if they were not set.
    taken_by: tuple[Kind, ...] = ()
    refused_by: tuple[Kind, ...] = ()
    ignored_by: tuple[Kind, ...] = ()


_RTH: Final[tuple[Session, ...]] = ("rth",)
_FLOOR_ONLY: Final[tuple[Session, ...]] = ()

_ORDER_TYPES: Final = {
    "limit": Availability("Limit", "5.6(b)"),
    "market": Availability("Market", "5.6(b)", _RTH, rth_only=True),
    "quote": Availability("Quote", "5.5(c)"),
    "complex": Availability("Complex", "5.33(b)"),
    "flex": Availability("FLEX", "5.70"),
}

_TIMES_IN_FORCE: Final = {
    "day": Availability("Day", "5.6(d)"),
    "gtc": Availability("GTC", "5.6(d)"),
    "gtd": Availability("GTD", "5.6(d)", fields=("expire_at",), taken_by=("simple", "complex")),
    "ioc": Availability("IOC", "5.6(d)"),
    "fok": Availability("FOK", "5.6(d)"),
    "opg": Availability("OPG", "5.6(d)"),
    "close": Availability("LOC and MOC", "5.6(d)", _RTH, rth_only=True, refused_by=("complex",)),
}

# An order is rejected for its first fault, and old logs hold those rejections. So these rows keep
# their order, and a new one goes at the end.
INSTRUCTIONS: Final = {
    "aon": Availability(
        "AON",
        "5.6(c)",
        _RTH,
        rth_only=True,
        fields=("aon",),
        taken_by=("simple", "complex"),
    ),
    "attributable": Availability(
        "Attributable",
        "5.6(c)",
        fields=("attributable",),
        taken_by=("simple", "flex"),
        ignored_by=("complex",),
    ),
    "cancel_back": Availability(
        "Cancel Back",
        "5.6(c)",
        fields=("cancel_back",),
        taken_by=("simple", "quote"),
        ignored_by=("complex",),
    ),
    "compression": Availability("Compression", "5.6(c)"),  # a kind of cross
    "dac": Availability(
        "DAC",
        "5.6(c)",
        _RTH,
        rth_only=True,
        fields=("dac_delta", "dac_reference"),
        taken_by=("flex",),
    ),
    "percent_strike": Availability(
        "Percentage-strike FLEX",
        "5.70",
        _RTH,
        rth_only=True,
        fields=("strike_percent",),
        taken_by=("flex",),
    ),
    "direct_to_par": Availability(
        "Direct to PAR",
        "5.6(c)",
        _FLOOR_ONLY,
        fields=("direct_to_par",),
        taken_by=("simple", "complex", "flex"),
    ),
    "electronic_only": Availability(
        "Electronic Only",
        "5.6(c)",
        fields=("electronic_only",),
        taken_by=("simple",),
        ignored_by=("complex", "flex"),
    ),
    "iso": Availability(
        "ISO",
        "5.30",
        _RTH,
        fields=("iso",),
        conflicts=("market", "stop"),
        taken_by=("simple",),
        refused_by=("complex",),
    ),
    "min_qty": Availability(
        "Minimum Quantity",
        "5.6(c)",
        fields=("min_qty",),
        only_if=lambda order: order.tif == "ioc",
        taken_by=("simple", "complex"),
    ),
    "mtp": Availability(
        "MTP",
        "5.6(c)",
        fields=("mtp", "mtp_level", "mtp_group"),
        taken_by=("simple", "complex", "quote"),
    ),
    "not_held": Availability(
        "Not Held",
        "5.6(c)",
        _FLOOR_ONLY,
        fields=("not_held",),
        taken_by=("simple", "complex", "flex"),
    ),
    "post_only": Availability(
        "Post Only",
        "5.6(c)",
        fields=("post_only",),
        conflicts=("market", "stop", "aon", "fok", "ioc"),
        taken_by=("simple", "complex", "quote"),
    ),
    "qcc": Availability("QCC", "5.30", _RTH),  # a kind of cross
    "reserve": Availability(
        "Reserve",
        "5.6(c)",
        fields=("max_floor", "replenish_range"),
        conflicts=("market", "stop", "aon"),
        taken_by=("simple", "complex"),
    ),
    "stop": Availability(
        "Stop",
        "5.6(c)",
        _RTH,
        rth_only=True,
        fields=("stop_price",),
        only_if=lambda order: order.price is None,
        conflicts=("ioc", "fok", "opg", "close"),
        taken_by=("simple",),
        refused_by=("complex",),
    ),
    "stop_limit": Availability(
        "Stop-Limit",
        "5.6(c)",
        _RTH,
        rth_only=True,
        fields=("stop_price",),
        only_if=lambda order: order.price is not None,
        conflicts=("ioc", "fok", "opg", "close"),
        taken_by=("simple",),
        ignored_by=("complex",),  # with any stop price it is refused as a Stop
    ),
}

# Fields of a simple order that need no row, since nothing forbids them or switches them off.
UNRESTRICTED_FIELDS: Final = ("preferred", "price_adjust", "routable")

AVAILABILITY: Final = _ORDER_TYPES | _TIMES_IN_FORCE | INSTRUCTIONS

# The key of a row. The Literal lets msgspec check the `disabled` setting, but a type checker
# cannot follow one that is computed.
if TYPE_CHECKING:
    Feature = str
else:
    Feature = Literal[tuple(AVAILABILITY)]
