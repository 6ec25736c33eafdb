"""Prices and sizes with currency signs, thousands separators and decimal commas."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Final

from curbside.core.decoding.floats import without_noise
from curbside.core.decoding.style import Style
from curbside.core.decoding.words import plain, shown

_LONGEST: Final = 64
_CURRENCY: Final = re.compile(r"^([+-]?) ?(?:US\$|\$|USD) ?| ?(?:\$|USD)$", re.IGNORECASE)
_NUMBER: Final = (
    r"([+-]?)(?=\D?\d)(\d*|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\3\d{{3}})*)"
    r"(?:[{mark}](\d*))?([eE][+-]?\d\d?)?"
)
_FORMS: Final = {
    "point": re.compile(_NUMBER.format(mark=".", group=","), re.ASCII),
    "comma": re.compile(_NUMBER.format(mark=",", group="."), re.ASCII),
}
_SIGNS: Final = str.maketrans("\u2212\u2019", "-'")


def decimal(value: object, style: Style) -> str:
    """The plain decimal for a price or a ratio."""
    text = plain(value)
    readings = _readings(text[: _LONGEST + 1], money=True)
    if not readings:
        raise ValueError(f"{shown(text)} is not a price; write a decimal such as 12.50")
    pointed = "." in text and "point" in readings
    if pointed and style.point == "defined" and len(readings) > 1:
        return f"{readings['point']:f}"
    usual = "point" if pointed and style.point == "usual" else None
    return f"{_choose(text, readings, style, usual):f}"


def whole(value: object, style: Style) -> int:
    if type(value) is int:
        return value
    text = plain(value)
    if readings := _readings(text[: _LONGEST + 1], money=False):
        if style.point == "open":
            ways = [way for way, number in readings.items() if number == int(number)]
            usual = ways[0] if len(ways) == 1 else None
        else:
            usual = "point" if "," in text else None
        number = _choose(text, readings, style, usual)
        if number == int(number):
            return int(number)
    raise ValueError(f"{shown(text)} is not a whole number; write one such as 10")


def _choose(text: str, readings: dict[str, Decimal], style: Style, usual: str | None) -> Decimal:
    if len(readings) == 1:
        [(way, number)] = readings.items()
        style.decimal.note(way, text)
        return number
    if readings["point"] == readings["comma"]:
        return readings["point"]
    low, high = (f"{number.normalize():f}" for number in sorted(readings.values()))
    doubt = f"{text!r} could be {low} or {high}; write the one that is meant"
    return readings[style.decimal.choose(text, doubt, usual)]


@lru_cache(maxsize=16_384)
def _readings(text: str, money: bool) -> dict[str, Decimal]:
    """What the text means under each decimal mark that it fits."""
    if len(text) > _LONGEST:
        return {}
    text = text.translate(_SIGNS)
    if money:
        if text.startswith("(") and text.endswith(")"):  # an accountant's minus
            text = f"-{text[1:-1]}"
        text = _CURRENCY.sub(r"\1", text, count=1)
    readings = {}
    for way, form in _FORMS.items():
        if match := form.fullmatch(text):
            sign, units, _, fraction, exponent = match.groups("")
            digits = re.sub(r"\D", "", units)
            readings[way] = without_noise(Decimal(f"{sign}{digits}.{fraction}{exponent}"))
    return readings
