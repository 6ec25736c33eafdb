"""Rewrites the files that are derived from the source. A test fails if one is stale."""

import json
import re
from pathlib import Path
from typing import Any, get_args

import msgspec

from curbside.cli.live.history_pages import PAGES
from curbside.gateway.http.app import routes
from curbside.gateway.http.openapi import openapi_document
from curbside.rulebook import reasons
from curbside.rulebook.availability import AVAILABILITY
from curbside.tools.sample import SAMPLE_DAY
from curbside.tools.sample.day import sample_day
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
        ROOT / "schemas/json/openapi.json": _json(openapi_document(routes(PAGES))),
        ROOT / "schemas/json/asyncapi.json": _json(_asyncapi()),
        ROOT / "docs/orders.md": _with_table("docs/orders.md", _availability()),
        ROOT / "docs/reasons.md": _with_table("docs/reasons.md", _reasons()),
    }


def _schema(title: str, union: Any) -> str:
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": title}
    schema = head | msgspec.json.schema(union)
    for definition in schema["$defs"].values():
        if title != "Input":  # a later release may add fields to what it writes
            definition.pop("additionalProperties", None)
    return _json(schema)


def _json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=2) + "\n"


def _asyncapi() -> dict[str, Any]:
    kinds = get_args(AnyFeedMessage)
    refs = "#/components/schemas/{name}"
    payloads, schemas = msgspec.json.schema_components(kinds, ref_template=refs)
    messages = {
        kind.__struct_config__.tag: _kafka_message(kind, payload)
        for kind, payload in zip(kinds, payloads, strict=True)
    }
    channel = {
        "address": "{prefix}.marketdata",
        "description": "One JSON message a record. The partition is the matching unit, and `seq` "
        "is gap-free in it. Read with isolation.level=read_committed.",
        "parameters": {"prefix": {"description": "The last part of the log's URL."}},
        "messages": messages,
    }
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "Curbside market data",
            "version": "1",
            "description": "The public feed. It names no firm. To join late, start from the "
            "gateway's GET /v1/feed/snapshot, and seek each partition to its entry in `offsets`.",
        },
        "defaultContentType": "application/json",
        "servers": {"broker": {"host": "127.0.0.1:9092", "protocol": "kafka"}},
        "channels": {"marketdata": channel},
        "operations": {"publish": {"action": "send", "channel": {"$ref": "#/channels/marketdata"}}},
        "components": {"schemas": schemas},
    }


def _kafka_message(kind: Any, payload: dict[str, Any]) -> dict[str, Any]:
    field = next(f for f in ("symbol", "root", "underlying") if f in kind.__struct_fields__)
    key = {"type": "string", "description": f"The message's `{field}`; no key if that is null."}
    return {
        "summary": kind.__doc__,
        "payload": payload,
        "bindings": {"kafka": {"key": key, "bindingVersion": "0.5.0"}},
    }


def _with_table(page: str, rows: list[list[str]]) -> str:
    rows.insert(1, ["---"] * len(rows[0]))
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    between_marks = r"(?s)(?<=<!-- generated -->\n).*(?=<!-- end -->)"
    return re.sub(between_marks, lambda _: table, (ROOT / page).read_text("utf-8"))


def _availability() -> list[list[str]]:
    heading = ["Feature", "Name in `disabled`", "GTH", "RTH", "Curb", "Must be RTH Only", "Rule"]
    electronic = [feature for feature, row in AVAILABILITY.items() if row.sessions]
    floor_only = [feature for feature, row in AVAILABILITY.items() if not row.sessions]
    return [heading, *map(_availability_row, electronic + floor_only)]


def _availability_row(feature: str) -> list[str]:
    row = AVAILABILITY[feature]
    sessions = ["yes" if session in row.sessions else "no" for session in SESSIONS]
    rth_only = "yes" if row.rth_only else ""
    return [row.name, f"`{feature}`", *sessions, rth_only, row.rule]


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
