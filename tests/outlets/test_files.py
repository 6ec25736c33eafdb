"""Equal input gives byte-equal files, however the run came by it."""

import gzip

import pytest

from curbside.outlets.pitch.book import DepthBook
from curbside.outlets.pitch.codec import decode_packet
from curbside.tools.sample import SAMPLE_DAY
from tests.outlets.reading import datagrams, opra_messages
from tests.support.cli import curbside


def test_a_log_gives_the_same_files_as_the_input_did(sample, tmp_path):
    env = {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    outputs = ("--feed", tmp_path / "feed.dbn.zst", "--depth", tmp_path / "depth.pcap")
    curbside("replay", "--log", sample / "log", *outputs, env=env)
    for name in ("feed.dbn.zst", "depth.pcap"):
        assert (tmp_path / name).read_bytes() == (sample / name).read_bytes(), name


def test_several_units_keep_their_own_numbers_and_merge_in_time(tmp_path):
    lines = gzip.decompress(SAMPLE_DAY.read_bytes()).splitlines(True)
    (tmp_path / "day.jsonl").write_bytes(b"".join(lines[:250]))
    (tmp_path / "units.toml").write_text("units = 3\n")
    first = (tmp_path / "day.jsonl", "--config", tmp_path / "units.toml")
    for name, inputs in (("files", first), ("paced", ("--speed", "1e9"))):
        outputs = ("--feed", tmp_path / f"{name}-o.pcap", "--depth", tmp_path / f"{name}-d.pcap")
        curbside("replay", *inputs, "--log", tmp_path / "log", *outputs)
    opra, depth = datagrams(tmp_path / "files-o.pcap"), datagrams(tmp_path / "files-d.pcap")
    assert opra == datagrams(tmp_path / "paced-o.pcap")
    assert depth == datagrams(tmp_path / "paced-d.pcap")
    for captured in (opra, depth):
        assert [each.ts for each in captured] == sorted(each.ts for each in captured)
    ports = {port for port, _, _ in opra_messages(opra)}
    assert ports == {*range(45_001, 45_013), *range(48_001, 48_013)}
    book, packets = DepthBook(), [decode_packet(each.payload) for each in depth]
    for packet in packets:
        book.apply(packet)
    assert {packet.unit for packet in packets} == {1, 2, 3}
    assert len(set(book.symbols.values())) == len(book.symbols)


@pytest.mark.parametrize(
    ("args", "complaint"),
    [
        (["--depth", "depth.jsonl"], "use .pcap"),
        (["--feed", "same.pcap", "--depth", "same.pcap"], "would overwrite"),
        (["--feed", "absent/feed.dbn"], "cannot write"),
    ],
)
def test_a_bad_output_is_refused_and_nothing_is_written(tmp_path, monkeypatch, args, complaint):
    monkeypatch.chdir(tmp_path)
    assert complaint in curbside("replay", "--sample", *args, status=2).stderr
    assert not list(tmp_path.iterdir())
