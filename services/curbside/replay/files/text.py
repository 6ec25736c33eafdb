"""Tells JSON Lines from CSV."""

import io
import re
from collections.abc import Iterator
from typing import Final

from curbside.decoding.words import trimmed
from curbside.replay.files.json_lines import REMARKS, read_json_lines
from curbside.replay.files.lines import AS_LINES, BLANK, Lines
from curbside.replay.files.reading import Reading
from curbside.replay.files.source import Source
from curbside.replay.files.table import Table
from curbside_schemas.values import Record

_ARRAY: Final = re.compile(r"\[\s*($|[\[\]{])")


def read_text(source: Source, stream: io.BufferedReader, reading: Reading) -> Iterator[Record]:
    lines = Lines(source, stream)
    for line in lines:
        text = trimmed(line)
        if not text or text.startswith(REMARKS):
            lines.pass_over(BLANK + len(line))
            continue
        if _ARRAY.match(text):
            raise source.error(f"each line must be one JSON object; {AS_LINES}")
        if text == "{":
            raise source.error("the record is spread over lines; put each on one with jq -c .")
        lines.put_back(line)
        is_json = text.startswith("{")
        return read_json_lines(lines, reading) if is_json else iter(Table(lines, reading))
    return iter(())
