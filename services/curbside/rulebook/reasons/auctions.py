"""Reasons that belong to the auctions."""

from typing import Final

from curbside.rulebook.reasons.reason import Reason

UNKNOWN_AUCTION: Final = Reason(
    "unknown_auction", None, "Auction {id} is not running; respond before its ends_at."
)
IN_AUCTION: Final = Reason(
    "in_auction", "5.33(d)", "An order in an auction cannot be replaced; cancel it, or wait."
)

# Paired orders. Each is given under the rule of its own auction.

BAD_PAIR: Final = Reason("bad_pair", "5.37", "{problem}.")
AUCTION_NOT_OFFERED: Final = Reason(
    "auction_not_offered", "5.37", "{root} has no {auction} auction in {session}; send an order."
)
BAD_PAIRED_SIZE: Final = Reason(
    "bad_paired_size", "5.37", "The agency order is for {qty}; here it must be for {bound}."
)
BAD_STOP: Final = Reason("bad_stop", "5.37", "The stop price must be {bound}; reprice the pair.")
CROSSED_MARKET: Final = Reason(
    "crossed_market", "5.37", "The NBBO of {symbol} is crossed; send the pair when it is not."
)
AUCTION_RUNNING: Final = Reason(
    "auction_running",
    "5.37",
    "AIMs under {qty} contracts cannot overlap; wait for auction {id}.",
)
OWN_AUCTION: Final = Reason(
    "own_auction", "5.37", "A firm cannot respond to its own auction; use auto_match on the pair."
)
PAIR_IS_FIRM: Final = Reason(
    "pair_is_firm", "5.37", "A pair cannot be changed or cancelled; wait for its auction to end."
)
AUCTION_CALLED_OFF: Final = Reason(
    "auction_called_off", "5.37", "The auction ended with no trade, as {cause}; send it again."
)
SAM_BLOCKED: Final = Reason(
    "sam_blocked",
    "5.39",
    "Resting interest was ahead of the solicited order, and too small to fill it all; reprice.",
)
