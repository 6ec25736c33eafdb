"""Curbside's own files as a recording: input records of market data, or a feed that it wrote."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Final, get_args

from curbside.core.decoding.words import folded
from curbside.errors import InputError
from curbside.tools.files.fields import tag_of
from curbside.tools.files.reading import Reading
from curbside.tools.files.source import Source
from curbside.tools.files.text import recognise_input
from curbside.tools.market.formats import Context, Glimpse, Reader
from curbside.tools.market.own_feed import read_feed
from curbside_schemas.inputs import ListRoots, ListSeries, MemberRequest, Signal
from curbside_schemas.values import Record

# A listing changes no price, and a recording may need it.
_RECORDED: Final = frozenset([*get_args(Signal), ListSeries, ListRoots])
_SEQUENCED: Final = re.compile(
    r'\s*\{"type": ?"\w+", ?"unit": ?\d+, ?"seq": ?\d+, ?"ts":[^,]*, ?"(\w+)"'
)
_JSON: Final = re.compile(r"(?:\s*(?:# |//|```).*\n)*+\s*[\[{]")
_TYPE: Final = re.compile(r'"\s*type\s*"\s*:\s*"([^"]*)"', re.IGNORECASE)
_TIME: Final = re.compile(r'"\s*ts\s*"\s*:', re.IGNORECASE)
# Vendors have a `type` of quote too. Ours is a member's, and names the firm.
_ALSO_A_VENDORS: Final = "quote"
_FIRM: Final = "firm"


def recognise(glimpse: Glimpse, context: Context) -> Reader | None:
    source = glimpse.source
    if sequenced := _SEQUENCED.match(glimpse.text):
        if sequenced[1] == "cause":
            raise InputError(
                f"{source.name} holds a run's events; --market reads what --feed writes"
            )
        return Reader("a Curbside feed", partial(read_feed, source, context.options))
    if not (_is_our_json(glimpse.text) or _is_our_table(glimpse.rows)):
        return None
    # A data frame is as often in order of series as of time.
    return Reader(
        "Curbside's own records", partial(_read, source, context.options.reading), ordered=False
    )


def _is_our_json(text: str) -> bool:
    if not (_JSON.match(text) and _TIME.search(text)):
        return False
    return _any_is_ours(_TYPE.findall(text), f'"{_FIRM}"' in text.lower())


def _is_our_table(rows: list[list[str]]) -> bool:
    for number, row in enumerate(rows, 1):
        headings = list(map(folded, row))
        if "type" in headings and "ts" in headings:
            at = headings.index("type")
            types = [cells[at] for cells in rows[number:] if len(cells) > at]
            return _any_is_ours(types, _FIRM in headings)
    return False


def _any_is_ours(types: list[str], has_firm: bool) -> bool:
    tags = set(filter(None, map(tag_of, types)))
    return bool(tags if has_firm else tags - {_ALSO_A_VENDORS})


def _read(source: Source, reading: Reading) -> Iterator[Record]:
    with source.open() as stream:
        for record in recognise_input(source, stream, reading)[1]:
            if type(record) not in _RECORDED:
                whose = "a member" if isinstance(record, MemberRequest) else "the desk"
                raise source.error(
                    f"{record.__struct_config__.tag} comes from {whose}, and is no market data; "
                    "name this file without --market"
                )
            yield record
