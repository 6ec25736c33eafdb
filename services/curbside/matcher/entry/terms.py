"""Reads an order's instructions, and checks that they make sense together (Rule 5.6).

Whatever its kind, an order keeps its instructions as `terms`, in the form of a `NewOrder`.
`rulebook/availability.py` declares them.
"""

from typing import Final

from msgspec.structs import astuple, replace

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.series import Series
from curbside.matcher.book.switches import restricts_aon
from curbside.matcher.entry.checks import check_price, check_size, ticks_for
from curbside.matcher.instructions.reserve import check_reserve
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY, UNRESTRICTED_FIELDS, Feature
from curbside.rulebook.order_kinds import QUOTE, SIMPLE, OrderKind
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import BulkQuote, FlexOrder, NewOrder, Quote
from curbside_schemas.values import Record, TimeInForce


def _span_of(names: list[str]) -> slice:
    """The run of a `NewOrder`'s fields that takes in all of these."""
    positions = [NewOrder.__struct_fields__.index(name) for name in names]
    return slice(min(positions), max(positions) + 1)


# Every order is tested for instructions, and one slice is quicker than reading each by name.
_INSTRUCTIONS: Final = _span_of([*SIMPLE.fields, *UNRESTRICTED_FIELDS])
_NO_INSTRUCTIONS: Final = astuple(PLAIN)[_INSTRUCTIONS]


def terms_of(request: NewOrder) -> NewOrder:
    if astuple(request)[_INSTRUCTIONS] == _NO_INSTRUCTIONS:
        return PLAIN
    return request


def terms_of_quote(request: Quote | BulkQuote) -> NewOrder:
    # The fields are spelt out for speed. A test holds them to those that quotes take.
    if request.mtp or request.post_only or request.cancel_back:
        return copy_terms(QUOTE, request)
    return PLAIN


def flex_terms(request: FlexOrder) -> NewOrder:
    """The others that a FLEX order may have are terms of its series, and stay in its message."""
    return replace(PLAIN, attributable=True) if request.attributable else PLAIN


def copy_terms(kind: OrderKind, request: Record) -> NewOrder:
    """The terms of a message that is not a `NewOrder`: the instructions that its kind takes."""
    return replace(PLAIN, **{name: getattr(request, name) for name in kind.fields})


def order_type(price: int | None) -> Feature:
    return "market" if price is None else "limit"


def features_of(request: NewOrder) -> list[Feature]:
    return SIMPLE.features_of(request, [order_type(request.price), request.tif])


def check_terms(
    request: NewOrder, features: list[Feature], series: Series, now: int
) -> Reason | None:
    """After the conflicts come the instructions' own checks of their values."""
    return (
        _check_conflicts(features)
        or check_aon(request.aon, series)
        or check_expiry(request.tif, request.expire_at, now)
        or check_reserve(request.max_floor, request.replenish_range)
        or _check_min_qty(request, features)
        or check_price(ticks_for(series.root, request.sessions), request.stop_price, "stop_price")
    )


def _check_conflicts(features: list[Feature]) -> Reason | None:
    for feature in features:
        for other in AVAILABILITY[feature].conflicts:
            if other in features:
                return conflict(feature, other)
    return None


def conflict(first: Feature, second: Feature) -> Reason:
    return reasons.CONFLICT.about(first=AVAILABILITY[first].name, second=AVAILABILITY[second].name)


def check_expiry(tif: TimeInForce, expire_at: int | None, now: int) -> Reason | None:
    if tif == "gtd" and (expire_at is None or expire_at <= now):
        return reasons.BAD_EXPIRE_AT
    if tif != "gtd" and expire_at is not None:
        return reasons.BAD_EXPIRE_AT
    return None


def check_aon(aon: bool, series: Series) -> Reason | None:
    if aon and restricts_aon(series.root.spec, series.symbol):
        return reasons.DISABLED.about(feature="AON", session="this series")
    return None


def _check_min_qty(request: NewOrder, features: list[Feature]) -> Reason | None:
    if "min_qty" in features:
        return check_size(request.min_qty, "min_qty")
    return None
