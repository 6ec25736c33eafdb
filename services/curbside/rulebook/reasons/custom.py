"""Reasons that belong to complex and FLEX orders."""

from typing import Final

from curbside.rulebook.reasons.reason import Reason

LEG_COUNT: Final = Reason("leg_count", "5.33(a)", "The order has {count} legs; send 2 to 16.")
BAD_RATIO: Final = Reason(
    "bad_ratio", "5.33(a)", "The legs are {most} to {least}; keep them within 1:3 to 3:1."
)
NOT_FOR_COMPLEX: Final = Reason(
    "not_for_complex", "5.33(b)", "{feature} is not available on a complex order; drop it."
)
DEBIT_CREDIT: Final = Reason(
    "debit_credit",
    "5.34(b)",
    "The strategy is plainly a {kind} to buy, so it cannot trade {beyond} {bound}; check the "
    "sign of the price and the sides of the legs.",
)
BAD_FLEX_TERMS: Final = Reason("bad_flex_terms", "4.21", "{problem}.")
BAD_FLEX_LEGS: Final = Reason("bad_flex_legs", "5.72(b)", "{problem}.")
BAD_DAC: Final = Reason("bad_dac", "5.70(a)", "{problem}.")
FLEX_NOT_OPEN: Final = Reason(
    "flex_not_open", "5.71(b)", "FLEX trading in {root} has not begun or is halted; send it later."
)
FLEX_WAITING: Final = Reason(
    "flex_waiting", "5.72(c)", "A FLEX order cannot be replaced; cancel it and send another."
)
BAD_AUCTION_LENGTH: Final = Reason(
    "bad_auction_length",
    "5.72(c)",
    "Give auction_seconds of {least} to {most}, to end by the close.",
)
