"""The filters that pick roots, expiries or series out of a recording."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from curbside_schemas.osi import Osi, parse_symbol


class Selection:
    """A series is picked if it passes each filter that is given."""

    def __init__(
        self, roots: Iterable[str] = (), expiries: Iterable[date] = (), series: Iterable[Osi] = ()
    ) -> None:
        self._roots = frozenset(roots)
        self._expiries = frozenset(expiries)
        self._series = frozenset(series)
        self._roots_of_series = frozenset(osi.root for osi in self._series)
        self.is_everything = not (self._roots or self._expiries or self._series)
        self.picks_symbol = lru_cache(maxsize=1 << 17)(self._picks_symbol)

    def picks(self, osi: Osi) -> bool:
        return (
            self.picks_root(osi.root)
            and (not self._expiries or osi.expiry in self._expiries)
            and (not self._series or osi in self._series)
        )

    def picks_root(self, root: str) -> bool:
        return all(root in roots for roots in (self._roots, self._roots_of_series) if roots)

    def _picks_symbol(self, symbol: str) -> bool:
        """What is no symbol at all is let through, so that the exchange can say so."""
        osi = parse_symbol(symbol)
        return osi is None or self.picks(osi)
