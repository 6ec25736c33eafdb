"""A replay's feeds, as OPRA and PITCH captures and DBN files."""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import BinaryIO, Final

from curbside.errors import InputError
from curbside.matcher.unit import Unit
from curbside.outlets.opra.translator import OpraTranslator
from curbside.outlets.pcap import PcapWriter
from curbside.outlets.pitch.translator import PitchTranslator
from curbside.outlets.wire import Datagram
from curbside.tools.replay.outputs import Depth, Sink, json_feed_sink, output_file
from curbside_schemas.feed import FeedMessage
from curbside_schemas.times import SECOND, parse_time
from curbside_schemas.values import Message

_INTEGRITY_INTERVAL: Final = 10 * SECOND


def feed_sink(name: str, paced: bool = False) -> AbstractContextManager[Sink]:
    lower = name.lower()
    if name == "-" or lower.endswith(".jsonl"):
        return json_feed_sink(name, paced)
    if lower.endswith(".pcap"):
        return _opra_sink(name, paced)
    if lower.endswith((".dbn", ".dbn.zst")):
        return _dbn_sink(name)
    raise InputError(
        f"--feed {name}: the extension picks the format; use .jsonl, .pcap, .dbn or .dbn.zst"
    )


class OpraCapture:
    """A block is written once its instant is over, so the batches of a run leave no mark."""

    def __init__(self, file: BinaryIO) -> None:
        self.translators: dict[int, OpraTranslator] = {}
        self._writer = PcapWriter(file)
        self._instant = ""
        self._next_check = 0

    def write(self, messages: list[Message]) -> None:
        for message in messages:
            assert isinstance(message, FeedMessage)
            if message.ts != self._instant:
                self._instant = message.ts
                self.flush()
                self._check_lines(parse_time(message.ts))
            if message.unit not in self.translators:
                self.translators[message.unit] = OpraTranslator(message.unit)
            self.translators[message.unit].apply(message)

    def _check_lines(self, now: int) -> None:
        if now >= self._next_check:
            running = [each for each in self.translators.values() if each.running]
            for ts in range(self._next_check, now + 1, _INTEGRITY_INTERVAL) if running else ():
                for translator in running:
                    translator.check_lines(ts)
                self.flush()
            self._next_check = now - now % _INTEGRITY_INTERVAL + _INTEGRITY_INTERVAL

    def flush(self) -> None:
        for translator in self.translators.values():
            self._writer.write(translator.flush())


@contextmanager
def _opra_sink(name: str, paced: bool) -> Iterator[Sink]:
    with output_file(name, in_place=paced) as file:
        capture = OpraCapture(file)

        def write(messages: list[Message]) -> None:
            capture.write(messages)
            if paced:
                file.flush()

        yield write
        capture.flush()
    _warn(name, *[each.left_out for each in capture.translators.values()])


@contextmanager
def _dbn_sink(name: str) -> Iterator[Sink]:
    """A name such as day.trades.dbn asks for one schema, as Databento's own names do."""
    import zstandard

    from curbside.outlets.dbn import SCHEMAS, DbnWriter

    path = Path(name.lower().removesuffix(".zst").removesuffix(".dbn"))
    schema = path.name.rpartition(".")[2]
    # Beside the output, since the usual place for scratch files may be held in memory.
    with output_file(name) as file, tempfile.TemporaryFile(dir=Path(name).parent) as spool:
        writer = DbnWriter(spool, schema if schema in SCHEMAS else None)
        yield writer.write
        if name.lower().endswith(".zst"):
            compressor = zstandard.ZstdCompressor(write_checksum=True)
            with compressor.stream_writer(file, closefd=False) as packed:
                writer.finish(packed)
        else:
            writer.finish(file)
    _warn(name, writer.left_out)


class DepthCapture:
    def __init__(self, file: BinaryIO, flushes: bool = False) -> None:
        self.translators: dict[int, PitchTranslator] = {}
        self._file = file
        self._writer = PcapWriter(file)
        self._flushes = flushes

    def watch(self, unit: Unit, events: list[Message]) -> list[Datagram]:
        if unit.number not in self.translators:
            self.translators[unit.number] = PitchTranslator(unit.number)
        return self.translators[unit.number].follow(unit, events)

    def write(self, packets: list[Datagram]) -> None:
        self._writer.write(packets)
        if self._flushes:
            self._file.flush()


@contextmanager
def depth_sink(name: str, paced: bool = False) -> Iterator[Depth]:
    if name != "-" and not name.lower().endswith(".pcap"):
        raise InputError(f"--depth {name}: depth is written as a PITCH capture; use .pcap")
    with output_file(name, in_place=paced) as file:
        capture = DepthCapture(file, paced)
        yield capture
    _warn(name, *[each.left_out for each in capture.translators.values()])


def _warn(name: str, *left_out: Counter[str]) -> None:
    for what, count in sum(left_out, Counter[str]()).items():
        print(f"curbside: {name}: {count:,} {what}", file=sys.stderr)
