"""Lets strategies and FLEX auctions react to a record, once the simple books have."""

from curbside.matcher.book.package import Package
from curbside.matcher.complex import review, working
from curbside.matcher.flex import auction as flex
from curbside.matcher.settle import settle
from curbside.matcher.unit import Unit


def react(unit: Unit) -> None:
    """Legging changes the simple books, which may stir other strategies in turn."""
    seen: dict[str, Package] = {}
    while unit.stirred or unit.unsettled:
        _settle_legs(unit)
        stirred = sorted(unit.stirred.values(), key=_oldest_order)
        unit.stirred = {}
        for package in stirred:
            seen[package.symbol] = package
            _review(unit, package)
            _settle_legs(unit)
    for package in seen.values():
        if package.legs:
            review.publish(unit, package)
        if not package.orders:
            unit.forget(package)


def _settle_legs(unit: Unit) -> None:
    while unit.unsettled:
        settle(unit, unit.unsettled.pop(next(iter(unit.unsettled))))


def _oldest_order(package: Package) -> tuple[int, str]:
    return next(iter(package.orders), 0), package.symbol


def _review(unit: Unit, package: Package) -> None:
    if package.legs:
        review.review(unit, package)
    else:
        for auction in list(package.auctions):
            if not flex.can_trade(auction):
                flex.conclude(unit, auction)


def end_auctions(unit: Unit, now: int) -> None:
    for auction in list(unit.auctions.values()):
        if auction.ends <= now and auction.id in unit.auctions:
            if auction.flex is None:
                working.conclude(unit, auction)
            else:
                flex.conclude(unit, auction)
