"""services/README.md must keep up with the tree that it describes."""

import re
from pathlib import Path

REPOSITORY = Path(__file__).parents[2]
SOURCE = REPOSITORY / "services/curbside"
MAP = (REPOSITORY / "services/README.md").read_text()
PATHS = set(re.findall(r"`([\w/]+(?:/|\.py))`", MAP))


def test_every_path_that_it_names_exists():
    places = (SOURCE, SOURCE / "matcher", REPOSITORY, REPOSITORY / "tests", SOURCE.parent)
    assert PATHS
    assert [path for path in PATHS if not any((place / path).exists() for place in places)] == []


def test_it_names_everything_at_the_top_of_the_source():
    packages = {f"{path.parent.name}/" for path in SOURCE.glob("*/__init__.py")}
    modules = {path.name for path in SOURCE.glob("[a-z]*.py")}
    assert (packages | modules) - PATHS == set()
