"""Plays a story through the whole exchange, and holds it to the story's expectations."""

import json
import re
from functools import cache
from typing import get_args

import msgspec

from curbside.rulebook.config import make_rulebook
from curbside.tools.replay.lockstep import Lockstep
from curbside_schemas.events import AnyEvent
from curbside_schemas.feed import AnyFeedMessage
from curbside_schemas.inputs import Input
from curbside_schemas.osi import parse_symbol
from curbside_schemas.text import TextReader, to_json_lines
from curbside_schemas.times import format_time, parse_time
from tests.matcher.checked import checked_lockstep
from tests.scenarios.story import Line, Story, StoryError

MUST_BE_LISTED = ("trade", "rejected", "cancelled")
_EMPTY_BOOK = {"type": "bbo", "bid": None, "bid_qty": 0, "ask": None, "ask_qty": 0}
_TIME = re.compile(r"\d{4}-\d\d-\d\dT")
_READER = TextReader(Input)


def _fields_by_type(union):
    return {
        member.__struct_config__.tag: {f.name: f for f in msgspec.structs.fields(member)}
        for member in get_args(union)
    }


_INPUTS, _EVENTS, _FEED = map(_fields_by_type, (Input, AnyEvent, AnyFeedMessage))


@cache
def _rulebook(config):
    return make_rulebook(json.loads(config))


def play(story: Story) -> Lockstep:
    rulebook = _rulebook(msgspec.json.encode(story.config))
    exchange = checked_lockstep(rulebook.latest.units, publishes=True)
    exchange.start(rulebook, parse_time(story.steps[0].time))
    events, feed = [], []
    for step in story.steps:
        ts = parse_time(step.time)
        if ts < exchange.now:
            raise StoryError(f"{step.where}: time cannot run backwards")
        if step.type:
            exchange.submit(_record(step))
        else:
            exchange.run_until(ts)
        new_events = _as_text(exchange.events[len(events) :])
        new_feed = _as_text(exchange.feed[len(feed) :])
        events += new_events
        feed += new_feed
        _check(step, [line for line in step.expected if line.feed], new_feed, feed)
        left = _check(step, [line for line in step.expected if not line.feed], new_events, events)
        if unlisted := [event for event in left if event["type"] in MUST_BE_LISTED]:
            _fail(step, "produced events that the story does not list", unlisted)
    return exchange


def _as_text(messages):
    return [json.loads(line) for line in to_json_lines(messages).splitlines()]


def _record(step: Line):
    known = _known_fields(step, _INPUTS)
    implied = {key: value for key, value in _subject(step).items() if key in known}
    fields = {key: value for key, value in implied.items() if known[key].required} | step.fields
    if step.type == "paired_order" and not {"legs", "flex"} & step.fields.keys():
        fields = {"symbol": implied.get("symbol")} | fields
    try:
        return _READER.from_fields({"type": step.type, "ts": step.time} | fields)
    except ValueError as error:
        raise StoryError(f"{step.where}: {error}") from None


def _known_fields(line: Line, types):
    if line.type not in types:
        raise StoryError(f"{line.where}: there is no type {line.type}")
    if unknown := set(line.fields) - set(types[line.type]):
        raise StoryError(f"{line.where}: {line.type} has no field {min(unknown)}")
    return types[line.type]


def _subject(line: Line):
    if line.series is None:
        return {}
    osi = parse_symbol(line.series)
    return {"symbol": osi.symbol, "root": osi.root}


def _wanted(line: Line):
    """An event that always names a series or a root is about the story's, unless it says so."""
    known = _known_fields(line, _FEED if line.feed else _EVENTS)
    implied = {k: v for k, v in _subject(line).items() if k in known and known[k].type is str}
    wanted = {"type": line.type} | implied | line.fields
    if osi := parse_symbol(wanted.get("symbol") or ""):
        wanted["symbol"] = osi.symbol
    return wanted | ({"ts": line.time} if line.time else {})


def _check(step: Line, expected: list[Line], new: list[dict], history: list[dict]) -> list[dict]:
    """Returns the new events that no expectation claimed."""
    claimed, reached = set(), {}
    for line in expected:
        wanted = _wanted(line)
        if line.mode == "now":
            latest = _latest(wanted, history)
            if not _matches(wanted, latest):
                _fail(line, "is not how things stand", [latest])
        elif line.mode == "no":
            if found := [event for event in new if _matches(wanted, event)]:
                _fail(line, "is contradicted", found)
        else:
            wanted.setdefault("ts", step.time)
            later = range(reached.get(line.type, -1) + 1, len(new))
            index = next((i for i in later if _matches(wanted, new[i])), None)
            if index is None:
                near = [event for event in new if event["type"] in (line.type, *MUST_BE_LISTED)]
                _fail(line, "did not happen, or not then, or not in this order", near)
            reached[line.type] = index
            claimed.add(index)
    return [event for index, event in enumerate(new) if index not in claimed]


def _latest(wanted, history):
    subject = {key: wanted[key] for key in ("type", "symbol", "root") if key in wanted}
    nothing = subject | _EMPTY_BOOK if wanted["type"] == "bbo" else {}
    return next((event for event in reversed(history) if _matches(subject, event)), nothing)


def _matches(wanted, event):
    return all(key in event and _same(value, event[key]) for key, value in wanted.items())


def _same(wanted, actual):
    if wanted == actual:
        return True
    if not isinstance(wanted, str):
        return False
    if isinstance(actual, int):
        return wanted == json.dumps(actual)
    return bool(_TIME.match(wanted)) and format_time(parse_time(wanted)) == actual


def _fail(line: Line, problem, events):
    __tracebackhide__ = True
    hidden = ("unit", "seq", "cause", "text")
    shown = [" ".join(f"{k}={v}" for k, v in each.items() if k not in hidden) for each in events]
    raise AssertionError("\n    ".join([f"{line.where}: `{line.text}` {problem}:", *shown]))
