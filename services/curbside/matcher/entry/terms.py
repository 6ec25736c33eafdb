"""Reads an order's instructions, and checks that they make sense together (Rule 5.6)."""

from typing import Final

from msgspec.structs import astuple

from curbside.matcher.book.interest import PLAIN
from curbside.matcher.book.series import Series
from curbside.matcher.entry.checks import check_price, check_size, ticks_for
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY, Feature
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import NewOrder
from curbside_schemas.values import TimeInForce

_FIRST_INSTRUCTION: Final = NewOrder.__struct_fields__.index("expire_at")
_NO_INSTRUCTIONS: Final = astuple(PLAIN)[_FIRST_INSTRUCTION:-1]  # the last field is `number`

_CONFLICTS: Final[dict[Feature, tuple[Feature, ...]]] = {
    "post_only": ("market", "stop", "aon", "fok", "ioc"),
    "reserve": ("market", "stop", "aon"),
    "stop": ("ioc", "fok", "opg", "close"),
    "stop_limit": ("ioc", "fok", "opg", "close"),
    "iso": ("market", "stop"),
}


def terms_of(request: NewOrder) -> NewOrder:
    plain = astuple(request)[_FIRST_INSTRUCTION:-1] == _NO_INSTRUCTIONS
    return PLAIN if plain else request


def features_of(request: NewOrder) -> list[Feature]:
    market = request.price is None
    marked: dict[Feature, object] = {
        "stop" if market else "stop_limit": request.stop_price is not None,
        "market" if market else "limit": True,
        request.tif: True,
        "aon": request.aon,
        "attributable": request.attributable,
        "cancel_back": request.cancel_back,
        "direct_to_par": request.direct_to_par,
        "electronic_only": request.electronic_only,
        "iso": request.iso,
        "min_qty": request.min_qty and request.tif == "ioc",
        "mtp": request.mtp,
        "not_held": request.not_held,
        "post_only": request.post_only,
        "reserve": request.max_floor,
    }
    return [feature for feature, is_marked in marked.items() if is_marked]


def check_terms(request: NewOrder, series: Series, now: int) -> Reason | None:
    features = features_of(request)
    for feature in features:
        for other in _CONFLICTS.get(feature, ()):
            if other in features:
                first, second = AVAILABILITY[feature].name, AVAILABILITY[other].name
                return reasons.CONFLICT.about(first=first, second=second)
    if request.aon and _aon_is_restricted(series):
        return reasons.DISABLED.about(feature="AON", session="this series")
    return (
        check_expiry(request.tif, request.expire_at, now)
        or check_reserve(request.max_floor, request.replenish_range)
        or (check_size(request.min_qty, "min_qty") if "min_qty" in features else None)
        or check_price(ticks_for(series.root, request.sessions), request.stop_price, "stop_price")
    )


def check_expiry(tif: TimeInForce, expire_at: int | None, now: int) -> Reason | None:
    valid = expire_at is not None and expire_at > now if tif == "gtd" else expire_at is None
    return None if valid else reasons.BAD_EXPIRE_AT


def check_reserve(max_floor: int, replenish_range: int) -> Reason | None:
    unset = max_floor == 0 and replenish_range == 0
    return None if unset or 0 <= replenish_range < max_floor else reasons.BAD_RESERVE


def _aon_is_restricted(series: Series) -> bool:
    restricted = [symbol.replace(" ", "") for symbol in series.root.spec.rth.aon_restricted]
    return series.symbol.replace(" ", "") in restricted
