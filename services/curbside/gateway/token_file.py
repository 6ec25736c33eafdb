"""The credentials file, as a running gateway follows it.

A start refuses a file with any mistake. Once running, each entry stands or falls alone, so that a
mistake in one never keeps a withdrawn token alive in another.
"""

import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Final, NamedTuple

import msgspec

from curbside.core import credentials
from curbside.errors import ConfigError

_FIRMS_HEADER: Final = re.compile(r"^[ \t]*\[[ \t]*firms[ \t]*\].*$", re.MULTILINE)


class Owner(NamedTuple):
    name: str
    is_firm: bool


_STAFF: Final = [Owner(name, False) for name in credentials.STAFF]
_Entries = list[tuple[Owner, object]]


class TokenFile:
    def __init__(self, path: Path, complain: Callable[[str], object]) -> None:
        self.tokens: dict[Owner, str] = {}
        self._path = path
        self._complain = complain
        self._glimpsed: str | None = None
        self._taken: tuple[str, list[Owner]] | None = None
        self._complaints: set[str] = set()

    def refresh(self, firms: Iterable[str]) -> bool:
        """Returns whether the tokens may have changed.

        An edit counts when it is seen twice running, since an editor may empty the file first.
        """
        owners = [*_STAFF, *(Owner(firm, True) for firm in firms)]
        try:
            text = self._read()
        except OSError as error:
            self._report([f"{error.strerror}, so the tokens stay as they were"])
            return False
        is_steady = text == self._glimpsed or self._taken is None
        self._glimpsed = text
        if not is_steady or self._taken == (text, owners):
            return False
        self._taken = text, owners
        self._take(text, owners)
        return True

    def _read(self) -> str:
        try:
            return self._path.read_text("utf-8-sig", errors="replace")
        except FileNotFoundError:
            return ""

    def _take(self, text: str, owners: list[Owner]) -> None:
        entries, problems = _entries(text)
        tokens = _sound(entries, owners, problems)
        if problems and not tokens and not any(owner in owners for owner, _ in entries):
            self._report(["it has no entry that can be read, so the tokens stay as they were"])
            return
        named = {owner for owner, _ in entries}
        if fresh := {owner: credentials.new_token() for owner in owners if owner not in named}:
            try:
                tokens |= self._issue(text, tokens, fresh, is_sound=not problems)
            except ConfigError as error:
                problems.append(str(error))
            # The file has changed, or else the write is to be tried again.
            self._glimpsed, self._taken = None, ("", [])
        self.tokens = {owner: tokens[owner] for owner in owners if owner in tokens}
        self._report(problems)

    def _issue(
        self, text: str, tokens: dict[Owner, str], fresh: dict[Owner, str], is_sound: bool
    ) -> dict[Owner, str]:
        """Returns those that were written. A file with mistakes keeps them, to be mended."""
        if is_sound:
            staff, firms = _split(tokens | fresh)
            credentials.write_private(self._path, credentials.as_text(staff, firms))
            return fresh
        staff, firms = _split(fresh)
        if (header := _FIRMS_HEADER.search(text)) is None:
            fresh = {owner: token for owner, token in fresh.items() if not owner.is_firm}
        elif firms:
            added = credentials.as_lines(firms).removesuffix("\n")
            text = f"{text[: header.end()]}\n{added}{text[header.end() :]}"
        if fresh:
            credentials.write_private(self._path, credentials.as_lines(staff) + text)
        return fresh

    def _report(self, problems: list[str]) -> None:
        for problem in sorted(set(problems) - self._complaints):
            self._complain(f"{self._path}: {problem}")
        self._complaints = set(problems)


def _entries(text: str) -> tuple[_Entries, list[str]]:
    """No problem quotes the file, since a mistyped line may hold a token."""
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return _line_by_line(text)
    return _flattened(table), []


def _line_by_line(text: str) -> tuple[_Entries, list[str]]:
    entries: _Entries = []
    problems, among_firms = ["this is not TOML, so it is read a line at a time"], False
    for number, line in enumerate(text.splitlines(), 1):
        if line.lstrip().startswith("["):
            among_firms = True
            continue
        try:
            table = tomllib.loads(line)
        except tomllib.TOMLDecodeError:
            problems.append(f"line {number} cannot be read")
            table = {line.partition("=")[0].strip(" \t\"'"): None}
        entries += _flattened({"firms": table} if among_firms else table)
    return entries, problems


def _flattened(table: dict[str, Any]) -> _Entries:
    entries: _Entries = []
    for name, value in table.items():
        if name == "firms" and isinstance(value, dict):
            entries += [(Owner(firm, True), token) for firm, token in value.items()]
        else:
            entries.append((Owner(name, False), value))
    return entries


def _sound(entries: _Entries, known: list[Owner], problems: list[str]) -> dict[Owner, str]:
    """An entry that is in any doubt lets no one in."""
    owners = Counter(owner for owner, _ in entries)
    values = Counter(value for _, value in entries if isinstance(value, str))
    tokens = {}
    for owner, value in entries:
        name = owner.name if owner in known else "an unknown name"
        if not owner.is_firm and owner not in _STAFF:
            problems.append("an entry above [firms] is neither desk nor signals")
        elif (token := _as_token(value)) is None:
            problems.append(f"{name} is shut out: a token is 16 to 128 visible characters")
        elif owners[owner] > 1 or values[token] > 1:
            problems.append(f"{name} is shut out: its name or its token comes twice")
        else:
            tokens[owner] = token
    return tokens


def _as_token(value: object) -> str | None:
    try:
        token: str = msgspec.convert(value, credentials.Token)
    except msgspec.ValidationError:
        return None
    return token


def _split(tokens: dict[Owner, str]) -> tuple[dict[str, str], dict[str, str]]:
    staff = {owner.name: token for owner, token in tokens.items() if not owner.is_firm}
    return staff, {owner.name: token for owner, token in tokens.items() if owner.is_firm}
