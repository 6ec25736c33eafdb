"""What a firm may ask to have refused: orders that are too large, or repeat (Rule 5.34(c))."""

from curbside.matcher.book.firm import Firm
from curbside.matcher.book.root import Root
from curbside.matcher.risk.trips import shut_out
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.prices import format_price


def check_order_limits(
    unit: Unit, firm: Firm, root: Root, symbol: str, qty: int, price: int | None, ratio: int = 1
) -> Reason | None:
    """The largest size and value. A market order has no `price`.

    For a complex order, `qty` counts strategies, `price` is net and `ratio` is its largest leg's.
    """
    rules = firm.rules
    if rules is None:
        return None
    if rules.max_order_qty is not None and qty * ratio > rules.max_order_qty:
        return reasons.OVER_MAX_SIZE.about(qty=f"{qty * ratio:,}", most=f"{rules.max_order_qty:,}")
    if rules.max_order_value is None:
        return None
    if price is None:
        price = _market_price(unit, symbol)
    multiplier = root.spec.multiplier if rules.order_value_multiplier else 1
    value, most = abs(price) * qty * multiplier, int(rules.max_order_value)
    if value <= most:
        return None
    return reasons.OVER_MAX_VALUE.about(value=format_price(value), most=format_price(most))


def _market_price(unit: Unit, symbol: str) -> int:
    """The national best offer, or the bid if there is none. With neither there is no value."""
    series = unit.series.get(symbol)
    if series is None:
        return 0
    return series.asks.national_best or series.bids.national_best


def check_duplicate(
    unit: Unit, firm: Firm, root: Root, symbol: str, qty: int, price: int | None
) -> Reason | None:
    """Make this the last check of a new order, since it counts the order. Side plays no part."""
    rules = firm.rules
    if rules is None or rules.duplicate_orders is None:
        return None
    this_order = f"{symbol} {qty} {price}"
    if this_order != firm.last_order:
        firm.last_order, firm.repeats = this_order, 0
    firm.repeats += 1
    if firm.repeats < rules.duplicate_orders:
        return None
    if rules.duplicate_action == "reject":
        return reasons.DUPLICATE_ORDER.about(count=firm.repeats)
    why = reasons.DUPLICATE_ORDER.saying(
        f"The firm sent {firm.repeats} like orders in a row in {root.name}; ask the desk to reset."
    )
    shut_out(unit, firm, None, why, by_desk=True)
    return why
