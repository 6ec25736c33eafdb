"""The terms of a FLEX series (Rule 4.21), and of a DAC order (Rules 5.6(c), 5.70(a))."""

from typing import Final

from msgspec import structs

from curbside.matcher.book.root import Root
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside.rulebook.settings import FlexRules
from curbside_schemas.inputs import FlexOrder
from curbside_schemas.prices import CENT, DOLLAR

MAX_STRIKE: Final = 99_999 * DOLLAR  # OSI has five digits for the dollars
_STYLES: Final = {
    ("american", "am"): 1,
    ("european", "am"): 2,
    ("american", "pm"): 3,
    ("european", "pm"): 4,
    ("european", "asian"): 5,
    ("european", "cliquet"): 6,
}


def flex_symbol(order: FlexOrder, strike: int | None) -> str:
    """As OSI, after a digit for the style. A percentage stands in for a strike not yet known."""
    root = f"{_STYLES[order.style, order.settlement]}{order.root}"
    right = "P" if order.right == "put" else "C"
    head = f"{root:6}{order.expiry:%y%m%d}{right}"
    if strike is not None:
        return f"{head}{strike * 1000 // DOLLAR:08d}"
    whole, hundredths = divmod((order.strike_percent or 0) // CENT, 100)
    return f"{head}{whole:04d}.{hundredths:02d}%"


def check_series(order: FlexOrder, root: Root, rules: FlexRules) -> Reason | None:
    problem = _series_problem(order, root, rules)
    return None if problem is None else reasons.BAD_FLEX_TERMS.about(problem=problem)


def _series_problem(order: FlexOrder, root: Root, rules: FlexRules) -> str | None:
    today, expiry = root.day.trade_date, order.expiry
    if (order.strike is None) == (order.strike_percent is None):
        return "Give a strike or a strike_percent, and not both"
    strike = order.strike or order.strike_percent or 0
    most = 999 * DOLLAR if order.strike is None else MAX_STRIKE
    if not 0 < strike <= most or strike % CENT:
        return f"Give a strike above 0 and up to {most // DOLLAR:,}, with two decimals at most"
    too_far = (expiry.year - rules.longest_years, expiry.month, expiry.day) > today.timetuple()[:3]
    if expiry <= today or too_far or expiry.weekday() > 4:
        return f"Give an expiry on a weekday after today, within {rules.longest_years} years"
    if order.settlement != "pm" and root.spec.kind != "index":
        return "Only an index option can be AM, Asian or Cliquet settled; send settlement=pm"
    if (order.style, order.settlement) not in _STYLES:
        return "An Asian or Cliquet option is exercised only at expiry; send style=european"
    return None


def is_dac(order: FlexOrder) -> bool:
    return any(series.dac_delta is not None for series in order.series())


def with_reference(order: FlexOrder, root: Root) -> FlexOrder:
    """A DAC order that names no reference price takes the underlying's latest."""
    if order.dac_reference is None and is_dac(order):
        return structs.replace(order, dac_reference=root.underlying_price or None)
    return order


def check_reference(order: FlexOrder) -> Reason | None:
    if is_dac(order) and (order.dac_reference or 0) <= 0:
        problem = "The underlying has no price yet; give a dac_reference above 0"
        return reasons.BAD_DAC.about(problem=problem)
    return None


def check_deltas(order: FlexOrder) -> Reason | None:
    if is_dac(order) and any(series.dac_delta is None for series in order.series()):
        return reasons.BAD_DAC.about(problem="Give every leg a dac_delta, or none")
    return None


def check_dac(order: FlexOrder, root: Root) -> Reason | None:
    problem = _dac_problem(order, root)
    return None if problem is None else reasons.BAD_DAC.about(problem=problem)


def _dac_problem(order: FlexOrder, root: Root) -> str | None:
    if order.dac_delta is None:
        return None if order.dac_reference is None else "Give a dac_delta with the dac_reference"
    if root.spec.kind == "equity":
        return "DAC is for options on indexes and ETPs; drop dac_delta"
    if order.strike_percent is not None or order.settlement in ("asian", "cliquet"):
        return "DAC cannot go with a percentage strike, or Asian or Cliquet settlement; drop one"
    size = order.dac_delta if order.right == "call" else -order.dac_delta  # a put's is negative
    if not 0 < size <= DOLLAR:
        return "Give a dac_delta up to 1 for a call, or down to -1 for a put, and not 0"
    return None
