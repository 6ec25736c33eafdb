"""Shares contracts among the orders at one price. `sizes` maps each to its size, oldest first."""

from collections import Counter
from fractions import Fraction
from math import floor


def base(algorithm, sizes, qty):
    qty = min(qty, sum(sizes.values()))
    return (pro_rata if algorithm == "pro_rata" and qty else price_time)(sizes, qty)


def price_time(sizes, qty):
    given = Counter()
    for order, size in sizes.items():
        given[order] = min(size, qty - given.total())
    return given


def pro_rata(sizes, qty):
    exact = {order: Fraction(qty * size, sum(sizes.values())) for order, size in sizes.items()}
    largest_first = sorted(sizes, key=lambda order: -sizes[order])
    given = Counter()
    for order in largest_first:
        given[order] = min(rounded(exact[order]), qty - given.total())
    for order in largest_first:
        if given.total() < qty and given[order] < exact[order]:
            given[order] += 1
    return given


def rounded(share):
    return floor(share + Fraction(1, 2))


def favoured(settings, session, taker, orders):
    """The quotes that each overlay would put ahead of the other non-customers."""
    quotes = [order for order in orders if order.id is None]
    leads = [quote for quote in quotes if quote.firm in settings.lmm]
    preferred = [quote for quote in quotes if quote.firm == taker.preferred]
    quotes_for = {
        "small_order": leads if taker.small else [],
        "entitlement": (preferred or leads) if session == "rth" else [],
    }
    return {name: quotes_for[name] for name in settings.overlays if quotes_for.get(name)}


def with_overlays(algorithm, overlays, taker, sizes):
    given = Counter()

    def unfilled(orders):
        return {order: sizes[order] - given[order] for order in orders}

    def share(orders, most=taker.leaves):
        given.update(base(algorithm, unfilled(orders), min(most, taker.leaves - given.total())))

    for name, quotes in overlays.items():
        if name == "small_order":
            share(quotes)
        else:
            qty = taker.leaves - given.total()
            share(quotes, entitlement(algorithm, quotes, taker, unfilled(sizes), qty))
    # An entitlement stands in for the base share, so its holder gets more only if no one else can.
    entitled = overlays.get("entitlement", [])
    share([order for order in sizes if order not in entitled])
    share(entitled)
    return given


def entitlement(algorithm, quotes, taker, sizes, qty):
    base_share = sum(base(algorithm, sizes, qty)[quote] for quote in quotes)
    others = len({order.firm for order in sizes} - {quote.firm for quote in quotes})
    many = 40 if quotes[0].firm == taker.preferred else 30
    percent = {0: 0, 1: 50, 2: 40}.get(others, many)
    return max(base_share, rounded(Fraction(qty * percent, 100)))
