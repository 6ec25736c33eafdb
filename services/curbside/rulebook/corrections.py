"""Corrections that change what a journal produces.

A log that was begun without one keeps its old results, until a rule change switches it on.
cboe.toml lists them all, and docs/compatibility.md says what each does.
"""

from typing import Literal

Correction = Literal[
    "stale_input",
    "market_firm",
    "fund_expiry",
    "prior_close",
    "elected_stop",
    "max_floor_at_refill",
    "independent_claims",
    "cancel_back_drill",
    "cliquet_hours",
    "appointed_capacity",
    "small_order_sessions",
    "disabled_resting",
    "delay_waiting_rotation",
    "replace_permissions",
    "responses_into_curb",
    "index_close_published",
    "dac_waits",
    "complex_reserve_aon",
    "width_updates",
]
