"""Why an order is cancelled, or restated."""

from typing import Final

from curbside.rulebook.reasons.reason import Reason

# Cancels

REQUESTED: Final = Reason("requested", None, "Cancelled at the firm's request.")
REPLACED_AWAY: Final = Reason(
    "replaced_away", "5.32(e)", "The new size leaves nothing open; send a new order to trade more."
)
MASS_CANCEL: Final = Reason("mass_cancel", "5.34(c)", "Cancelled by the firm's mass cancel.")
KILL_SWITCH: Final = Reason(
    "kill_switch", "5.34(c)", "Cancelled by the firm's kill switch; send a risk_reset to resume."
)
DAY_ENDED: Final = Reason(
    "day_ended", "5.6(d)", "The order's last session has ended; use GTC or GTD to carry it over."
)
GTD_ENDED: Final = Reason("gtd_ended", "5.6(d)", "The order reached its expire_at; send another.")
EXPIRED: Final = Reason("expired", "4.13", "The series has stopped trading; choose a later expiry.")
UNFILLED: Final = Reason(
    "unfilled", "5.6(d)", "Nothing more could trade at once; send a Day limit order to rest."
)
MINIMUM_NOT_MET: Final = Reason(
    "minimum_not_met",
    "5.6(c)",
    "{qty} contracts could not trade at once; lower the size or minimum.",
)
OPENING_OVER: Final = Reason(
    "opening_over", "5.31(f)", "The opening is over; send a Day order to stay in the book."
)
WOULD_LOCK: Final = Reason(
    "would_lock", "5.32(c)", "It would lock or cross {price}; reprice it, or allow Price Adjust."
)
WOULD_TAKE_QUOTE: Final = Reason(
    "would_take_quote", "5.32(c)", "A quote cannot take market-maker interest; send an order."
)
QUOTE_REJECTED: Final = Reason(
    "quote_rejected", "5.5(c)", "The update to this quote was rejected; send a valid quote."
)
SELF_TRADE: Final = Reason(
    "self_trade", "5.6(c)", "It met the firm's own order under {modifier}; reprice one of the two."
)
HALTED: Final = Reason(
    "halted", "5.31(g)", "The firm has its orders cancelled in a halt; send it again to queue."
)
DRILL_THROUGH: Final = Reason(
    "drill_through", "5.34(a)", "It reached its drill-through price of {price}; send it again."
)
OUTSIDE_NBBO: Final = Reason(
    "outside_nbbo", "5.6(c)", "{price} is outside the NBBO of {symbol}; cross at or inside it."
)
CUSTOMER_AHEAD: Final = Reason(
    "customer_ahead", "5.6(c)", "A Priority Customer rests at {price}; cross at another price."
)

AUCTION_OVER: Final = Reason(
    "auction_over",
    "5.33(d)",
    "The auction ended with this much unfilled; send another to try again.",
)
WOULD_TAKE: Final = Reason(
    "would_take", "5.33(b)", "A Post Only complex order would have traded; price it away."
)

# Restatements

PRICE_ADJUSTED: Final = Reason(
    "price_adjusted", "5.32(b)", "Ranked as near its limit as it can be without locking a market."
)
DRILL_PRICE: Final = Reason("drill_price", "5.34(a)", "Resting at its drill-through price.")
ELECTED: Final = Reason("elected", "5.6(c)", "The market reached its stop price.")
CLOSE_IS_NEAR: Final = Reason("close_is_near", "5.6(d)", "Released three minutes before the close.")
REPLENISHED: Final = Reason("replenished", "5.6(c)", "Refilled from reserve, with a new timestamp.")
SWITCHED_OFF: Final = Reason(
    "switched_off", "5.6(a)", "{feature} is switched off; it keeps its priority, but cannot trade."
)
SWITCHED_ON: Final = Reason("switched_on", "5.6(a)", "It may trade again, with its old priority.")
NO_BID_LIMIT: Final = Reason(
    "no_bid_limit", "5.34(a)", "With no bid, it became a limit order at the lowest tick."
)
