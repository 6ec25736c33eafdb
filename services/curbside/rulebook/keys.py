"""Checks the names and the shape of one layer of settings, before any value is read."""

import re
from typing import Any, Final, get_args

from curbside.errors import ConfigError, suggest
from curbside.rulebook import settings
from curbside.rulebook.firm_settings import FirmRules
from curbside.rulebook.risk_settings import RiskCounting, RiskLimit
from curbside_schemas.osi import ROOT_PATTERN
from curbside_schemas.values import SESSIONS

SESSION_KEYS: Final = frozenset(settings.SessionRules.__struct_fields__)
ROOT_KEYS: Final = frozenset(settings.RootRules.__struct_fields__) | SESSION_KEYS
_TOP_KEYS: Final = frozenset(settings.Rules.__struct_fields__) | {
    "defaults",
    "index_wait",
    "rulebook",
}
_TABLES: Final = {
    "hours": settings.Hours,
    "halts": settings.HaltRules,
    "errors": settings.ErrorRules,
    "flex": settings.FlexRules,
    "obligations": settings.Obligations,
    "permissions": settings.Permissions,
}


def check_keys(layer: dict[str, Any]) -> None:
    _check_table(layer, _TOP_KEYS, "")
    for name, table_type in _TABLES.items():
        _check_table(layer.get(name, {}), frozenset(table_type.__struct_fields__), name)
    _table(layer.get("unit_of", {}), "unit_of")
    _check_root(layer.get("defaults", {}), "defaults")
    for root, table in _table(layer.get("roots", {}), "roots").items():
        if not re.fullmatch(ROOT_PATTERN, root, re.ASCII):
            raise ConfigError(
                f"roots.{root}: a root is one to six capital letters or digits, a letter first"
            )
        _check_root(table, f"roots.{root}")
    for firm, table in _table(layer.get("firms", {}), "firms").items():
        _check_firm(table, f"firms.{firm}")


def choices_for(key: str) -> list[str]:
    """The words that a root's or a firm's setting may be, or may list."""
    tables = (settings.RootRules, settings.SessionRules, FirmRules, RiskLimit)
    return [word for table in tables for word in _words(table.__annotations__.get(key))]


def _words(annotation: object) -> list[str]:
    if isinstance(annotation, str):
        return [annotation]
    return [word for part in get_args(annotation) for word in _words(part)]


def _check_root(table: object, path: str) -> None:
    checked = _check_table(table, ROOT_KEYS, path)
    for session in SESSIONS:
        _check_table(checked.get(session, {}), SESSION_KEYS, f"{path}.{session}")


def _check_firm(table: object, path: str) -> None:
    checked = _check_table(table, frozenset(FirmRules.__struct_fields__), path)
    counting = checked.get("risk_counting", {})
    _check_table(counting, frozenset(RiskCounting.__struct_fields__), f"{path}.risk_counting")
    limits = checked.get("risk", [])
    if not isinstance(limits, list | tuple) or not all(isinstance(each, dict) for each in limits):
        raise ConfigError(f"{path}.risk must be a list of tables; head each with [[{path}.risk]]")
    for index, limit in enumerate(limits):
        where = f"{path}.risk[{index}]"
        _check_table(limit, frozenset(RiskLimit.__struct_fields__), where)
        for key, example in (("counter", '"volume"'), ("limit", "500")):
            if key not in limit:
                raise ConfigError(f"{where}: it has no {key}; add one, as in {key} = {example}")


def _check_table(table: object, known: frozenset[str], path: str) -> dict[str, Any]:
    checked = _table(table, path)
    for key in checked:
        if key not in known:
            where = f"{path}.{key}" if path else key
            raise ConfigError(f"unknown key {where}; {suggest(key, known)}")
    return checked


def _table(value: object, path: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ConfigError(f"{path} must be a table, as in [{path}]")
    return value
