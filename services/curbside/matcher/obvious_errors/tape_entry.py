"""One trade on the tape. mypyc must not compile this: it drops Struct options."""

from msgspec import Struct

from curbside_schemas.events import Trade
from curbside_schemas.values import ErrorKind


class FiledClaim(Struct, array_like=True, gc=False):
    firm: str
    kind: ErrorKind
    overpaid: bool  # the claim is that the buyer paid too much; else that the seller got too little


class TapeEntry(Struct, array_like=True, gc=False):
    trade: Trade
    # The market just before the trade. 0 is an empty side.
    nbb: int
    nbo: int
    suddenly_wide: bool
    # A Priority Customer's limit, which an adjustment may not break; None for other capacities.
    buy_limit: int | None
    sell_limit: int | None
    catastrophic_deadline: int
    # What has become of it.
    price: int
    symbol: str
    busted: bool = False
    claim: FiledClaim | None = None  # the first that was filed
    ruled: bool = False  # its review is over
    later_claims: tuple[FiledClaim, ...] = ()
    denied: tuple[FiledClaim, ...] = ()


class Reel(Struct, array_like=True, gc=False):
    """Consecutive entries, packed."""

    first_id: int
    last_trade_date: int  # an ordinal
    data: bytes
