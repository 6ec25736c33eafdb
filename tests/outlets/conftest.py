import pytest

from tests.support.cli import curbside


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """A folder with the sample day's log, and its feed in every format."""
    folder = tmp_path_factory.mktemp("feeds")
    outputs = ("--feed", folder / "opra.pcap", "--depth", folder / "depth.pcap")
    curbside("replay", "--sample", "--log", folder / "log", *outputs)
    for name in ("feed.jsonl", "feed.dbn.zst"):
        curbside("replay", "--sample", "--feed", folder / name)
    return folder
