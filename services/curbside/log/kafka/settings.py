"""Where a Kafka log is, from its URL, and how to sign in, from the environment."""

import re
import ssl
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Final, NamedTuple

from curbside.errors import ConfigError

_VARIABLE: Final = "CURBSIDE_KAFKA_"
_PROTOCOLS: Final = ("PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL")
_MECHANISMS: Final = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")
_TLS_VARIABLES: Final = ("CA_FILE", "CERT_FILE", "KEY_FILE")
_SASL_VARIABLES: Final = ("SASL_MECHANISM", "USERNAME", "PASSWORD", "PASSWORD_FILE")
_HOST: Final = r"\[([0-9a-fA-F:]+)\]|([\w-]{1,63}(?:\.[\w-]{1,63})*\.?)"
_ADDRESS: Final = re.compile(rf"(?:{_HOST}):(\d{{1,5}})", re.ASCII)
_PREFIX: Final = re.compile(r"[\w.-]{1,200}", re.ASCII)


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@dataclass(frozen=True)
class Settings:
    url: str
    brokers: tuple[Address, ...]
    prefix: str
    security: dict[str, Any] = field(repr=False)  # aiokafka's keywords, the password among them

    @property
    def servers(self) -> str:
        return ",".join(map(str, self.brokers))


def read_settings(url: str, environment: Mapping[str, str]) -> Settings:
    """No error repeats the URL, in case someone has put a password in it."""
    servers, _, prefix = url.removeprefix("kafka://").partition("/")
    if "@" in url:
        raise ConfigError(
            f"a Kafka URL holds no credentials; set {_VARIABLE}USERNAME and {_VARIABLE}PASSWORD"
        )
    found = [_ADDRESS.fullmatch(server) for server in servers.split(",")]
    brokers = tuple(Address(m[1] or m[2], int(m[3])) for m in found if m and 0 < int(m[3]) < 65536)
    if len(brokers) < len(found) or not _PREFIX.fullmatch(prefix):
        raise ConfigError(
            "a Kafka URL is kafka://host:port[,host:port]/prefix, where the prefix of the "
            "topics is made of letters, digits, '.', '_' and '-'"
        )
    given = {
        name.removeprefix(_VARIABLE): value
        for name, value in environment.items()
        if name.startswith(_VARIABLE) and value
    }
    return Settings(url, brokers, prefix, _security(given))


def _security(given: dict[str, str]) -> dict[str, Any]:
    protocol = _choice(given, "SECURITY_PROTOCOL", _PROTOCOLS)
    security: dict[str, Any] = {"security_protocol": protocol}
    for layer, names in (("SSL", _TLS_VARIABLES), ("SASL", _SASL_VARIABLES)):
        if layer not in protocol and (unused := [name for name in names if name in given]):
            raise ConfigError(
                f"{_VARIABLE}{unused[0]} is set, but {protocol} would not use it; set "
                f"{_VARIABLE}SECURITY_PROTOCOL to "
                + " or ".join(each for each in _PROTOCOLS if layer in each)
            )
    if "SSL" in protocol:
        security["ssl_context"] = _tls(given)
    if "SASL" in protocol:
        if "USERNAME" not in given or ("PASSWORD" in given) == ("PASSWORD_FILE" in given):
            raise ConfigError(
                f"{protocol} needs {_VARIABLE}USERNAME, and one of {_VARIABLE}PASSWORD and "
                f"{_VARIABLE}PASSWORD_FILE"
            )
        security["sasl_mechanism"] = _choice(given, "SASL_MECHANISM", _MECHANISMS)
        security["sasl_plain_username"] = given["USERNAME"]
        security["sasl_plain_password"] = given.get("PASSWORD") or _read(given["PASSWORD_FILE"])
    return security


def _choice(given: dict[str, str], name: str, choices: Sequence[str]) -> str:
    value = given.get(name, choices[0]).upper()
    if value not in choices:
        raise ConfigError(f"{_VARIABLE}{name} must be one of {', '.join(choices)}")
    return value


def _read(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8").rstrip("\r\n")
    except (OSError, UnicodeDecodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        raise ConfigError(f"the file in {_VARIABLE}PASSWORD_FILE cannot be read: {cause}") from None


def _tls(given: dict[str, str]) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=given.get("CA_FILE"))
    except OSError as error:
        raise ConfigError(f"{_VARIABLE}CA_FILE must name a PEM certificate: {error}") from None
    if "CERT_FILE" in given or "KEY_FILE" in given:
        try:
            # With no password at all, OpenSSL would stop to ask for one.
            context.load_cert_chain(given.get("CERT_FILE", ""), given.get("KEY_FILE"), password="")
        except OSError as error:
            raise ConfigError(
                f"{_VARIABLE}CERT_FILE and {_VARIABLE}KEY_FILE must name a PEM certificate and "
                f"its unencrypted key: {error}"
            ) from None
    return context
