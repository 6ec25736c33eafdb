"""Fixes the FLEX trades that wait for the underlying's close (Rules 4.21(b), 5.6(c))."""

from curbside.matcher.flex.terms import MAX_STRIKE, flex_symbol
from curbside.matcher.market_data import NO_SUCH_UNDERLYING, publish_close
from curbside.matcher.obvious_errors.corrections import correct
from curbside.matcher.obvious_errors.tape_entry import TapeEntry
from curbside.matcher.unit import Unit
from curbside.rulebook.bands import MAX_PRICE
from curbside.rulebook.rounding import divide_to_nearest
from curbside_schemas.inputs import FlexOrder, IndexClose
from curbside_schemas.prices import CENT, DOLLAR, format_price


def index_close(unit: Unit, close: IndexClose) -> str | None:
    """A close that comes before the stock market's is the previous day's, and fixes only those."""
    if not 0 < close.value < MAX_PRICE:
        return "its value is no price"
    if not unit.roots_on(close.underlying):
        return NO_SUCH_UNDERLYING
    publish_close(unit, close)
    for root in unit.roots_on(close.underlying):
        if unit.now >= root.day.pm_expiry:
            root.underlying_close = root.underlying_close or close.value
    for trade_id, terms in list(unit.awaiting_close.items()):
        root = unit.roots[terms.root]
        if root.spec.underlying != close.underlying:
            continue
        entry = unit.writer.tape.find(trade_id)
        if entry and (root.underlying_close or entry.trade.trade_date < root.day.trade_date):
            del unit.awaiting_close[trade_id]
            _fix(unit, entry, terms, close.value)
    return None


def await_close(unit: Unit, terms: FlexOrder) -> None:
    """For the trade just made. An index's RTH outlasts its close, which may be known already."""
    trade_id, close = unit.writer.trade_id, unit.roots[terms.root].underlying_close
    entry = unit.writer.tape.find(trade_id) if close else None
    if entry is None:
        unit.awaiting_close[trade_id] = terms
    else:
        _fix(unit, entry, terms, close)


def _fix(unit: Unit, entry: TapeEntry, terms: FlexOrder, close: int) -> None:
    if entry.busted:
        return
    # A customer's limit was given in the same terms as the price, so it moves with it.
    # On a leg of a strategy the limit is no bound at all, and stays so.
    if entry.buy_limit is not None and entry.buy_limit < MAX_PRICE:
        entry.buy_limit = _at_close(entry.buy_limit, terms, close)
    if entry.sell_limit is not None and entry.sell_limit > 0:
        entry.sell_limit = _at_close(entry.sell_limit, terms, close)
    price = _at_close(entry.price, terms, close)
    text = f"{unit.roots[terms.root].spec.underlying} closed at {format_price(close)}."
    if terms.strike_percent is None:
        correct(unit, entry, price, reason="dac", rule="5.6(c)", text=text)
    else:
        symbol = flex_symbol(terms, min(_percent_of(close, terms.strike_percent), MAX_STRIKE))
        correct(
            unit, entry, price, reason="percent_strike", rule="4.21(b)", text=text, symbol=symbol
        )


def _at_close(price: int, terms: FlexOrder, close: int) -> int:
    in_percent = terms.strike_percent is not None
    fixed = _percent_of(close, price) if in_percent else _dac_price(price, terms, close)
    return min(fixed, MAX_PRICE - CENT)


def _percent_of(close: int, percent: int) -> int:
    return max(divide_to_nearest(close * percent, 100 * DOLLAR * CENT), 1) * CENT


def _dac_price(price: int, terms: FlexOrder, close: int) -> int:
    """The price moves by delta times the underlying's move, but stays a penny at least."""
    move = (terms.dac_delta or 0) * (close - (terms.dac_reference or 0))
    return max(divide_to_nearest(price * DOLLAR + move, DOLLAR * CENT), 1) * CENT
