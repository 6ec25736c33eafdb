"""Files in Databento's DBN. CME data is read as halt signals, and OPRA's as away prices."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

import databento_dbn as dbn

from curbside.tools.files import cme_dbn, dbn_pieces, opra_dbn
from curbside.tools.files.cme_futures import Futures
from curbside.tools.files.dbn_pieces import Header, decoding, pieces
from curbside.tools.files.source import Source
from curbside_schemas.values import Record

MAGIC: Final = dbn_pieces.MAGIC


@dataclass
class Symbols:
    """What each instrument id stands for. All the DBN files of a run share this, because a file
    that was requested by instrument id or by continuous symbol relies on a definitions file."""

    futures: Futures = field(default_factory=Futures)
    options: opra_dbn.Series = field(default_factory=dict)


def read_dbn(source: Source, stream: io.BufferedReader, symbols: Symbols) -> Iterator[Record]:
    """Each of several joined files is read as it would be alone."""
    for piece in pieces(source, stream):
        if isinstance(piece, Header):  # which always comes first
            header, reader = piece, _reader_for(source, piece.metadata(), symbols)
            continue
        with decoding(source):
            for message in header.decode(piece):
                source.position += 1
                yield from reader.read(message)


def _reader_for(
    source: Source, metadata: dbn.Metadata, symbols: Symbols
) -> "cme_dbn.CmeReader | opra_dbn.OpraReader":
    if metadata.dataset == cme_dbn.DATASET:
        return cme_dbn.CmeReader(source, metadata, symbols.futures)
    if metadata.dataset == opra_dbn.DATASET:
        return opra_dbn.OpraReader(source, metadata, symbols.options)
    raise source.error(
        f"the dataset is {metadata.dataset}; give {cme_dbn.DATASET} or {opra_dbn.DATASET} files"
    )
