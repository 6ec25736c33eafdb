"""What the configuration says of each firm."""

from typing import Annotated

from msgspec import Meta, Struct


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
