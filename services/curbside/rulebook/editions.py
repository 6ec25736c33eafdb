"""Resolves layers of settings into the rules in force on a trade date."""

import re
from bisect import bisect_right
from datetime import date
from functools import lru_cache
from typing import Any, Final

import msgspec

from curbside.errors import ConfigError, suggest
from curbside.rulebook.bands import Bands
from curbside.rulebook.keys import SESSION_KEYS, check_keys, choices_for
from curbside.rulebook.risk_settings import EACH_UNDERLYING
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
        if "index_wait" in layer:  # whether there is an index feed is true of a whole exchange
            defaults = {"index_wait": layer["index_wait"]} | layer.get("defaults", {})
            layer = layer | {"defaults": defaults}
            del layer["index_wait"]
        rulebook = Rulebook([*self.layers, layer])
        if "hours" in layer:  # the only settings whose validity turns on dated ones
            for amended in range(len(self._effective)):
                rulebook._edition(amended)
        # Not asked of older editions: there a late entry time just means no queuing.
        if rulebook.latest.hours.gth_entry_is_late:
            raise ConfigError("hours: gth_entry cannot be after gth_opens")
        for firm in layer.get("firms", {}):
            _check_risk_scopes(rulebook.latest, firm)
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


def _check_risk_scopes(rules: Rules, firm: str) -> None:
    """A limit on a misspelt underlying would leave the firm unprotected, and nobody the wiser."""
    known = {root.underlying for root in rules.roots.values()} | {EACH_UNDERLYING}
    for index, limit in enumerate(rules.firms[firm].risk):
        name, where = limit.underlying, f"firms.{firm}.risk[{index}].underlying"
        if name is None or name in known:
            continue
        if name in rules.roots:
            underlying = rules.roots[name].underlying
            raise ConfigError(f"{where}: {name} is a root; did you mean {underlying!r}?")
        raise ConfigError(f"{where}: no root has the underlying {name!r}; {suggest(name, known)}")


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
        defaults = _resolve_root("defaults", layers)
        raise ConfigError(_explain(error, merged, defaults)) from None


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
    if issubclass(setting_type, Bands):
        return _parse_bands(setting_type, msgspec.msgpack.encode(value))
    return setting_type.parse(value)


@lru_cache(maxsize=256)
def _parse_bands(kind: type[Bands], encoded: bytes) -> Bands:
    """The same few tables recur in every root, session and edition, and are never changed."""
    return kind(msgspec.msgpack.decode(encoded))


def _explain(error: msgspec.ValidationError, merged: Layer, defaults: Layer) -> str:
    """Put the key in front. msgspec does not name a table's entry, so find the one that fails."""
    cause, _, path = str(error).partition(" - at `$.")
    path = path.rstrip("`")
    if match := re.match(r"(roots|firms)\[\.\.\.\]", path):
        tables = {f"{match[1]}.{name}": table for name, table in merged[match[1]].items()}
        for where, table in ({"defaults": defaults} | tables).items():
            kind = "roots" if where == "defaults" else match[1]
            try:
                alone = merged | {"roots": {}, "firms": {}, kind: {where: table}}
                msgspec.convert(alone, Rules, dec_hook=_parse_setting)
            except msgspec.ValidationError as failure:
                if str(failure) != str(error):
                    continue
                path = path.replace(match[0], where, 1)
                if "gth" in table and table["gth"] == table.get("rth"):
                    path = f"{path}.".replace(f"{where}.gth.", f"{where}.", 1).removesuffix(".")
                break
    if value := re.fullmatch(r"Invalid enum value '(.*)'", cause):
        key = path.rpartition(".")[2].partition("[")[0]
        cause = f"unknown value {value[1]!r}; {suggest(value[1], choices_for(key))}"
    return f"{path}: {cause}"
