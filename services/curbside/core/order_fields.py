"""Spells out the short forms that the client and the exchange in process both take."""

from collections.abc import Mapping, Sequence
from typing import Any

from curbside_schemas.values import Capacity, Side

Leg = tuple[str, Side, int]  # a series, its side when the strategy is bought, and its ratio
Contra = tuple[str, str, int] | tuple[str, str, int, Capacity]  # its firm, id and size
Instrument = str | Sequence[Leg] | Mapping[str, Any]  # a series, a strategy, or FLEX terms


def legs_fields(legs: Sequence[Leg]) -> list[dict[str, Any]]:
    return [{"symbol": symbol, "side": side, "ratio": ratio} for symbol, side, ratio in legs]


def pair_fields(
    instrument: Instrument, contras: Sequence[Contra | Mapping[str, Any]]
) -> dict[str, Any]:
    fields: dict[str, Any] = {"contras": [_contra_fields(contra) for contra in contras]}
    if isinstance(instrument, str):
        return fields | {"symbol": instrument}
    if isinstance(instrument, Mapping):
        return fields | {"flex": dict(instrument)}
    return fields | {"legs": legs_fields(instrument)}


def _contra_fields(contra: Contra | Mapping[str, Any]) -> dict[str, Any]:
    if isinstance(contra, Mapping):
        return dict(contra)
    return dict(zip(("firm", "id", "qty", "capacity"), contra, strict=False))
