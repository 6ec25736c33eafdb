"""Rounding in integers. Up is towards the higher number, for a negative net price too."""


def divide_up(numerator: int, denominator: int) -> int:
    quotient, remainder = divmod(numerator, denominator)
    return quotient + 1 if remainder else quotient


def divide_to_nearest(numerator: int, denominator: int) -> int:
    """A half goes up."""
    return (2 * numerator + denominator) // (2 * denominator)


def round_up(amount: int, step: int) -> int:
    """The least multiple of `step` that is at or above `amount`."""
    remainder = amount % step
    if remainder == 0:
        return amount
    return amount - remainder + step


def round_down(value: int, step: int) -> int:
    return value // step * step
