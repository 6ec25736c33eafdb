"""Lets strategies and FLEX auctions react to a record, once the simple books have."""

from curbside.matcher.book.custom import CustomInstrument
from curbside.matcher.complex import review, working
from curbside.matcher.flex import auction as flex
from curbside.matcher.reevaluation import reevaluate
from curbside.matcher.unit import Unit


def react(unit: Unit) -> None:
    """Legging changes the simple books, which may put other strategies up for review in turn."""
    seen: dict[str, CustomInstrument] = {}
    while unit.to_review or unit.changed_legs:
        _reevaluate_legs(unit)
        to_review = sorted(unit.to_review.values(), key=_oldest_order)
        unit.to_review = {}
        for instrument in to_review:
            seen[instrument.symbol] = instrument
            _review(unit, instrument)
            _reevaluate_legs(unit)
    for instrument in seen.values():
        if instrument.legs:
            review.publish(unit, instrument)
        if not instrument.orders:
            unit.forget(instrument)


def _reevaluate_legs(unit: Unit) -> None:
    while unit.changed_legs:
        oldest = next(iter(unit.changed_legs))
        reevaluate(unit, unit.changed_legs.pop(oldest))


def _oldest_order(instrument: CustomInstrument) -> tuple[int, str]:
    return next(iter(instrument.orders), 0), instrument.symbol


def _review(unit: Unit, instrument: CustomInstrument) -> None:
    if instrument.legs:
        review.review(unit, instrument)
    else:
        for auction in list(instrument.auctions):
            if not flex.can_trade(auction):
                flex.conclude(unit, auction)


def end_auctions(unit: Unit, now: int) -> None:
    for auction in list(unit.auctions.values()):
        if auction.ends <= now and auction.id in unit.auctions:
            if auction.flex is None:
                working.conclude(unit, auction)
            else:
                flex.conclude(unit, auction)
