"""Reasons that belong to the firm: its permissions and its risk limits."""

from typing import Final

from curbside.rulebook.reasons.reason import Reason

RESERVED_FIRM: Final = Reason(
    "reserved_firm", None, "*market stands for the recorded market; use another name for the firm."
)
NO_GTH_AUTHORISATION: Final = Reason(
    "no_gth_authorisation", "3.61", "The firm is not authorised for GTH; send rth or rth_curb."
)
NO_DISCLOSURE: Final = Reason(
    "no_disclosure", "9.20", "Attest the risk disclosure, or send customer orders as RTH Only."
)
NOT_APPOINTED: Final = Reason(
    "not_appointed", "5.50", "The firm has no appointment in {root}; send orders, not quotes."
)
TOO_MANY_ORDERS: Final = Reason(
    "too_many_orders", None, "The firm has {most} open orders in this unit; cancel some first."
)
LOCKED_OUT: Final = Reason(
    "locked_out", "5.34(c)", "The firm's kill switch is on; send a risk_reset to trade again."
)
LOCKED_OUT_OF_ALL: Final = Reason(
    "locked_out_of_all", "5.34(c)", "The lockout covers every underlying; reset it without one."
)
LOCKED_OUT_BY_DESK: Final = Reason(
    "locked_out_by_desk", "5.34(c)", "The trade desk set the lockout in {scope}; ask it to reset."
)
RISK_LIMIT: Final = Reason(
    "risk_limit", "5.34(c)", "The firm has reached a risk limit; send a risk_reset to trade again."
)
FIRM_RISK_LIMIT: Final = Reason(
    "firm_risk_limit", "5.34(c)", "A firm-wide risk limit is reached; reset it with no underlying."
)
OVER_MAX_SIZE: Final = Reason(
    "over_max_size",
    "5.34(c)",
    "{qty} contracts is over the firm's largest order, {most}; split it.",
)
OVER_MAX_VALUE: Final = Reason(
    "over_max_value", "5.34(c)", "${value} is over the firm's largest order, ${most}; split it."
)
DUPLICATE_ORDER: Final = Reason(
    "duplicate_order",
    "5.34(c)",
    "This makes {count} orders in a row with one symbol, price and size; send a different one.",
)
