"""Reads story files. README.md gives the format."""

import json
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

# What the words after a type's name stand for. Any other field is written key=value.
SHORT_FORMS = {
    "order": "firm/id side qty@price",
    "cancel": "firm/id",
    "replace": "firm/id",
    "cross": "firm/id kind qty",
    "complex_order": "firm/id side qty@price",
    "flex_order": "firm/id side qty@price",
    "paired_order": "firm/id side qty@price",
    "auction_response": "firm/id auction_id qty@price",
    "error_claim": "firm trade_id kind",
    "error_ruling": "trade_id action",
    "quote": "firm bid_qty@bid ask_qty@ask",
    "away_quote": "bid_qty@bid ask_qty@ask",
    "away_trade": "qty@price",
    "market_quote": "bid_qty@bid ask_qty@ask",
    "market_trade": "qty@price",
    "index_value": "underlying value",
    "index_close": "underlying value",
    "accepted": "firm/id",
    "replaced": "firm/id",
    "quoted": "firm bid_qty@bid ask_qty@ask",
    "rejected": "firm/id reason rule",
    "cancelled": "firm/id qty reason rule",
    "restated": "firm/id reason price",
    "trade": "buy_firm/buy_id sell_firm/sell_id qty@price",
    "bbo": "bid_qty@bid ask_qty@ask",
    "complex_fill": "firm/id qty@price",
    "complex_bbo": "bid_qty@bid ask_qty@ask",
    "auction_started": "auction_id side qty@price",
    "auction_ended": "auction_id qty",
    "trade_corrected": "trade_id new_price reason",
    "status": "state session",
    "opened": "opening qty@price",
    "auction_update": "condition",
    "halt_declared": "reason",
    "halt_lifted": "reason",
    "notice": "action",
    "feed trade": "qty@price",
    "feed quote": "bid_qty@bid ask_qty@ask",
    "feed status": "state session",
}

_WHEN = re.compile(r"(?:(\d{4}-\d\d-\d\d)\b *)?(\d\d:\d\d\S*)? *")
_CLOCK = re.compile(r"\d\d:\d\d(:[\d.]+)?")
_WORD = re.compile(r"(?:(\w+)=)?(\S+) *")


class StoryError(Exception):
    """A story cannot be read. This is not the exchange's fault."""


@dataclass
class Line:
    """An input, the passing of time (no `type`), or an expectation."""

    where: str
    text: str
    time: str | None
    series: str | None
    type: str = ""
    fields: dict = field(default_factory=dict)
    mode: str = ""  # of an expectation: "", "no" or "now"
    feed: bool = False
    expected: list["Line"] = field(default_factory=list)


@dataclass
class Story:
    topic: str
    title: str
    config: dict
    steps: list[Line]


def read_stories(path: Path) -> list[Story]:
    return parse_stories(path.read_text("utf-8"), path.name)


def parse_stories(text: str, name: str) -> list[Story]:
    """What comes before the first title is the beginning of every story in the file."""
    preamble = lines = []
    titled = {}
    for number, line in enumerate(text.splitlines(), 1):
        if line.startswith("== "):
            if line[3:] in titled:
                raise StoryError(f"{name}:{number}: another story has this title")
            titled[line[3:]] = lines = []
        elif line.strip() and not line.lstrip().startswith("#"):
            lines.append((f"{name}:{number}", line))
    stories = []
    for title, lines in titled.items():
        config = _overlay(_config(preamble), _config(lines))
        steps = _Reader().read(preamble + lines)
        if not any(step.expected for step in steps):
            raise StoryError(f"{name}: {title!r} expects nothing")
        stories.append(Story(Path(name).stem, title, config, steps))
    return stories


def _config(lines):
    return tomllib.loads("\n".join(line[1:] for _, line in lines if line.startswith("|")))


def _overlay(lower, upper):
    tables = [key for key in upper if isinstance(lower.get(key), dict)]
    return lower | upper | {key: _overlay(lower[key], upper[key]) for key in tables}


def _leg(ratio, symbol):
    return {"symbol": symbol, "side": "sell" if ratio[0] == "-" else "buy", "ratio": int(ratio[1:])}


class _Reader:
    def __init__(self):
        self.names, self.steps = {}, []
        self.date = self.time = self.series = None

    def read(self, lines):
        for where, text in lines:
            try:
                self._read(where, re.sub(r"\$(\w+)", lambda name: self.names[name[1]], text))
            except KeyError as error:
                raise StoryError(f"{where}: no `let` defines {error}") from None
            except ValueError as error:
                raise StoryError(f"{where}: {error}") from None
        return self.steps

    def _read(self, where, text):
        if match := re.fullmatch(r"let (\w+) = (.+)", text):
            self.names[match[1]] = match[2]
        elif match := re.fullmatch(r"series (\S+)", text):
            self.series = match[1]
        elif text.startswith(" "):
            if not self.steps:
                raise ValueError("an expectation must follow an input or a time")
            self.steps[-1].expected.append(self._expectation(where, text.strip()))
        elif not text.startswith("|"):
            self._step(where, text)

    def _step(self, where, text):
        when = _WHEN.match(text)
        self.date = when[1] or self.date
        kind, _, rest = text[when.end() :].partition(" ")
        if when[2]:
            self.time = f"{self.date}T{when[2]}"
        elif not kind:
            return
        elif self.time is None:
            raise ValueError("the first input needs a time")
        fields = self._fields(kind, rest)
        self.steps.append(Line(where, text, self.time, self.series, kind, fields))

    def _expectation(self, where, text):
        when = _WHEN.match(text)
        time = when[2] and f"{when[1] or self.date}T{when[2]}"
        words = re.fullmatch(r"(?:(no|now) )?(feed )?(\w+) *(.*)", text[when.end() :])
        if words is None:
            raise ValueError("an expectation needs an event type")
        mode, feed, kind, rest = words.groups("")
        fields = self._fields(feed + kind, rest)
        if "text" in fields:
            raise ValueError("wording may change; expect the reason code")
        if kind in ("rejected", "cancelled") and not mode and not {"reason", "rule"} <= set(fields):
            raise ValueError("give the reason code and the rule, or - if there is no rule")
        return Line(where, text, time, self.series, kind, fields, mode, bool(feed))

    def _fields(self, kind, text):
        short, fields = SHORT_FORMS.get(kind, "").split(), {}
        while text:
            word = _WORD.match(text)
            key, value, end = word[1], word[2], word.end()
            if key and value[0] in '[{"':
                fields[key], length = json.JSONDecoder().raw_decode(text[word.start(2) :])
                end = word.start(2) + length
            elif key == "legs":
                fields[key] = [_leg(*each.split("*")) for each in value.split(",")]
            elif key:
                fields[key] = self._value(value)
            elif short:
                keys = re.split("[/@]", short.pop(0))
                parts = re.split("[/@]", value, maxsplit=len(keys) - 1)
                fields |= zip(keys, map(self._value, parts), strict=False)
            else:
                raise ValueError(f"write {value} as key=value")
            text = text[end:].lstrip()
        return fields

    def _value(self, word):
        if _CLOCK.fullmatch(word):
            return f"{self.date}T{word}"
        return None if word == "-" else word
