"""The debit and credit check (Rule 5.34(b)): a net price may not have the wrong sign.

A strategy is plainly a debit if, whatever the underlying does, what is bought is worth at least
what is sold. There are two ways to see that. Legs of one expiry may never pay less than nothing,
as in a vertical, a butterfly, a condor or a box. Or each option sold may be paired with one bought
that has as good a strike and lasts as long, as in a calendar or a diagonal. A strategy is plainly
a credit if its reverse is a debit. Any other, such as a ratio spread, may have either sign.
"""

from typing import NamedTuple

from curbside.matcher.book.custom import CustomInstrument, CustomOrder
from curbside.matcher.entry.checks import first_session
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside.rulebook.settings import SessionRules
from curbside_schemas.prices import format_price
from curbside_schemas.values import Designation


class _Position(NamedTuple):
    expiry: tuple[int, bool]  # the day, and whether it settles at the close
    put: bool
    strike: int
    ratio: int


def check_debit_credit(
    strategy: CustomInstrument, sessions: Designation, net: int
) -> Reason | None:
    """`net` is a price of the canonical strategy, to buy or to sell."""
    rules = strategy.root.spec.during(first_session(strategy.root, sessions))
    if not rules.debit_credit_check:
        return None
    buffer = _buffer(rules, abs(net))
    if abs(net) <= buffer or not _is_plainly(strategy, debit=net < 0):
        return None
    return _wrong_sign(net, buffer)


def hold_back(order: CustomOrder, limit: int) -> int:
    """A market order may not pay for what is plainly a credit. Returns the limit that it has."""
    bound = _bound(order)
    return bound if bound is not None and order.beyond(limit, bound) else limit


def check_execution(order: CustomOrder, net: int) -> Reason | None:
    """Whether `hold_back` keeps a market order from this price."""
    bound = _bound(order)
    if bound is None or not order.beyond(net, bound):
        return None
    return _wrong_sign(net, abs(bound))


def _bound(order: CustomOrder) -> int | None:
    rules = order.root.rules
    if not rules.debit_credit_check or not _is_plainly(order.instrument, debit=not order.buy):
        return None
    return _buffer(rules, 0) if order.buy else -_buffer(rules, 0)


def _buffer(rules: SessionRules, size: int) -> int:
    return 0 if rules.debit_credit_buffer is None else rules.debit_credit_buffer.at(size)


def _wrong_sign(net: int, buffer: int) -> Reason:
    if net < 0:
        return reasons.DEBIT_CREDIT.about(kind="debit", beyond="below", bound=format_price(-buffer))
    return reasons.DEBIT_CREDIT.about(kind="credit", beyond="above", bound=format_price(buffer))


def _is_plainly(strategy: CustomInstrument, debit: bool) -> bool:
    specs = [leg.series.root.spec for leg in strategy.legs]
    if len({(spec.multiplier, spec.adjusted) for spec in specs}) > 1:
        return False  # the contracts are not of one size
    positions = []
    for leg, spec in zip(strategy.legs, specs, strict=True):
        osi = leg.series.osi
        expiry = osi.expiry.toordinal(), spec.settlement == "pm"
        positions.append(_Position(expiry, osi.put, osi.strike, leg.ratio if debit else -leg.ratio))
    return _is_debit(positions)


def _is_debit(positions: list[_Position]) -> bool:
    at_risk = [
        position
        for position in positions
        if not _never_loses([each for each in positions if each.expiry == position.expiry])
    ]
    return _all_covered(at_risk) or _all_covered(positions)


def _never_loses(positions: list[_Position]) -> bool:
    """The payoff of one expiry is straight between strikes, so only its corners need testing."""
    if sum([each.ratio for each in positions if not each.put]) < 0:
        return False  # it loses without limit as the underlying rises
    corners = [0, *[each.strike for each in positions]]
    return all(_payoff(positions, underlying) >= 0 for underlying in corners)


def _payoff(positions: list[_Position], underlying: int) -> int:
    total = 0
    for each in positions:
        in_the_money = each.strike - underlying if each.put else underlying - each.strike
        total += each.ratio * max(in_the_money, 0)
    return total


def _all_covered(positions: list[_Position]) -> bool:
    """The latest option sold is covered first, and by the least valuable one that will do."""
    bought = sorted([each for each in positions if each.ratio > 0], key=_worth)
    spare = [each.ratio for each in bought]
    for sold in sorted([each for each in positions if each.ratio < 0], reverse=True):
        uncovered = -sold.ratio
        for index, cover in enumerate(bought):
            alike = cover.put == sold.put and cover.expiry >= sold.expiry
            if alike and _worth(cover) >= _worth(sold):
                used = min(spare[index], uncovered)
                spare[index] -= used
                uncovered -= used
        if uncovered:
            return False
    return True


def _worth(position: _Position) -> int:
    """Ranks options of one right by strike: a lower call is worth more, and so is a higher put."""
    return position.strike if position.put else -position.strike
