"""Names, keywords, flags and symbols, without their stray spaces and odd letter case."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import Final

from curbside_schemas.osi import ROOT_PATTERN, parse_symbol

# What pandas and NumPy print for a value that is missing.
MISSING: Final = frozenset(["NaN", "nan", "<NA>", "NaT"])

_SPACES: Final = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ") | dict.fromkeys("\u200b\u2060\ufeff")
)
_ROUNDED: Final = re.compile(r"\d([.,]\d+)?[Ee]\+\d\d?")
_FLAGS: Final = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0", "0.0"), False),
}
_EXACT_IN_A_FLOAT: Final = 2**53
# Polygon's prefix, the dot of thinkorswim and dxFeed, and Fidelity's hyphen.
_MARKED: Final = re.compile(r"(?:O:|[.-])(.+)")
_IN_DOLLARS: Final = re.compile(
    rf"({ROOT_PATTERN}\d{{6}}[CP])(\d{{1,5}}(?:\.\d{{1,3}})?)", re.ASCII
)


def shown(value: object) -> str:
    """A value as a message quotes it."""
    return repr(str(value)[:40])


def trimmed(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_SPACES)).strip()


def plain(value: object) -> str:
    """Also narrows full-width letters and digits, which in a name would be kept."""
    text = str(value)
    return text.strip() if text.isascii() else unicodedata.normalize("NFKC", trimmed(text))


def folded(word: object) -> str:
    """What `post_only`, `Post Only`, `post-only` and `postOnly` have in common."""
    return plain(word).lower().replace("_", "").replace("-", "").replace(" ", "")


def by_fold(words: Iterable[str]) -> dict[str, str]:
    return {folded(word): word for word in words}


def flag(value: object) -> bool:
    found = _FLAGS.get(plain(value).lower())
    if found is None:
        raise ValueError(f"{shown(value)} is not a flag; write true or false")
    return found


def refuse_if_rounded(text: str) -> None:
    if _ROUNDED.fullmatch(text):
        raise ValueError(
            f"{shown(text)} is a long number that a spreadsheet has rounded; "
            "export the original again with the column formatted as text"
        )


def name(value: object) -> str:
    """A firm, an id or a person. Letter case is part of a name."""
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise ValueError(f"{shown(value)} is not text; put it in quotes")
    text = trimmed(str(value))
    refuse_if_rounded(text)
    if isinstance(value, Decimal):
        if not (value.is_finite() and 0 <= value < _EXACT_IN_A_FLOAT and value == int(value)):
            raise ValueError(f"{shown(value)} is a number that may be rounded; put it in quotes")
        return str(int(value))
    return text


def code(value: object) -> str:
    """A root, an underlying or a product."""
    return plain(name(value)).upper()


def symbol(value: object) -> str:
    """An OSI symbol. What is none is left for the exchange to reject."""
    text = name(value)
    return _symbol(text) if len(text) <= 64 else text


@lru_cache(maxsize=16_384)
def _symbol(text: str) -> str:
    capitals = plain(text).upper()
    joined = "".join(capitals.split())
    return next(filter(parse_symbol, (capitals, joined, _from_vendor(joined))), text)


def _from_vendor(text: str) -> str:
    """With no mark before it, a short strike may be an OSI one that has lost digits."""
    if (marked := _MARKED.fullmatch(text)) is None:
        return text
    if text.startswith("O:") or (parts := _IN_DOLLARS.fullmatch(marked[1])) is None:
        return marked[1]
    return f"{parts[1]}{int(Decimal(parts[2]) * 1000):08d}"
