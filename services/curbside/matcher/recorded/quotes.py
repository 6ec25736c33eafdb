"""A recorded quote. It is a fact, so no tick, protection or permission applies to it."""

from curbside.matcher.book.series import Series
from curbside.matcher.listing import find_series
from curbside.matcher.market_data import firm_price, why_not_found
from curbside.matcher.recorded import sides
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.unit import Unit
from curbside_schemas.inputs import MarketQuote


def market_quote(unit: Unit, quote: MarketQuote) -> str | None:
    series = find_series(unit, quote.symbol)
    if not isinstance(series, Series):
        return why_not_found(series)
    if series.root.state == "closed":
        return "its root is closed"
    # Both sides move before either trades, so that neither meets a price that has gone.
    sides.restate(unit, series, series.bids, firm_price(quote.bid, quote.bid_qty), quote.bid_qty)
    sides.restate(unit, series, series.asks, firm_price(quote.ask, quote.ask_qty), quote.ask_qty)
    if series.open:
        sides.enter(unit, series, series.bids)
        sides.enter(unit, series, series.asks)
    unit.recorded_in = series
    reevaluate(unit, series)
    return None
