"""Reads the shipped rulebooks and a user's configuration file."""

import re
import tomllib
from importlib import resources
from pathlib import Path
from typing import Final

import msgspec

from curbside.core.decoding import streams
from curbside.core.decoding.style import Style
from curbside.errors import ConfigError, suggest
from curbside.rulebook.editions import Layer, Rulebook
from curbside.rulebook.tidy import SettingError, tidy_settings
from curbside.rulebook.toml_text import line_of, parse_toml
from curbside_schemas.values import MARKET_FIRM

_RULEBOOKS: Final = {"cboe": ["cboe.toml"], "edgx": ["cboe.toml", "edgx.toml"]}
_LONGEST: Final = 1 << 22
_KEY_IN_MESSAGE: Final = re.compile(r"(?:unknown (?:key )?)?([^\s:;]+)")


def load_rulebook(config: Path | None = None) -> Rulebook:
    """The shipped rulebook, under the configuration file if there is one."""
    if config is None:
        return make_rulebook({})
    try:
        return _from_text(_read(config))
    except OSError as error:
        raise ConfigError(f"{config}: {error.strerror}") from None
    except ConfigError as error:
        raise ConfigError(f"{config}: {error}") from None
    except RecursionError:
        raise ConfigError(f"{config}: the settings are nested too deeply") from None


def make_rulebook(settings: Layer) -> Rulebook:
    """The shipped rulebook under `settings`, which have the shape of the configuration file."""
    name = str(settings.get("rulebook", "cboe"))
    if name not in _RULEBOOKS:
        raise ConfigError(f"unknown rulebook {name!r}; {suggest(name, _RULEBOOKS)}")
    folder = resources.files("curbside.rulebook")
    texts = [folder.joinpath(file).read_text("utf-8") for file in _RULEBOOKS[name]]
    shipped = [_plain(tomllib.loads(text)) for text in texts]
    rulebook = Rulebook(shipped).with_layer(_plain(settings))
    if MARKET_FIRM in rulebook.latest.firms and "market_firm" in rulebook.latest.corrections:
        raise ConfigError(f"firms.{MARKET_FIRM}: that stands for the recorded market; rename it")
    return rulebook


def _read(config: Path) -> str:
    with config.open("rb") as raw:
        try:
            text = streams.as_text(streams.unpacked(raw)).read(_LONGEST + 1)
        except (*streams.DAMAGED, UnicodeError) as error:
            raise ConfigError(f"the file is cut short or damaged: {error}") from None
        except ValueError as error:
            raise ConfigError(f"{str(error).partition(';')[0]}; give a TOML file") from None
    if len(text) > _LONGEST:
        raise ConfigError(f"it is over {_LONGEST:,} characters; check that it is the right file")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            lines.append(streams.mended(line))
        except ValueError as error:
            raise ConfigError(f"line {number}: {error}") from None
    return "\n".join(lines)


def _from_text(text: str) -> Rulebook:
    try:
        settings = parse_toml(text)
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f'{error}; write [table], or key = "value", and each just once') from None
    except (ValueError, ArithmeticError):  # Python's limits on digits and exponents
        raise ConfigError("a number is too large") from None
    try:
        return make_rulebook(tidy_settings(settings, Style()))
    except (ConfigError, SettingError) as error:
        key = _KEY_IN_MESSAGE.match(str(error))
        line = key and line_of(key[1], text)
        raise ConfigError(f"line {line}: {error}" if line else str(error)) from None


def _plain(settings: Layer) -> Layer:
    """Dates and times as strings, so that a layer reads back from the log as it was written."""
    try:
        layer: Layer = msgspec.msgpack.decode(msgspec.msgpack.encode(msgspec.to_builtins(settings)))
    except OverflowError:
        raise ConfigError("a number is too large") from None
    return layer
