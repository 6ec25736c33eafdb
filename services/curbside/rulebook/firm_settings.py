"""What the configuration says of each firm."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from curbside.rulebook.risk_settings import Amount, RiskCounting, RiskLimit


class FirmRules(Struct, frozen=True):
    """A firm that the configuration names has only the permissions that it lists."""

    gth: bool = False
    disclosure: bool = False
    appointments: tuple[str, ...] = ()
    cancel_on_halt: bool = False
    member: str | None = None
    mdc_always_decrements: bool = False
    cancel_on_disconnect: bool = False
    max_open_orders: Annotated[int, Meta(ge=1)] = 100_000
    max_rate: Annotated[int, Meta(ge=1)] = 5_000
    # Rule 5.34(c). All are off unless they are set.
    risk: tuple[RiskLimit, ...] = ()
    risk_counting: RiskCounting = RiskCounting()
    max_order_qty: Annotated[int, Meta(ge=1)] | None = None
    max_order_value: Amount | None = None
    order_value_multiplier: bool = True
    duplicate_orders: Annotated[int, Meta(ge=2)] | None = None
    duplicate_action: Literal["reject", "lock_out"] = "reject"

    @property
    def checks_orders(self) -> bool:
        return any((self.max_order_qty, self.max_order_value, self.duplicate_orders))
