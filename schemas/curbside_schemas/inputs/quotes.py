"""Market makers' quotes."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from curbside_schemas.values import (
    Designation,
    Name,
    Price,
    Quantity,
    Record,
)


class QuoteEntry(Struct, omit_defaults=True, gc=False):
    """One series of a bulk quote. Size 0 withdraws a side."""

    symbol: Name
    bid: Price | None = None
    bid_qty: Quantity = 0
    ask: Price | None = None
    ask_qty: Quantity = 0


class Quote(Record, tag="quote"):
    """A market maker's bid and offer in one series. Size 0 withdraws a side."""

    firm: Name
    symbol: Name
    bid: Price | None = None
    bid_qty: Quantity = 0
    ask: Price | None = None
    ask_qty: Quantity = 0
    sessions: Designation = "rth"
    mtp: Literal["mcn", "mco", "mcb"] | None = None
    post_only: bool = False
    cancel_back: bool = False


class BulkQuote(Record, tag="bulk_quote"):
    """Quotes in many series. Each stands or falls alone; the instructions apply to all."""

    firm: Name
    quotes: Annotated[list[QuoteEntry], Meta(min_length=1, max_length=1000)]
    sessions: Designation = "rth"
    mtp: Literal["mcn", "mco", "mcb"] | None = None
    post_only: bool = False
    cancel_back: bool = False
