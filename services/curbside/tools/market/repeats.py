"""Passes over a trade that two files of one recording both hold, so that it fills only once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Final

from curbside.tools.files.sorting import Placed
from curbside.tools.files.source import Source
from curbside_schemas.inputs import MarketTrade

_REPEATED: Final = "another file has the same trade"


def without_repeats(records: Iterator[Placed], sources: Sequence[Source]) -> Iterator[Placed]:
    """Equal trades within one file are all real, so as many play as the fullest file has."""
    now = 0
    played: Counter[tuple[str, int, int]] = Counter()
    seen: Counter[tuple[int, tuple[str, int, int]]] = Counter()
    for each in records:
        index, position, is_extra, record = each
        if isinstance(record, MarketTrade):
            if record.ts != now:
                now = record.ts
                played.clear()
                seen.clear()
            terms = record.symbol.replace(" ", ""), record.price, record.qty
            seen[index, terms] += 1
            if seen[index, terms] <= played[terms]:
                if is_extra:
                    sources[index].account.note("Trades that another file has are played once.")
                else:
                    sources[index].pass_over_given(position, record, _REPEATED)
                continue
            played[terms] += 1
        yield each
