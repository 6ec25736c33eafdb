"""The sample trading day that ships with the package, and the generator that makes it."""

from pathlib import Path
from typing import Final

SAMPLE_DAY: Final = Path(__file__).with_name("day.jsonl.gz")
