"""Resolves layers of settings into the rules in force on a trade date."""

import re
from bisect import bisect_right
from datetime import date
from typing import Any, Final

import msgspec

from curbside.errors import ConfigError
from curbside.rulebook.bands import Bands
from curbside.rulebook.keys import SESSION_KEYS, check_keys
from curbside.rulebook.settings import Rules
from curbside_schemas.values import SESSIONS

Layer = dict[str, Any]

# These decide where an order is routed and when a series dies, so a running exchange keeps them.
_FIXED: Final = ("units", "unit_of", "rules_as_of")
_FIXED_FOR_ROOT: Final = ("underlying", "kind", "settlement")


class Rulebook:
    """The shipped rulebook with its dated amendments, and the layers laid over it in order."""

    def __init__(self, layers: list[Layer]) -> None:
        self.layers = layers
        self._amendments: dict[str, Layer] = layers[0]["amendments"]
        self._effective = sorted(self._amendments)
        self._editions: dict[int, Rules] = {}
        self.latest = self._edition(len(self._effective))

    def on(self, trade_date: date) -> Rules:
        as_of = self.latest.rules_as_of or trade_date
        return self._edition(bisect_right(self._effective, as_of.isoformat()))

    def with_layer(self, layer: Layer) -> "Rulebook":
        """This rulebook under further settings, checked against each of its editions."""
        check_keys(layer)
        rulebook = Rulebook([*self.layers, layer])
        if "hours" in layer:  # the only settings whose validity turns on dated ones
            for amended in range(len(self._effective)):
                rulebook._edition(amended)
        return rulebook

    def with_change(self, change: Layer) -> "Rulebook":
        """As `with_layer`, for an exchange that is already running."""
        if "rulebook" in change:
            raise ConfigError("rulebook cannot change while the exchange runs")
        changed = self.with_layer(change)
        _check_unchanged(self.latest, changed.latest, _FIXED, "")
        for name, root in self.latest.roots.items():
            _check_unchanged(root, changed.latest.roots[name], _FIXED_FOR_ROOT, f"roots.{name}.")
        return changed

    def _edition(self, amended: int) -> Rules:
        if amended not in self._editions:
            amendments = [self._amendments[day] for day in self._effective[:amended]]
            self._editions[amended] = _resolve([self.layers[0], *amendments, *self.layers[1:]])
        return self._editions[amended]


def _check_unchanged(old: object, new: object, keys: tuple[str, ...], path: str) -> None:
    for key in keys:
        if getattr(old, key) != getattr(new, key):
            raise ConfigError(f"{path}{key} cannot change while the exchange runs")


def _resolve(layers: list[Layer]) -> Rules:
    merged: Layer = {}
    for layer in layers:
        merged = _overlay(merged, layer)
    merged["roots"] = {root: _resolve_root(root, layers) for root in merged["roots"]}
    try:
        return msgspec.convert(merged, Rules, dec_hook=_parse_setting)
    except msgspec.ValidationError as error:
        raise ConfigError(_locate(error, merged)) from None


def _overlay(lower: Layer, upper: Layer) -> Layer:
    merged = dict(lower)
    for key, value in upper.items():
        both_tables = isinstance(value, dict) and isinstance(lower.get(key), dict)
        merged[key] = _overlay(lower[key], value) if both_tables else value
    return merged


def _resolve_root(root: str, layers: list[Layer]) -> Layer:
    """Flatten a root's tables. A key set on the root replaces the lower layers' in all sessions."""
    resolved: Layer = {"underlying": root} | {session: {} for session in SESSIONS}
    for layer in layers:
        for table in (layer.get("defaults", {}), layer.get("roots", {}).get(root, {})):
            shared = {key: value for key, value in table.items() if key in SESSION_KEYS}
            sessions = {s: resolved[s] | shared | table.get(s, {}) for s in SESSIONS}
            resolved |= table | sessions
    resolved.setdefault("late_close", resolved["kind"] == "index")  # Rule 5.1(b)
    return resolved


def _parse_setting(setting_type: Any, value: object) -> object:
    return setting_type(value) if issubclass(setting_type, Bands) else setting_type.parse(value)


def _locate(error: msgspec.ValidationError, merged: Layer) -> str:
    """Put the key in front. msgspec does not name a table's entry, so find the one that fails."""
    cause, _, path = str(error).partition(" - at `$.")
    path = path.rstrip("`")
    if match := re.match(r"(roots|firms)\[\.\.\.\]", path):
        for name, table in merged[match[1]].items():
            try:
                alone = merged | {"roots": {}, "firms": {}, match[1]: {name: table}}
                msgspec.convert(alone, Rules, dec_hook=_parse_setting)
            except msgspec.ValidationError:
                path = path.replace("[...]", f".{name}", 1)
                if "gth" in table and table["gth"] == table.get("rth"):
                    path = path.replace(f"{name}.gth", name, 1)
                break
    return f"{path}: {cause}"
