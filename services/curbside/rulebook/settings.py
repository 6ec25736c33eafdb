"""Every setting of the rulebook, as it stands on one trade date."""

from datetime import date
from typing import Annotated, Literal
from zlib import crc32

from msgspec import Meta, Struct

from curbside.rulebook.availability import Feature
from curbside.rulebook.bands import Bands, Ticks
from curbside.rulebook.corrections import Correction
from curbside.rulebook.durations import Duration, Wait, WallTime
from curbside.rulebook.firm_settings import FirmRules
from curbside_schemas.osi import parse_symbol
from curbside_schemas.times import SECOND
from curbside_schemas.values import Session

Allocation = Literal["price_time", "pro_rata"]
Overlay = Literal["customer", "entitlement", "small_order"]
PairedAuction = Literal["aim", "complex_aim", "flex_aim", "sam", "complex_sam", "flex_sam"]
Percent = Annotated[int, Meta(gt=0, lt=100)]
Size = Annotated[int, Meta(ge=0)]

_PAIRED_DURATION = Duration(SECOND // 10)


class Hours(Struct, frozen=True):
    """Rules 5.1 and 5.7. A GTH time later than `gth_closes` is on the evening before."""

    gth_entry: WallTime
    gth_opens: WallTime
    gth_opens_after_holiday: WallTime
    gth_closes: WallTime
    holiday_gth: bool
    holiday_gth_closes: WallTime
    holiday_cancels_until: WallTime
    gth_index_values_from: WallTime
    rth_entry: WallTime
    rth_opens: WallTime
    rth_closes: WallTime
    rth_closes_late: WallTime
    early_closes: WallTime
    early_closes_late: WallTime
    curb: bool
    curb_closes: WallTime
    cancels_until: WallTime

    def __post_init__(self) -> None:
        for closes in (("rth_closes", "rth_closes_late"), ("early_closes", "early_closes_late")):
            _check_order(self, "rth_entry", "rth_opens", *closes, "curb_closes")
        _check_order(self, "gth_closes", "rth_opens")
        _check_order(self, "holiday_gth_closes", "curb_closes")
        for name in ("gth_entry", "gth_opens", "gth_opens_after_holiday"):
            if self.gth_closes <= getattr(self, name) < max(self.curb_closes, self.cancels_until):
                raise ValueError(
                    f"{name} is within the day before; set it before gth_closes, "
                    "or after curb_closes and cancels_until"
                )

    @property
    def gth_entry_is_late(self) -> bool:
        entry, opens = self.gth_entry, self.gth_opens
        return (entry < self.gth_closes, entry) > (opens < self.gth_closes, opens)


def _check_order(hours: Hours, *names: str) -> None:
    for earlier, later in zip(names, names[1:], strict=False):  # noqa: RUF007
        if getattr(hours, earlier) > getattr(hours, later):
            raise ValueError(f"{earlier} cannot be after {later}")


class HaltRules(Struct, frozen=True):
    """Rules 5.20(f) and 5.22."""

    circuit_breaker: Duration
    limit_state: Duration
    off_limit: Duration
    decline_index: str
    decline_percents: tuple[Percent, Percent, Percent]
    decline_halt: Duration
    decline_cutoff: WallTime
    decline_cutoff_early: WallTime
    cme: bool = True  # whether the related future can halt GTH

    def __post_init__(self) -> None:
        first, second, third = self.decline_percents
        if not first < second < third:
            raise ValueError("decline_percents must rise, as in [7, 13, 20]")


class ErrorRules(Struct, frozen=True):
    """Rule 6.5. The amounts go by theoretical price, and `wide_quote` by the bid."""

    obvious: Bands
    obvious_adjustment: Bands
    size_modifiers: tuple[tuple[int, Annotated[int, Meta(ge=0)]], ...]
    catastrophic: Bands
    wide_quote: Bands
    narrow_within: Duration
    customers_adjusted: bool
    obvious_deadline: Duration
    customer_deadline: Duration
    routed_extension: Duration
    catastrophic_deadline: WallTime
    gth_deadline: Duration
    expiry_deadline: Duration


class FlexRules(Struct, frozen=True):
    """Rule 5.72(c)."""

    shortest_auction: Duration
    longest_auction: Duration
    longest_years: Annotated[int, Meta(ge=1, le=50)]


class Obligations(Struct, frozen=True):
    """Rule 5.52(d), or EDGX Rule 22.6(d)."""

    rule: str
    series_percent: Annotated[int, Meta(gt=0, le=100)]
    time_percent: Annotated[int, Meta(gt=0, le=100)]
    longest_days: Annotated[int, Meta(ge=0)]
    only_where_quoting: bool


class Permissions(Struct, frozen=True):
    gth_authorisation: bool


class SessionRules(Struct, frozen=True, kw_only=True):
    """What the exchange may determine root by root and session by session (Rule 1.5)."""

    ticks: Ticks
    complex_tick: Ticks
    allocation: Allocation
    opening_allocation: Allocation | None = None
    overlays: tuple[Overlay, ...]
    dpm: str | None = None
    lmm: tuple[str, ...]
    small_order_size: Annotated[int, Meta(ge=1)]
    disabled: frozenset[Feature]
    aon_restricted: tuple[str, ...]
    max_composite_width: Bands
    opening_collar: Bands
    rotation_delay: Duration
    index_wait: Wait
    update_interval: Duration
    unchanged_update_interval: Duration
    protections: bool
    fat_finger: Bands
    fat_finger_outside_rth: Bands
    quote_through: Bands
    market_order_width: Bands
    no_bid_offer: Bands
    drill_through: Bands
    drill_period: Duration
    drill_steps: bool
    complex_drill_through: Bands
    coa_duration: Duration
    max_legging_legs: Annotated[int, Meta(ge=0, le=16)]
    legging_restrictions: bool
    index_combo_ratio: Annotated[int, Meta(ge=3, le=100)]
    debit_credit_check: bool = False
    debit_credit_buffer: Bands | None = None
    # AIM and SAM (Rules 5.37 to 5.40, 5.73, 5.74). A log from before them has none switched on.
    paired_auctions: frozenset[PairedAuction] = frozenset()
    paired_duration: Duration = _PAIRED_DURATION
    paired_pennies: bool = True  # else a simple auction keeps the root's ticks
    paired_betters_own_side: bool = True
    paired_inside_synthetic: bool = True  # else only where a Priority Customer is on a leg
    paired_within_start_nbbo: bool = True
    paired_cap_betters_book: bool = False  # else only where a Priority Customer is at its best
    paired_ends_for_orders: bool = True  # else it is called off if one is past its stop at the end
    paired_ends_for_close: bool = True  # else the close calls the auction off
    paired_size_cap: bool = True
    paired_cancels: bool = False
    initiator_responds: bool = False
    aim_max_qty: Size = 0  # 0 for no limit
    aim_shows_stop: bool = False
    aim_improves_below: Size = 50
    aim_overlaps_from: Size = 50
    aim_percents: tuple[Percent, Percent] = (50, 40)  # against one other firm, and against more
    aim_rounds_up: bool = False
    aim_priority_orders: bool = False
    sam_min_qty: Size = 500
    sam_solicited_only: bool = True
    sam_fills_at_stop: bool = True  # else a Priority Customer there always blocks the pair

    def __post_init__(self) -> None:
        if self.overlays and self.overlays[0] != "customer":
            raise ValueError('overlays must begin with "customer" (Rule 5.32(a)(2))')
        if len(set(self.overlays)) < len(self.overlays):
            raise ValueError("overlays names one twice")
        for symbol in self.aon_restricted:
            if parse_symbol(symbol) is None:
                raise ValueError(
                    f"aon_restricted has {symbol!r}; give an OSI symbol such as SPXW231215C04500000"
                )
        if min(self.update_interval, self.drill_period) < SECOND // 1000:
            raise ValueError("update_interval and drill_period must be 1ms or more")
        if not SECOND // 10 <= self.paired_duration <= 3 * SECOND:
            raise ValueError("paired_duration must be from 100ms to 3s (Rule 5.37(c))")


class RootRules(Struct, frozen=True, kw_only=True):
    underlying: str
    kind: Literal["index", "equity", "etf"]
    sessions: Literal["all", "rth"]
    settlement: Literal["am", "pm"]
    late_close: bool
    future: str
    gth_index_values: bool
    adjusted: bool
    quarterlies: bool
    multiplier: Annotated[int, Meta(ge=1, le=1_000_000)] = 100
    gth: SessionRules
    rth: SessionRules
    curb: SessionRules

    def during(self, session: Session) -> SessionRules:
        if session == "rth":
            return self.rth
        if session == "gth":
            return self.gth
        return self.curb


class Rules(Struct, frozen=True, kw_only=True):
    rules_as_of: date | None = None
    units: Annotated[int, Meta(ge=1, le=64)]
    unit_of: dict[str, Annotated[int, Meta(ge=0)]]
    auto_list: bool
    seed: int
    closed_days: frozenset[date]
    early_close_days: frozenset[date]
    gth_only_days: frozenset[date]
    hours: Hours
    halts: HaltRules
    errors: ErrorRules
    flex: FlexRules
    obligations: Obligations
    permissions: Permissions
    roots: dict[str, RootRules]
    firms: dict[str, FirmRules] = {}
    corrections: frozenset[Correction] = frozenset()

    def unit_for(self, underlying: str) -> int:
        return self.unit_of.get(underlying, crc32(underlying.encode())) % self.units
