"""The file of tokens with which firms, the desk and signal sources sign in.

It is made on first use, is readable by its owner alone, and is no part of the log.
"""

import json
import os
import secrets
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Final

import msgspec
from msgspec import Meta, Struct, field

from curbside.errors import ConfigError

Token = Annotated[str, Meta(pattern=r"^[!-~]{16,128}$")]
STAFF: Final = ("desk", "signals")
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
    return _checked(path, _read_table(path))


def ensure_credentials(path: Path, firms: Iterable[str]) -> Credentials:
    """Read the file, first giving a new token to whoever has none."""
    table = _read_table(path) if path.exists() else {}
    new_staff = {name: new_token() for name in STAFF if name not in table}
    credentials = _checked(path, table | new_staff)
    new_firms = {firm: new_token() for firm in firms if firm not in credentials.firms}
    if new_staff or new_firms:
        credentials.firms |= new_firms
        staff = {"desk": credentials.desk, "signals": credentials.signals}
        write_private(path, as_text(staff, credentials.firms))
    return credentials


def _read_table(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError):
        raise ConfigError(f"{path}: this is not TOML in UTF-8") from None


def _checked(path: Path, table: dict[str, Any]) -> Credentials:
    try:
        credentials = msgspec.convert(table, Credentials)
    except msgspec.ValidationError as error:
        raise ConfigError(f"{path}: {error}; a token is 16 to 128 visible characters") from None
    tokens = [credentials.desk, credentials.signals, *credentials.firms.values()]
    if len(set(tokens)) < len(tokens):
        raise ConfigError(f"{path}: two entries share a token; give each its own")
    return credentials


def new_token() -> str:
    return secrets.token_hex(20)


def as_text(staff: Mapping[str, str], firms: Mapping[str, str]) -> str:
    return (
        "# Keep this private. Delete a line, and its owner gets a new token.\n"
        f"{as_lines(dict(sorted(staff.items())))}\n[firms]\n{as_lines(firms)}"
    )


def as_lines(tokens: Mapping[str, str]) -> str:
    quote = json.JSONEncoder(ensure_ascii=False).encode  # a JSON string is a TOML string
    return "".join(
        f"{name if name in STAFF else quote(name)} = {quote(token)}\n"
        for name, token in tokens.items()
    )


def write_private(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with open(draft, "w", encoding="utf-8", opener=_private) as file:
            file.write(text)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise ConfigError(f"cannot write {path}: {error.strerror}") from None


def _private(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_EXCL, 0o600)
