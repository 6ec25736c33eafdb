"""Finds what a paired order is for, and restates it in that instrument's canonical terms."""

from msgspec import structs

from curbside.matcher.auctions.steps import leg_sizes
from curbside.matcher.book.custom import CustomInstrument, StrategyLeg
from curbside.matcher.book.series import Series
from curbside.matcher.complex.entry import find_legs
from curbside.matcher.complex.strategy import canonical, check_ratio, find_strategy
from curbside.matcher.flex.entry import admit, instrument_for
from curbside.matcher.flex.strategy import scale_of
from curbside.matcher.listing import find_series
from curbside.matcher.unit import Unit
from curbside.rulebook import reasons
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import FlexOrder, Leg, PairedOrder
from curbside_schemas.inputs.auctions import FlexTerms


class PairTerms:
    """`scale` is how many of the instrument were typed. It is negative if that was turned round."""

    def __init__(
        self, request: PairedOrder, instrument: CustomInstrument, scale: int, flex: FlexOrder | None
    ) -> None:
        self.request = request
        self.instrument = instrument
        self.scale = scale
        self.flex = flex
        self.buy = (request.side == "buy") == (scale > 0)
        self.qty = request.qty * abs(scale)
        self.stop = request.price // scale
        self.ratios = leg_sizes(instrument, flex)

    @property
    def smallest_leg(self) -> int:
        """The size to which the rules' limits apply."""
        return self.qty * min(self.ratios)

    @property
    def is_customer_cross(self) -> bool:
        """Rules 5.37(f), 5.38(f): an AIM between Priority Customers needs no auction."""
        request = self.request
        capacities = {request.capacity, *[contra.capacity for contra in request.contras]}
        return request.kind == "aim" and self.flex is None and capacities == {"C"}


def canonical_terms(unit: Unit, request: PairedOrder) -> PairTerms | Reason:
    symbol, legs, flex = request.symbol, request.legs, request.flex
    if symbol is not None and legs is None and flex is None:
        return _for_series(unit, request, symbol)
    if legs is not None and symbol is None and flex is None:
        return _for_strategy(unit, request, legs)
    if flex is not None and symbol is None and legs is None:
        return _for_flex(unit, request, flex)
    return reasons.BAD_PAIR.about(problem="Give exactly one of symbol, legs and flex")


def _for_series(unit: Unit, request: PairedOrder, symbol: str) -> PairTerms | Reason:
    series = find_series(unit, symbol)
    if not isinstance(series, Series):
        return series
    instrument = unit.custom_instruments.get(series.symbol)
    if instrument is None:
        legs = [StrategyLeg(series, 1)]
        instrument = CustomInstrument(series.root, series.symbol, series.expiry, legs)
    return PairTerms(request, instrument, scale=1, flex=None)


def _for_strategy(unit: Unit, request: PairedOrder, typed: list[Leg]) -> PairTerms | Reason:
    found: list[StrategyLeg] = []
    why = find_legs(unit, typed, found)
    if why is not None:
        return why
    legs, scale = canonical(found)
    return check_ratio(legs) or PairTerms(request, find_strategy(unit, legs), scale, flex=None)


def _for_flex(unit: Unit, request: PairedOrder, flex: FlexTerms) -> PairTerms | Reason:
    """The agency order must pass every check of a FLEX order."""
    typed = FlexOrder(
        ts=request.ts,
        firm=request.firm,
        id=request.id,
        side=request.side,
        qty=request.qty,
        price=request.price,
        capacity=request.capacity,
        sessions=request.sessions,
        attributable=request.attributable,
        **structs.asdict(flex),
    )
    admitted = admit(unit, typed)
    if not isinstance(admitted, FlexOrder):
        return admitted
    return PairTerms(request, instrument_for(unit, admitted), scale_of(typed), admitted)
