"""The file of tokens with which firms, the desk and signal sources sign in.

It is made on first use, is readable by its owner alone, and is no part of the log.
"""

import json
import os
import secrets
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Final

import msgspec
from msgspec import Meta, Struct, field

from curbside.errors import ConfigError

Token = Annotated[str, Meta(pattern=r"^[!-~]{16,128}$")]
_DEFAULT_NAME: Final = "curbside-credentials.toml"


class Credentials(Struct, forbid_unknown_fields=True):
    desk: Token
    signals: Token
    firms: dict[str, Token] = field(default_factory=dict)

    def __repr__(self) -> str:
        return "Credentials(...)"


def default_path(log_url: str | None) -> Path:
    """Beside an embedded log; otherwise in the working directory."""
    if log_url is None or "://" in log_url:
        return Path(_DEFAULT_NAME)
    return Path(f"{log_url}.credentials.toml")


def read_credentials(path: Path) -> Credentials:
    try:
        credentials = msgspec.convert(tomllib.loads(path.read_text("utf-8-sig")), Credentials)
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError):
        raise ConfigError(f"{path}: this is not TOML in UTF-8") from None
    except msgspec.ValidationError as error:
        raise ConfigError(f"{path}: {error}; a token is 16 to 128 visible characters") from None
    tokens = [credentials.desk, credentials.signals, *credentials.firms.values()]
    if len(set(tokens)) < len(tokens):
        raise ConfigError(f"{path}: two entries share a token; give each its own")
    return credentials


def ensure_credentials(path: Path, firms: Iterable[str]) -> Credentials:
    """Read the file, first giving a new token to whoever has none."""
    existing = read_credentials(path) if path.exists() else None
    credentials = existing or Credentials(_new_token(), _new_token())
    missing = [firm for firm in firms if firm not in credentials.firms]
    if existing is None or missing:
        credentials.firms |= {firm: _new_token() for firm in missing}
        _write(path, credentials)
    return credentials


def _new_token() -> str:
    return secrets.token_hex(20)


def _write(path: Path, credentials: Credentials) -> None:
    quote = json.JSONEncoder(ensure_ascii=False).encode  # a JSON string is a TOML string
    lines = [
        "# Keep this private. Delete a firm's line, and it gets a new token.",
        f"desk = {quote(credentials.desk)}",
        f"signals = {quote(credentials.signals)}",
        "\n[firms]",
        *(f"{quote(firm)} = {quote(token)}" for firm, token in credentials.firms.items()),
    ]
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with open(draft, "w", encoding="utf-8", opener=_private) as file:
            file.write("\n".join(lines) + "\n")
        draft.replace(path)
    except OSError as error:
        raise ConfigError(f"cannot write {path}: {error.strerror}") from None


def _private(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_EXCL, 0o600)
