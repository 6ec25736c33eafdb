"""What CME's instrument ids stand for, across the files of a run."""

from collections.abc import Iterator
from copy import copy

import databento_dbn as dbn

from curbside.tools.files.dbn_pieces import Header, decoding, pieces
from curbside.tools.files.source import Source


class Futures:
    def __init__(self) -> None:
        self.names: dict[int, str] = {}
        self._unsearched: dict[Source, None] = {}

    def defined_in(self, source: Source) -> None:
        if source.size is not None:  # a pipe cannot be read twice
            self._unsearched[source] = None

    def name_of(self, instrument_id: int) -> str | None:
        """Files are merged by time, so a quote may be read before its definition's turn."""
        if instrument_id not in self.names:
            for source in self._unsearched:
                for each, name in _definitions(copy(source)):
                    self.names.setdefault(each, name)
            self._unsearched.clear()
        return self.names.get(instrument_id)


def _definitions(source: Source) -> Iterator[tuple[int, str]]:
    with source.open() as stream:
        for piece in pieces(source, stream):
            if isinstance(piece, Header):  # which always comes first
                header = piece
                header.metadata()
            elif piece.rtype == int(dbn.RType.INSTRUMENT_DEF):
                with decoding(source):
                    for message in header.decode(piece):
                        yield message.instrument_id, message.raw_symbol
