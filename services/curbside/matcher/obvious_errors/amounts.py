"""The theoretical price, and what Rule 6.5 does about a trade that is far from it."""

from curbside.matcher.obvious_errors.tape_entry import FiledClaim, TapeEntry
from curbside.rulebook.rounding import round_up
from curbside.rulebook.settings import ErrorRules
from curbside_schemas.prices import CENT, format_price


def theoretical_price(entry: TapeEntry, claim: FiledClaim) -> int | None:
    """Rule 6.5(b): the offer before a mistaken buy, or the bid before a mistaken sell.

    None if quotes were absent, crossed, or wide just after being narrow: the desk must set it.
    """
    if entry.suddenly_wide or 0 < entry.nbo < entry.nbb:
        return None
    price = entry.nbo if claim.overpaid else entry.nbb
    return price or None


def qualifies(entry: TapeEntry, claim: FiledClaim, theoretical: int, rules: ErrorRules) -> bool:
    amounts = rules.obvious if claim.kind == "obvious" else rules.catastrophic
    if claim.overpaid:
        return entry.price - theoretical >= amounts.at(theoretical)
    return theoretical - entry.price >= amounts.at(theoretical)


def remedy(
    entry: TapeEntry, claim: FiledClaim, theoretical: int, rules: ErrorRules
) -> tuple[int | None, str]:
    """The price that the trade ends with, or None for a bust; and why."""
    basis = f"The theoretical price is {format_price(theoretical)}"
    if not qualifies(entry, claim, theoretical, rules):
        return entry.price, f"{basis}, which is too near for the trade to be erroneous."
    has_customer = entry.buy_limit is not None or entry.sell_limit is not None
    if claim.kind == "obvious" and has_customer and not rules.customers_adjusted:
        return None, f"{basis}, and a customer's trade is not adjusted."
    penalty = _penalty(entry, claim, theoretical, rules)
    if claim.overpaid:
        price = theoretical + penalty
        helps = price < entry.price
    else:
        price = max(theoretical - penalty, CENT)
        helps = price > entry.price
    if not helps:
        return entry.price, f"{basis}, and an adjustment would not help the firm that filed."
    above = entry.buy_limit is not None and price > entry.buy_limit
    below = entry.sell_limit is not None and price < entry.sell_limit
    if above or below:
        return None, f"{basis}, and an adjustment would break a customer's limit."
    return price, f"{basis}."


def _penalty(entry: TapeEntry, claim: FiledClaim, theoretical: int, rules: ErrorRules) -> int:
    if claim.kind == "catastrophic":
        return rules.catastrophic.at(theoretical)
    percents = [percent for size, percent in rules.size_modifiers if entry.trade.qty >= size]
    penalty = rules.obvious_adjustment.at(theoretical) * max(percents, default=100) // 100
    return round_up(penalty, CENT)
