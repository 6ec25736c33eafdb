"""Lets strategies and auctions react to a record, once the simple books have."""

from curbside.matcher.auctions.kinds import end_abandoned, end_early
from curbside.matcher.book.custom import CustomInstrument
from curbside.matcher.complex import review
from curbside.matcher.flex import waiting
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
        _publish(unit, instrument)


def tidy(unit: Unit) -> None:
    """After part of a recorded quote. Strategies wait for the last part before they trade."""
    _reevaluate_legs(unit)
    for instrument in list(unit.to_review.values()):
        end_abandoned(unit, instrument)
        if not instrument.orders:
            del unit.to_review[instrument.symbol]
            _publish(unit, instrument)


def _publish(unit: Unit, instrument: CustomInstrument) -> None:
    if _is_strategy(instrument):
        review.publish(unit, instrument)
    if not instrument.orders:
        unit.forget(instrument)


def _reevaluate_legs(unit: Unit) -> None:
    while unit.changed_legs:
        oldest = next(iter(unit.changed_legs))
        series = unit.changed_legs.pop(oldest)
        if series.symbol in unit.series:  # it may have expired since
            reevaluate(unit, series)


def _oldest_order(instrument: CustomInstrument) -> tuple[int, str]:
    return next(iter(instrument.orders), 0), instrument.symbol


def _review(unit: Unit, instrument: CustomInstrument) -> None:
    end_early(unit, instrument)
    if _is_strategy(instrument):
        review.review(unit, instrument)
    elif not instrument.legs:
        waiting.release(unit, instrument)


def _is_strategy(instrument: CustomInstrument) -> bool:
    """A FLEX instrument has no legs, and one that holds a simple paired auction has one."""
    return len(instrument.legs) > 1
