"""Reads the shipped rulebooks and a user's configuration file."""

import codecs
import tomllib
from importlib import resources
from pathlib import Path
from typing import Final

import msgspec

from curbside.errors import ConfigError, suggest
from curbside.rulebook.editions import Layer, Rulebook

_RULEBOOKS: Final = {"cboe": ["cboe.toml"], "edgx": ["cboe.toml", "edgx.toml"]}


def load_rulebook(config: Path | None = None) -> Rulebook:
    """The shipped rulebook, under the configuration file if there is one."""
    if config is None:
        return make_rulebook({})
    try:
        return make_rulebook(_parse(_decode(config.read_bytes())))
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
    shipped = [_parse(folder.joinpath(file).read_text("utf-8")) for file in _RULEBOOKS[name]]
    return Rulebook(shipped).with_layer(_plain(settings))


def _decode(data: bytes) -> str:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"line {line} is not UTF-8; save the file as UTF-8") from None


def _parse(text: str) -> Layer:
    try:
        settings = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(str(error)) from None
    except ValueError:  # Python's limit on the digits of an integer
        raise ConfigError("a number is too large") from None
    return _plain(settings)


def _plain(settings: Layer) -> Layer:
    """Dates and times as strings, so that a layer reads back from the log as it was written."""
    try:
        layer: Layer = msgspec.msgpack.decode(msgspec.msgpack.encode(msgspec.to_builtins(settings)))
    except OverflowError:
        raise ConfigError("a number is too large") from None
    return layer
