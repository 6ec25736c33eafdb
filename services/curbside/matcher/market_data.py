"""What the unit hears from other markets: away quotes and trades, and the underlying."""

from curbside.matcher.book.series import Series
from curbside.matcher.instructions import stops
from curbside.matcher.listing import find_series
from curbside.matcher.sessions import observe_underlying
from curbside.matcher.settle import settle
from curbside.matcher.trading.contingent import give_way
from curbside.matcher.unit import Unit
from curbside.rulebook.bands import MAX_PRICE
from curbside_schemas import events, inputs


def away_quote(unit: Unit, quote: inputs.AwayQuote) -> None:
    """Other exchanges list series that we do not, and their quotes are no error."""
    series = find_series(unit, quote.symbol)
    if isinstance(series, Series):
        series.bids.away = _firm_price(quote.bid, quote.bid_qty)
        series.asks.away = _firm_price(quote.ask, quote.ask_qty)
        give_way(unit, series)
        settle(unit, series)


def _firm_price(price: int | None, qty: int) -> int:
    return price if price is not None and 0 < price < MAX_PRICE and qty > 0 else 0


def away_trade(unit: Unit, sale: inputs.AwayTrade) -> None:
    series = find_series(unit, sale.symbol)
    if not isinstance(series, Series) or sale.price <= 0:
        return
    if sale.complex:
        stops.note_complex_sale(series, sale.price)
    else:
        stops.note_sale(series, sale.price)
    settle(unit, series)


def index_value(unit: Unit, index: inputs.IndexValue) -> None:
    """Rules 5.1(c)(3) and (d)(3): a value is published only in its index's hours."""
    roots = unit.roots_on(index.underlying)
    if any(window.holds(unit.now) for root in roots for window in root.hours.index_values):
        unit.report.emit(events.IndexPublished, index.underlying, index.value)
    for root in roots:
        observe_underlying(unit, root, index.value)


def underlying_trade(unit: Unit, sale: inputs.UnderlyingTrade) -> None:
    for root in unit.roots_on(sale.underlying):
        observe_underlying(unit, root, sale.price)


def underlying_limit_state(unit: Unit, state: inputs.UnderlyingLimitState) -> None:
    unit.limit_states = [name for name in unit.limit_states if name != state.underlying]
    for root in unit.roots_on(state.underlying):
        if not state.active:
            for series in root.series.values():  # stops may be elected again
                settle(unit, series)
        elif root.spec.kind != "index":
            unit.limit_states.append(state.underlying)
