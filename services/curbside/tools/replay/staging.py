"""Packs what a replay produces into frames, ready to be appended as one batch."""

from curbside.log.runner import RECORDS_PER_FRAME
from curbside_schemas.frames import GATEWAY, Frame, Stream
from curbside_schemas.values import Message


class Staging:
    def __init__(self, epoch: int, written: dict[str, int]) -> None:
        self._epoch = epoch
        self._written = written | {GATEWAY: 0}
        self._counts: dict[tuple[Stream, str], int] = {}
        self._open: dict[Stream, Frame] = {}
        self._batch: list[tuple[Stream, Frame]] = []

    def add(self, stream: Stream, source: str, records: list[Message]) -> None:
        frame = self._open.get(stream)
        for record in records:
            if frame is None or frame.source != source or len(frame.records) == RECORDS_PER_FRAME:
                frame = self._begin(stream, source)
            frame.records.append(record)

    def _begin(self, stream: Stream, source: str) -> Frame:
        self._close(stream)
        seq = self._counts.get((stream, source), self._written.get(source, 0))
        frame = Frame(source, seq, [], self._epoch if source == GATEWAY else 0)
        self._open[stream] = frame
        self._batch.append((stream, frame))
        return frame

    def _close(self, stream: Stream) -> None:
        frame = self._open.pop(stream, None)
        if frame is not None:
            self._counts[stream, frame.source] = frame.seq + len(frame.records)

    def take(self) -> list[tuple[Stream, Frame]]:
        for stream in list(self._open):
            self._close(stream)
        batch, self._batch = self._batch, []
        return batch
