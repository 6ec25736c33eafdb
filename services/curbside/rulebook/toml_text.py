"""TOML as it is typed by hand, and the line on which a key stands."""

import re
import tomllib
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from typing import Any, Final

from curbside.core.decoding.words import folded, trimmed

_STRAIGHT_QUOTES: Final = str.maketrans("\u201c\u201d\u201e\u2018\u2019", '"""\'\'')
_SETTING: Final = re.compile(r"([\w.-][\w. -]*)=(.*)")
_BARE_VALUE: Final = re.compile(r"[^\"'\[\]{}\\=]+")
_TABLE: Final = re.compile(r"\[([^\[\],]+)\]\s*(#.*)?")
_LISTED_TABLE: Final = re.compile(r"\[\[([^\[\],]+)\]\]\s*(#.*)?")
_INDEX: Final = re.compile(r"\[(\d+)\]")
# tomllib's time and memory grow with the square of a dotted key's length.
_DEEP_KEY: Final = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){32}""")


def parse_toml(text: str) -> dict[str, Any]:
    """A float comes as a Decimal, since only its digits tell 1.000 from 1.0."""
    if _DEEP_KEY.search(text):
        raise RecursionError
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError:
        return tomllib.loads("\n".join(map(_repaired, text.split("\n"))), parse_float=Decimal)


def _repaired(line: str) -> str:
    """Undo a word processor's quotes and spaces, and quote a value such as TRUE or $0.50."""
    if _is_toml(line):
        return line
    line = trimmed(line).translate(_STRAIGHT_QUOTES)
    if line.startswith("```"):
        return ""
    if _is_toml(line) or not (setting := _SETTING.fullmatch(line)):
        return line
    key, value = ".".join("_".join(part.split()) for part in setting[1].split(".")), setting[2]
    uncommented = value.partition("#")[0].strip()
    if _BARE_VALUE.fullmatch(uncommented) and not _is_toml(f"key = {value}"):
        value = f'"{uncommented}"'
    return f"{key} = {value}"


def _is_toml(line: str) -> bool:
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(line)
        return True
    return False


def line_of(path: str, text: str) -> int | None:
    """The line that sets a dotted key, or else the table or the value that holds it.

    The tables of a list, each headed [[name]], are name[0], name[1] and so on.
    """
    lines: dict[tuple[str, ...], int] = {}
    table: tuple[str, ...] = ()
    listed: Counter[tuple[str, ...]] = Counter()
    for number, line in enumerate(map(trimmed, text.split("\n")), 1):
        if header := _TABLE.fullmatch(line):
            table = _parts(header[1])
            lines.setdefault(table, number)
        elif header := _LISTED_TABLE.fullmatch(line):
            name = _parts(header[1])
            table = (*name, str(listed[name]))
            listed[name] += 1
            lines.setdefault(table, number)
        elif "=" in line and not line.startswith("#"):
            lines.setdefault(table + _parts(line.partition("=")[0]), number)
    wanted = _parts(_INDEX.sub(r".\1", path))
    within = (number for key, number in lines.items() if key[: len(wanted)] == wanted)
    around = (lines.get(wanted[:length]) for length in range(len(wanted), 0, -1))
    return lines.get(wanted) or next(within, None) or next(filter(None, around), None)


def _parts(key: str) -> tuple[str, ...]:
    return tuple(folded(part).strip("\"'") for part in key.split("."))
