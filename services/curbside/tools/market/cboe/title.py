"""The lines above a Cboe chain's header, which give its time and its underlying's value.

Since 2021 they read `Name,Last: 4505.1001,...` and `Date: September 14, 2023 at 4:31 PM EDT,...`.
Before that they read `^SPX (Name),3426.96,...` and `Sep 04 2020 @ 20:49 ET,...`.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Final

from curbside.core.decoding import numbers
from curbside.core.decoding.style import Ambiguous, Style
from curbside.core.decoding.written_time import WrittenTime, respelt, written_time
from curbside.tools.market.cboe.snapshot import GIVE_THE_TIME, price_of
from curbside.tools.market.options import MarketOptions
from curbside_schemas.times import EASTERN

Rows = list[list[str]]

_LABELLED: Final = re.compile(r"\W*date\b[\s:,]*(.*)", re.IGNORECASE)
_HAS_CLOCK: Final = re.compile(r"\d:\d\d")
_AFTER_THE_TIME: Final = re.compile(r"\W*\b(?:bid|ask|size|volume|last|change)\b.*", re.IGNORECASE)
_LAST: Final = re.compile(r"\bLast\s*:[\s|]*(\d(?:[\d.,]*\d)?)|\) \| (\d[\d.,]*) \|", re.IGNORECASE)
_LONGEST: Final = 200
# Those in which Windows saves CSV outside western Europe, and the old Mac's.
_CODE_PAGES: Final = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("gbk", "cp950", "cp932", "cp949", "mac_roman"),
)


def underlying_value(title: Rows) -> int | None:
    for row in title:
        if match := _LAST.search(" | ".join(row)):
            with suppress(ValueError):
                return price_of(Decimal(numbers.decimal(match[1] or match[2], Style())))
    return None


def time_of(title: Rows, options: MarketOptions, head: bytes) -> WrittenTime:
    """`head` is the file's first bytes, in case the title is in an unusual code page."""
    if options.at is not None:
        return WrittenTime(options.at, has_zone=True)
    text = _date_among([", ".join(filter(None, row)) for row in title])
    if text is None:
        raise ValueError(f"no title above the header says when it was saved; {GIVE_THE_TIME}")
    try:
        return _read(text, options)
    except Ambiguous as doubt:
        raise ValueError(f"the title's date {doubt}, or give {doubt.option}") from None
    except ValueError as error:
        if not text.isascii() and len(readings := set(_recoded(head, options))) == 1:
            return readings.pop()
        raise ValueError(
            f"the title's time, {text!r}, cannot be read: {error}; {GIVE_THE_TIME}"
        ) from None


def _date_among(lines: list[str]) -> str | None:
    found = [match[1] for match in map(_LABELLED.match, lines) if match]
    found = found or [_AFTER_THE_TIME.sub("", line) for line in lines if _HAS_CLOCK.search(line)]
    return _AFTER_THE_TIME.sub("", found[-1])[:_LONGEST] if found else None


def _read(text: str, options: MarketOptions) -> WrittenTime:
    return written_time(respelt(text), Style(options.reading.dates), options.zone or EASTERN)


def _recoded(head: bytes, options: MarketOptions) -> Iterator[WrittenTime]:
    """Only the right code page makes a month's name of the bytes."""
    for code_page in ("utf-8", *_CODE_PAGES):
        text = _date_among(head.decode(code_page, errors="replace").splitlines())
        if text is not None and "\ufffd" not in text:
            with suppress(ValueError):
                yield _read(text, options)
