"""Stop and stop-limit orders (Rule 5.6(c)). They wait in the book in RTH alone."""

from curbside.matcher.book.order import Order, oldest_first
from curbside.matcher.book.series import Series
from curbside.matcher.unit import Unit


def note_sale(series: Series, price: int) -> None:
    if series.stops:
        series.highest_sale = max(series.highest_sale, price)
        series.lowest_sale = min(series.lowest_sale or price, price)


def note_complex_sale(series: Series, price: int) -> None:
    """The leg of a complex trade counts only if it is within the NBBO."""
    if price >= series.nbb and not 0 < series.nbo < price:
        note_sale(series, price)


def elected(unit: Unit, series: Series) -> list[Order]:
    """The stops that a last sale since the previous look, or the NBBO, has reached."""
    high = max(series.highest_sale, series.bids.national_best)
    low = series.asks.best_of(series.lowest_sale, series.asks.national_best)
    series.highest_sale = series.lowest_sale = 0
    # A stop would become a market order, and there are none in a limit state (Rule 5.6(b)).
    no_markets = series.root.spec.underlying in unit.limit_states
    return oldest_first(
        [
            order
            for order in series.stops.values()
            if _is_reached(order, high, low) and not (no_markets and order.market)
        ]
    )


def _is_reached(order: Order, high: int, low: int) -> bool:
    if order.buy:
        return high >= order.stop
    return 0 < low <= order.stop
