"""Why a request is refused."""

from typing import Final

from curbside.rulebook.reasons.reason import Reason

# The request itself

UNKNOWN_SYMBOL: Final = Reason(
    "unknown_symbol", None, "{symbol} is not an OSI symbol; write it as SPXW231215C04500000."
)
UNKNOWN_ROOT: Final = Reason(
    "unknown_root", None, "{root} is not traded here; define it under [roots] in the configuration."
)
UNKNOWN_UNDERLYING: Final = Reason(
    "unknown_underlying", None, "No root has the underlying {underlying}; name one such as SPX."
)
OTHER_UNIT: Final = Reason(
    "other_unit", None, "Its id or another leg belongs to a different underlying; send it again."
)
NOT_LISTED: Final = Reason(
    "not_listed", "4.13", "{symbol} is not listed; send a list_series record first."
)
SERIES_EXPIRED: Final = Reason(
    "series_expired", "4.13", "{symbol} has stopped trading; choose a later expiry."
)
DUPLICATE_ID: Final = Reason(
    "duplicate_id", None, "The firm already has a live order {id}; use another id."
)
UNKNOWN_ORDER: Final = Reason(
    "unknown_order", None, "The firm has no live order {id}; it may have traded or been cancelled."
)
BAD_SIZE: Final = Reason("bad_size", "1.1", "{field} is {qty}; send 1 to 999,999 contracts.")
BAD_PRICE: Final = Reason(
    "bad_price", "5.3", "{field} is {price}; send a price above 0 and below 1,000,000."
)
OFF_TICK: Final = Reason(
    "off_tick", "5.4", "{field} is {price}; at that price send a multiple of {tick}."
)
BAD_EXPIRE_AT: Final = Reason(
    "bad_expire_at", "5.6(d)", "Give a future expire_at on a GTD order, and none on any other."
)
BAD_RESERVE: Final = Reason(
    "bad_reserve", "5.6(c)", "Give a max_floor above 0, and a replenish_range from 0 to below it."
)
CONFLICT: Final = Reason(
    "conflicting_instructions", "5.6(c)", "An order cannot be both {first} and {second}; drop one."
)
NOT_REPLACEABLE: Final = Reason(
    "not_replaceable", "5.32(e)", "The order has no {field} to change; cancel it and send another."
)
CROSSED_QUOTE: Final = Reason(
    "crossed_quote", "5.5(c)", "The bid is at or above the offer; widen the quote."
)

# The session

CLOSED: Final = Reason(
    "closed", "5.7", "{root} is closed; send this when order entry begins again."
)
TOO_LATE_TO_CANCEL: Final = Reason(
    "cancels_closed", "5.7(e)", "{root} is not taking this cancel now; send it when entry begins."
)
RTH_ROOT: Final = Reason(
    "rth_root", "5.6(c)", "{root} trades in RTH alone; send the order with sessions=rth."
)
MUST_BE_RTH_ONLY: Final = Reason(
    "must_be_rth_only", "5.6", "{feature} orders must be RTH Only; send sessions=rth."
)
NOT_IN_SESSION: Final = Reason(
    "not_in_session", "5.30", "{feature} is not available in {session}; drop it, or wait for RTH."
)
DISABLED: Final = Reason(
    "disabled", "5.6(a)", "{feature} is switched off here for {session}; send the order without it."
)
FLOOR_ONLY: Final = Reason(
    "floor_only", "5.6(c)", "{feature} needs a trading floor and there is none; drop it."
)
RTH_IS_OVER: Final = Reason(
    "rth_is_over", "5.6(d)", "RTH has ended; send sessions=rth_curb or all, or make it GTC or GTD."
)
NOT_OPEN: Final = Reason(
    "not_open", "5.31(b)", "{feature} needs an open series; send a Day order, or wait for the open."
)
OUTSIDE_DESIGNATION: Final = Reason(
    "outside_designation", "5.6(c)", "{feature} must be able to trade in {session}; widen sessions."
)
NO_OPENING: Final = Reason(
    "no_opening", "5.6(d)", "No opening is pending for this OPG order; send a Day order."
)

# Price protections

FAT_FINGER: Final = Reason(
    "fat_finger", "5.34(c)(1)", "{price} is over {buffer} through the market at {market}; reprice."
)
PUT_ABOVE_STRIKE: Final = Reason(
    "put_above_strike", "5.34(a)", "A put cannot be worth its strike of {strike}; bid less."
)
NO_BID: Final = Reason("no_bid", "5.34(a)", "The series has no bid; send a limit order.")
NO_OFFER: Final = Reason("no_offer", "5.34(a)", "The series has no offer; send a limit order.")
MARKET_TOO_WIDE: Final = Reason(
    "market_too_wide", "5.34(a)", "The market is {width} wide, over {most}; send a limit order."
)
UNDERLYING_LIMIT_STATE: Final = Reason(
    "underlying_limit_state", "5.6(b)", "The underlying is in a limit state; send a limit order."
)

# Crosses

UNBALANCED_CROSS: Final = Reason(
    "unbalanced_cross", "5.6(c)", "The contra orders total {contra}, not {qty}; make them equal."
)
BAD_LEGS: Final = Reason(
    "bad_legs", "5.33(a)", "Name each series once, and keep all legs in one underlying."
)
QCC_TOO_SMALL: Final = Reason(
    "qcc_too_small", "5.6(c)", "A QCC needs 1,000 contracts in each leg; raise the size."
)

# Erroneous trades

UNKNOWN_TRADE: Final = Reason(
    "unknown_trade", "6.5", "Trade {id} is not open to review; name one of today's or yesterday's."
)
CLAIM_TOO_LATE: Final = Reason(
    "claim_too_late", "6.5", "The deadline for that claim was {deadline}; the trade stands."
)
ALREADY_REVIEWED: Final = Reason(
    "already_reviewed", "6.5(d)(2)", "Trade {id} has had its review; there is no second one."
)
BAD_RULING: Final = Reason("bad_ruling", "6.5", "{problem}.")

# The desk

NEEDS_OFFICIALS: Final = Reason(
    "needs_officials", "5.20(a)", "Name two different floor officials and a senior officer."
)
NOT_HALTED: Final = Reason("not_halted", "5.20(b)", "{root} is not halted; nothing need resume.")
MARKET_WIDE_HALT: Final = Reason(
    "market_wide_halt", "5.22", "The desk cannot end a market-wide halt; wait for it to run out."
)
NOTHING_TO_OPEN: Final = Reason(
    "nothing_to_open", "5.31(h)", "{root} is {state}; force it open once its session has begun."
)
BAD_WIDTH: Final = Reason(
    "bad_width", "5.31(a)", "Give a max_composite_width or an opening_collar, of 0 or more."
)
BAD_CALENDAR_CHANGE: Final = Reason("bad_calendar_change", "5.1", "{problem}.")
BAD_RULE_CHANGE: Final = Reason("bad_rule_change", "1.5", "The rulebook is unchanged: {problem}")
