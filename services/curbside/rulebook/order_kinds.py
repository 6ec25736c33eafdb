"""Reads from an order's message which rows of `availability.py` apply to it."""

from typing import Final, get_args

from msgspec import structs

from curbside.rulebook.availability import AVAILABILITY, INSTRUCTIONS, Feature, Kind
from curbside_schemas.inputs import ComplexOrder, FlexOrder, NewOrder, Quote
from curbside_schemas.values import Record, TimeInForce


class OrderKind:
    """What the availability table says of one kind of order.

    Features are checked in the table's order, but for those in `checked_first`. Old logs hold the
    rejections that this order gave, so it does not change, and a new feature is not added to it.
    `withheld` names features that the table gives this kind, but that are refused all the same.
    """

    def __init__(
        self,
        kind: Kind,
        message: type[Record],
        checked_first: tuple[Feature, ...] = (),
        withheld: tuple[Feature, ...] = (),
    ) -> None:
        self.kind = kind
        self.message = message
        self.taken = [feature for feature, row in AVAILABILITY.items() if kind in row.taken_by]
        self.refused = [feature for feature, row in AVAILABILITY.items() if kind in row.refused_by]
        for feature in withheld:
            self.taken.remove(feature)
            self.refused.append(feature)
        self._defaults = {field.name: field.default for field in structs.fields(message)}
        declared = {name for feature in self.taken for name in AVAILABILITY[feature].fields}
        # The fields of the message that the matcher acts on.
        self.fields = [name for name in self._defaults if name in declared]
        self._checks = list(dict.fromkeys([*checked_first, *AVAILABILITY]))
        self._marks = [
            (feature, name, self._defaults[name])
            for feature in INSTRUCTIONS
            for name in self._fields_that_mark(feature)
            if name in self._defaults
        ]

    def _fields_that_mark(self, feature: Feature) -> tuple[str, ...]:
        if feature in self.taken:
            return AVAILABILITY[feature].fields[:1]
        if feature in self.refused:
            return AVAILABILITY[feature].fields
        return ()

    def instructions_of(self, order: Record) -> list[Feature]:
        """Those that the order has, whether its kind takes or refuses them."""
        found = []
        for feature, name, default in self._marks:
            if getattr(order, name) != default and feature not in found:
                only_if = AVAILABILITY[feature].only_if
                if only_if is None or feature in self.refused or only_if(order):
                    found.append(feature)
        return found

    def features_of(self, order: Record, basics: list[Feature]) -> list[Feature]:
        """`basics`, such as its time in force, and its instructions, in the order of checking."""
        return sorted(basics + self.instructions_of(order), key=self._checks.index)


SIMPLE: Final = OrderKind("simple", NewOrder, checked_first=("stop", "stop_limit"))
_COMPLEX_FIRST: Final = (
    *("complex", "market", "limit", *get_args(TimeInForce)),
    *("stop", "reserve", "min_qty", "aon", "iso", "mtp", "post_only"),
)
COMPLEX: Final = OrderKind("complex", ComplexOrder, _COMPLEX_FIRST)
# Complex orders in a log that lacks the correction `complex_reserve_aon`.
UNCORRECTED_COMPLEX: Final = OrderKind(
    "complex", ComplexOrder, _COMPLEX_FIRST, withheld=("reserve", "aon")
)
QUOTE: Final = OrderKind("quote", Quote, checked_first=("quote", "mtp", "post_only"))
FLEX: Final = OrderKind("flex", FlexOrder)
KINDS: Final = (SIMPLE, COMPLEX, QUOTE, FLEX)
