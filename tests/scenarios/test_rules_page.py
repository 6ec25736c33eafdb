"""docs/rules.md must keep up with the modules, stories and keys that it names."""

import re
from pathlib import Path

from curbside.rulebook.keys import ROOT_KEYS
from curbside.rulebook.settings import Hours, Rules

REPOSITORY = Path(__file__).parents[2]
PAGE = (REPOSITORY / "docs/rules.md").read_text("utf-8")


def test_the_modules_that_it_names_exist():
    modules = re.findall(r"`([\w/]+\.(?:py|toml))`", PAGE)
    assert modules
    assert [
        name for name in modules if not (REPOSITORY / "services/curbside" / name).exists()
    ] == []


def test_it_names_every_story_file_and_no_other():
    files = {path.name for path in (Path(__file__).parent / "stories").glob("*.story")}
    assert files
    assert set(re.findall(r"`(\w+\.story)`", PAGE)) == files


def test_the_keys_of_its_unconfirmed_defaults_exist():
    named = set(re.findall(r"`([\w.]+)`", PAGE.partition("## Unconfirmed defaults")[2]))
    hours = {f"hours.{key}" for key in Hours.__struct_fields__}
    assert named
    assert named - ROOT_KEYS - hours - set(Rules.__struct_fields__) == set()
