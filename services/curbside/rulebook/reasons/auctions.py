"""Reasons that belong to the auctions."""

from typing import Final

from curbside.rulebook.reasons.reason import Reason

UNKNOWN_AUCTION: Final = Reason(
    "unknown_auction", None, "Auction {id} is not running; respond before its ends_at."
)
IN_AUCTION: Final = Reason(
    "in_auction", "5.33(d)", "An order in an auction cannot be replaced; cancel it, or wait."
)
