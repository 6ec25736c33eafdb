import gzip
import json

import jsonschema
import pytest

from curbside.tools.sample import SAMPLE_DAY
from curbside.tools.sample.day import sample_day
from infra.generate import ROOT, text_files
from tests.support.cli import curbside, json_lines


@pytest.mark.parametrize(
    ("path", "text"), text_files().items(), ids=lambda v: getattr(v, "name", "")
)
def test_generated_file_is_current(path, text):
    assert path.read_text("utf-8") == text, "run `make generate`"


def test_the_shipped_sample_day_is_what_its_seed_makes():
    assert gzip.decompress(SAMPLE_DAY.read_bytes()) == gzip.decompress(sample_day())
    assert gzip.decompress(sample_day(seed=2)) != gzip.decompress(SAMPLE_DAY.read_bytes())


def test_the_json_schemas_describe_real_input_and_output(tmp_path):
    events, feed = tmp_path / "events.jsonl", tmp_path / "feed.jsonl"
    curbside("replay", "--sample", "--events", events, "--feed", feed)
    texts = {
        "inputs": gzip.decompress(SAMPLE_DAY.read_bytes()).decode(),
        "events": events.read_text(),
        "feed": feed.read_text(),
    }
    for name, text in texts.items():
        schema = json.loads((ROOT / f"schemas/json/{name}.json").read_text())
        validator = jsonschema.Draft202012Validator(schema)
        one_of_each = {record["type"]: record for record in json_lines(text)}
        assert len(one_of_each) > 5
        for record in one_of_each.values():
            validator.validate(record)
            assert not validator.is_valid(record | {"ts": None})
