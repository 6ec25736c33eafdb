"""Fixes the FLEX trades that wait for the underlying's close (Rules 4.21(b), 5.6(c))."""

from curbside.matcher.allocation.base import nearest
from curbside.matcher.errors.corrections import correct
from curbside.matcher.flex.terms import flex_symbol
from curbside.matcher.unit import Unit
from curbside_schemas.inputs import FlexOrder, IndexClose
from curbside_schemas.prices import CENT, DOLLAR, format_price


def index_close(unit: Unit, close: IndexClose) -> None:
    """A close that comes before the stock market's is the previous day's, and fixes only those."""
    for trade_id, terms in list(unit.awaiting_close.items()):
        root, entry = unit.roots[terms.root], unit.report.tape.find(trade_id)
        if entry is None or entry.busted:
            del unit.awaiting_close[trade_id]
            continue
        closed = entry.trade.trade_date < root.day.trade_date or unit.now >= root.day.pm_expiry
        if root.spec.underlying != close.underlying or close.value <= 0 or not closed:
            continue
        del unit.awaiting_close[trade_id]
        text = f"{close.underlying} closed at {format_price(close.value)}."
        if terms.strike_percent is not None:
            symbol = flex_symbol(terms, _percent_of(close.value, terms.strike_percent))
            price = _percent_of(close.value, entry.price)
            correct(unit, entry, price, "percent_strike", "4.21(b)", text, None, symbol)
        else:
            correct(unit, entry, _dac_price(entry.price, terms, close.value), "dac", "5.6(c)", text)


def _percent_of(close: int, percent: int) -> int:
    return max(nearest(close * percent, 100 * DOLLAR * CENT), 1) * CENT


def _dac_price(price: int, terms: FlexOrder, close: int) -> int:
    """The price moves by delta times the underlying's move, but stays a penny at least."""
    move = (terms.dac_delta or 0) * (close - (terms.dac_reference or 0))
    return max(nearest(price * DOLLAR + move, DOLLAR * CENT), 1) * CENT
