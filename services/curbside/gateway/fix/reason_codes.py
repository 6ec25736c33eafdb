"""Cboe's reason letters, and FIX's reason codes, for the exchange's reasons."""

from typing import Final

_REASONS: Final = {
    "D": ("duplicate_id", "already_received", "duplicate_order"),
    "H": ("halted",),
    "J": ("cancels_closed",),
    "K": ("too_fast",),
    "L": ("would_lock", "price_adjusted"),
    "M": ("bad_size", "over_max_size", "bad_paired_size"),
    "N": (
        *("unfilled", "minimum_not_met", "opening_over", "no_bid", "no_offer"),
        *("drill_through", "auction_over", "sam_blocked"),
    ),
    "O": ("unknown_order",),
    "T": ("outside_nbbo",),
    "U": ("requested", "mass_cancel", "kill_switch", "replaced_away"),
    "V": ("self_trade",),
    "X": ("gtd_ended", "expired"),
    "Y": (
        *("unknown_symbol", "unknown_root", "unknown_underlying", "not_listed"),
        "series_expired",
    ),
    "f": ("locked_out", "locked_out_of_all", "locked_out_by_desk", "firm_risk_limit"),
    "m": ("fat_finger", "put_above_strike", "market_too_wide", "debit_credit", "over_max_value"),
    "o": ("too_many_orders",),
    "r": ("replenished",),
    "s": ("risk_limit",),
    "x": ("crossed_market",),
    "y": ("not_entered",),
    "z": ("day_ended", "rth_is_over"),
}
_LETTERS: Final = {reason: letter for letter, reasons in _REASONS.items() for reason in reasons}
_ADMINISTRATIVE: Final = "A"


def explain(reason: str, text: str) -> str:
    """Text (58): the letter, our words, and the reason's code."""
    return f"{_LETTERS.get(reason, _ADMINISTRATIVE)}: {text} [{reason}]"


def order_reject_reason(reason: str) -> int:
    """OrdRejReason (103)."""
    if reason in ("closed", "rth_is_over"):
        return 2
    if reason == "over_max_value":
        return 3
    return {"Y": 1, "M": 3, "o": 3, "D": 6}.get(_LETTERS.get(reason, ""), 0)


def cancel_reject_reason(reason: str) -> int:
    """CxlRejReason (102)."""
    return {"cancels_closed": 0, "unknown_order": 1}.get(reason, 2)
