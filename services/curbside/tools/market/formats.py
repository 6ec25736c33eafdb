"""What the reader of one vendor's format is given, and what it gives back."""

import io
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import Any, Final, Literal, TypeVar, cast

from curbside.core.decoding.streams import as_text, legible
from curbside.errors import InputError
from curbside.tools.files.dbn import Symbols
from curbside.tools.files.grid import Grid
from curbside.tools.files.parts import names_in
from curbside.tools.files.source import Source
from curbside.tools.files.typed import MissingLibrary
from curbside.tools.market.options import MarketOptions
from curbside_schemas.values import Record

T = TypeVar("T")

_HEAD_BYTES: Final = 4096
_HEAD_ROWS: Final = 40


class Glimpse:
    """The beginning of a file, by which its format is told."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.fault: InputError | None = None  # why `rows` ends early, once that has been read

    @cached_property
    def head(self) -> bytes:
        """Its first bytes, unpacked if it is compressed."""
        with self.source.open() as stream:
            return stream.read(_HEAD_BYTES)

    @cached_property
    def text(self) -> str:
        """Its first characters, in whatever encoding. It is empty if the file is not text."""
        with suppress(ValueError), as_text(io.BufferedReader(io.BytesIO(self.head))) as text:
            return legible(text.read())
        return ""

    @cached_property
    def members(self) -> list[str]:
        """The names in it, if it is a zip file."""
        return (None if self.source.sheet else names_in(self.source)) or []

    @cached_property
    def rows(self) -> list[list[str]]:
        """Its first rows, if it is a table."""
        rows: list[list[str]] = []
        try:
            with closing(iter(Grid(self.source))) as grid:
                rows.extend(islice(grid, _HEAD_ROWS))
        except MissingLibrary:
            raise
        except InputError as error:
            self.fault = error
        return rows


@dataclass
class Context:
    """What the files of one recording share."""

    options: MarketOptions
    symbols: Symbols = field(default_factory=Symbols)
    _by_kind: dict[type[Any], object] = field(default_factory=dict, init=False)

    def shared(self, kind: type[T]) -> T:
        """The recording's one object of this class, in which a format's files pool their facts."""
        if kind not in self._by_kind:
            self._by_kind[kind] = kind()
        return cast(T, self._by_kind[kind])


class Turn(IntEnum):
    """Which of several files goes first at one instant.

    A bar's trades happened before its closing quote, and must not meet orders that it prompts.
    """

    DEFINITIONS = 0
    TRADES = 1
    UNDERLYING = 2
    QUOTES = 3


@dataclass
class Reader:
    """One recognised file.

    `read` may be called more than once, and may be dropped part way. It gives input records, and
    tells its source of each record that it passes over.
    """

    format: str  # a noun phrase, such as "a Cboe chain"
    read: Callable[[], Iterator[Record]]
    # A snapshot is of one instant. Bars carry the times of their ends.
    timing: Literal["ticks", "bars", "snapshot"] = "ticks"
    # If its records may be out of time order, they are read at the start and sorted.
    ordered: bool = True
    turn: Turn = Turn.QUOTES
    # The roots that it is known to hold, so that they can be listed before its first record.
    roots: frozenset[str] = frozenset()
    taken: int = 0  # of a snapshot. Several may move to one opening, and the latest must win.


# Returns None for a file of another format. It may raise an InputError for one of its own.
Recognise = Callable[[Glimpse, Context], Reader | None]
