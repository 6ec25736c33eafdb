"""The vocabulary that all messages share."""

from typing import Annotated, Final, Literal

from msgspec import Meta, Struct

# The text form finds these two by their annotation, and spells them out at the edges.
Price = Annotated[int, Meta(title="price")]  # billionths of a dollar
Timestamp = Annotated[int, Meta(title="time")]  # UTC nanoseconds

# Wide enough that a silly size reaches the matcher and is rejected there, with its rule.
Quantity = Annotated[int, Meta(ge=-(10**15), le=10**15)]
Name = Annotated[str, Meta(min_length=1, max_length=64)]

Side = Literal["buy", "sell"]
Session = Literal["gth", "rth", "curb"]
Designation = Literal["rth", "rth_curb", "all"]
TimeInForce = Literal["day", "gtc", "gtd", "ioc", "fok", "opg", "close"]
Capacity = Literal["B", "C", "F", "J", "L", "M", "N", "U"]
MtpModifier = Literal["mcn", "mco", "mdc", "mcb", "mcs"]
RootState = Literal["closed", "queuing", "open", "halted"]
HaltReason = Literal[
    "cme_circuit_breaker", "cme_limit_state", "level_1", "level_2", "level_3", "desk"
]
OpeningType = Literal["gth", "rth", "curb", "halt"]
OpeningCondition = Literal["would_open", "needs_quote", "too_wide", "crossed_composite"]

TradeKind = Literal["simple", "complex", "flex"]
AuctionKind = Literal["coa", "flex", "aim", "sam"]
PairedKind = Literal["aim", "sam"]
RiskCounter = Literal["volume", "count", "notional", "percent", "trips"]
ErrorKind = Literal["obvious", "catastrophic"]
CorrectionReason = Literal["obvious_error", "catastrophic_error", "desk", "dac", "percent_strike"]
# Where a trade stood among its series' trades of the day. It picks OPRA's cancel type.
TradePosition = Literal["only", "first", "last", "other"]

# Order, trade and auction ids are unique across units, and the unit can be read off one.
IDS_PER_UNIT: Final = 1_000_000_000_000
Id = Annotated[int, Meta(ge=0, le=10**15)]

# The recorded market's side of a trade. No member may use the name.
MARKET_FIRM: Final = "*market"

SESSIONS: Final[tuple[Session, ...]] = ("gth", "rth", "curb")


class Message(Struct, tag_field="type", gc=False):
    """Anything that travels through the log. Messages hold no cycles, hence `gc=False`."""


class _Numbered(Message, kw_only=True, omit_defaults=True):
    # The gateway numbers each input. A record derived from one carries the same number.
    number: int = 0


class Record(_Numbered):
    """What the `signals` and `journal` topics hold."""

    ts: Timestamp
