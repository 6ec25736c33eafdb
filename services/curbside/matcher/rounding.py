"""Rounding in integers. Up is towards the higher number, for a negative net price too."""


def divide_up(numerator: int, denominator: int) -> int:
    quotient, remainder = divmod(numerator, denominator)
    return quotient + 1 if remainder else quotient


def round_down(value: int, step: int) -> int:
    return value // step * step
