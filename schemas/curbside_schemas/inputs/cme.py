"""CME's futures, whose limits and circuit breakers halt options in GTH.

A contract is written as CME does, ESZ3. A signal without one means the lead month.
"""

from typing import Annotated

from msgspec import Meta

from curbside_schemas.values import (
    Name,
    Price,
    Record,
    Timestamp,
)

Contract = Annotated[str, Meta(pattern=r"^[A-Z0-9]{0,6}[FGHJKMNQUVXZ][0-9]{1,2}$")]


class CmeCircuitBreaker(Record, tag="cme_circuit_breaker"):
    """CME's notice of a dynamic circuit breaker."""

    product: Name
    contract: Contract | None = None


class CmeLimits(Record, tag="cme_limits"):
    """A future's price limits for one trade date. One left out stays as it was, and 0 is none.

    `set_at` is when CME set them, if that was before `ts`. They never replace newer ones.
    """

    product: Name
    low: Price | None = None
    high: Price | None = None
    contract: Contract | None = None
    set_at: Timestamp | None = None


class CmeQuote(Record, tag="cme_quote"):
    """A future's best bid and offer. A side left out is empty."""

    product: Name
    bid: Price | None = None
    ask: Price | None = None
    contract: Contract | None = None


class CmeLimitState(Record, tag="cme_limit_state"):
    """An announcement that a future is at, or has left, its price limit."""

    product: Name
    active: bool
    contract: Contract | None = None


class CmeLeadMonth(Record, tag="cme_lead_month"):
    """Names the lead month, in place of the usual quarterly roll, until the next roll."""

    product: Name
    contract: Contract


CmeSignal = CmeCircuitBreaker | CmeLimits | CmeQuote | CmeLimitState | CmeLeadMonth
