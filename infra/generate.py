"""Rewrites the files that are derived from the source. A test fails if one is stale."""

import json
import re
from pathlib import Path
from typing import Any

import msgspec

from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY
from curbside.sample import SAMPLE_DAY
from curbside.sample.day import sample_day
from curbside_schemas.events import AnyEvent
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.inputs import Input
from curbside_schemas.text import TextReader
from curbside_schemas.values import SESSIONS

ROOT = Path(__file__).parents[1]


def text_files() -> dict[Path, str]:
    return {
        ROOT / "schemas/json/inputs.json": _schema("Input", TextReader(Input).text_union),
        ROOT / "schemas/json/events.json": _schema("Event", TextReader(AnyEvent).text_union),
        ROOT / "schemas/json/feed.json": _schema("Feed message", AnyFeedMessage),
        ROOT / "docs/orders.md": _with_table("docs/orders.md", _availability()),
        ROOT / "docs/reasons.md": _with_table("docs/reasons.md", _reasons()),
    }


def _schema(title: str, union: Any) -> str:
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": title}
    schema = head | msgspec.json.schema(union)
    for definition in schema["$defs"].values():
        if title != "Input":  # a later release may add fields to what it writes
            definition.pop("additionalProperties", None)
    return json.dumps(schema, indent=2) + "\n"


def _with_table(page: str, rows: list[list[str]]) -> str:
    rows.insert(1, ["---"] * len(rows[0]))
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    between_marks = r"(?s)(?<=<!-- generated -->\n).*(?=<!-- end -->)"
    return re.sub(between_marks, lambda _: table, (ROOT / page).read_text("utf-8"))


def _availability() -> list[list[str]]:
    return [["Feature", "Name in `disabled`", "GTH", "RTH", "Curb", "Must be RTH Only", "Rule"]] + [
        [
            *(row.name, f"`{feature}`"),
            *("yes" if session in row.sessions else "no" for session in SESSIONS),
            *("yes" if row.rth_only else "", row.rule),
        ]
        for feature, row in AVAILABILITY.items()
    ]


def _reasons() -> list[list[str]]:
    every = [value for value in vars(reasons).values() if isinstance(value, reasons.Reason)]
    return [["Code", "Rule", "Text"]] + [
        [f"`{reason.code}`", reason.rule or "", re.sub(r"\{(\w+)\}", r"*\1*", reason.text)]
        for reason in sorted(every, key=lambda reason: reason.code)
    ]


if __name__ == "__main__":
    for path, text in text_files().items():
        path.write_text(text, "utf-8")
    SAMPLE_DAY.write_bytes(sample_day())
