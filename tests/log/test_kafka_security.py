"""TLS and SASL against a real broker, and the settings that ask for them."""

import logging
import subprocess

import pytest

from curbside.errors import CurbsideError, LogError, LogUnavailable, NoLog
from curbside.log.kafka.settings import read_settings
from curbside.log.urls import open_log
from infra.kafka.broker import Broker, free_ports
from tests.log.frames import EVENTS, frames_on, listings
from tests.support.kafka import local_kafka

PASSWORD = "open-sesame"
_PLAIN = "org.apache.kafka.common.security.plain.PlainLoginModule"
_SCRAM = "org.apache.kafka.common.security.scram.ScramLoginModule"


def make_certificate(folder):
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2"]
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", "key.pem", "-out", "cert.pem"]
    subprocess.run(command + names + files, cwd=folder, check=True, capture_output=True)
    both = (folder / "key.pem").read_text() + (folder / "cert.pem").read_text()
    (folder / "both.pem").write_text(both)


@pytest.fixture
def secured(tmp_path_factory):
    """The URL of a SASL_SSL listener that also wants a client certificate, and its folder."""
    folder = tmp_path_factory.mktemp("secured")
    make_certificate(folder)
    broker, address = Broker(folder), f"127.0.0.1:{free_ports(1)[0]}"
    broker.settings["listeners"] += f",SECURE://{address}"
    broker.settings["listener.security.protocol.map"] += ",SECURE:SASL_SSL"
    listener = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": folder / "both.pem",
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": folder / "cert.pem",
        "ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
        "plain.sasl.jaas.config": f'{_PLAIN} required user_desk="{PASSWORD}";',
        "scram-sha-512.sasl.jaas.config": f"{_SCRAM} required;",
    }
    broker.settings |= {f"listener.name.secure.{key}": value for key, value in listener.items()}
    broker.settings["auto.create.topics.enable"] = "true"  # as most brokers have it
    with local_kafka(broker) as kafka:
        user = ("--entity-type", "users", "--entity-name", "desk")
        scram = f"SCRAM-SHA-512=[password={PASSWORD}]"
        kafka.tool("kafka.admin.ConfigCommand", "--alter", *user, "--add-config", scram)
        yield f"kafka://{address}", folder


@pytest.fixture
def sign_in(secured, monkeypatch):
    _, folder = secured

    def set_variables(**changes):
        right = {
            "SECURITY_PROTOCOL": "SASL_SSL",
            "USERNAME": "desk",
            "SASL_MECHANISM": "PLAIN",
            "PASSWORD": PASSWORD,
            "PASSWORD_FILE": "",
            "CA_FILE": folder / "cert.pem",
            "CERT_FILE": folder / "cert.pem",
            "KEY_FILE": folder / "key.pem",
        }
        for name, value in (right | changes).items():
            monkeypatch.setenv(f"CURBSIDE_KAFKA_{name}", str(value))

    return set_variables


NO_FILES = {"CA_FILE": "", "CERT_FILE": "", "KEY_FILE": ""}
MISTAKES = [
    ({"PASSWORD": f"{PASSWORD}?"}, LogError, "refused the sign-in"),
    ({"PASSWORD": "?", "SASL_MECHANISM": "SCRAM-SHA-512"}, LogError, "refused the sign-in"),
    ({"SASL_MECHANISM": "SCRAM-SHA-256"}, LogError, "UnsupportedSaslMechanism"),
    ({"CA_FILE": ""}, LogError, "is not trusted"),
    ({"CERT_FILE": "", "KEY_FILE": ""}, LogUnavailable, "CURBSIDE_KAFKA_CERT_FILE"),
    ({"SECURITY_PROTOCOL": "SASL_PLAINTEXT"} | NO_FILES, LogUnavailable, "SECURITY_PROTOCOL"),
]


async def test_sasl_ssl_works_and_each_wrong_setting_is_named(secured, sign_in, closing, caplog):
    """One test, so that only one worker pays for the broker."""
    caplog.set_level(logging.DEBUG)
    servers, folder = secured
    (folder / "password").write_text(f"{PASSWORD}\n")
    for mechanism in ("PLAIN", "SCRAM-SHA-512"):
        sign_in(SASL_MECHANISM=mechanism, PASSWORD="", PASSWORD_FILE=folder / "password")
        with pytest.raises(NoLog):  # which must not make the broker create the topics its own way
            await open_log(f"{servers}/{mechanism}")
        log = await closing(open_log(f"{servers}/{mechanism}", 1))
        await (await closing(log.claim(["matcher-0"]))).append([(EVENTS, listings(0))])
        assert await frames_on(log, EVENTS) == [listings(0)]
        assert f"Authenticated as desk via {mechanism}" in caplog.text
    for changes, kind, message in MISTAKES:
        sign_in(**changes)
        with pytest.raises(LogError, match=message) as raised:
            await open_log(f"{servers}/day")
        assert raised.type is kind, changes
        assert PASSWORD not in str(raised.value)
    assert PASSWORD not in caplog.text


@pytest.mark.parametrize(
    ("url", "variables", "message"),
    [
        (f"kafka://desk:{PASSWORD}@broker:9092/day", {}, "holds no credentials"),
        (f"kafka://broker:9092/day?password={PASSWORD}", {}, "kafka://host:port"),
        ("kafka://broker/day", {}, "kafka://host:port"),
        ("kafka://broker:9092", {}, "kafka://host:port"),
        ("kafka://broker:9092,other:99999/day", {}, "kafka://host:port"),
        ("kafka://a..b:9092/day", {}, "kafka://host:port"),
        (None, {"PASSWORD": PASSWORD}, "PLAINTEXT would not use it"),
        (None, {"SECURITY_PROTOCOL": "TLS"}, "must be one of"),
        (
            None,
            {"SECURITY_PROTOCOL": "SASL_SSL", "PASSWORD": PASSWORD},
            "needs CURBSIDE_KAFKA_USER",
        ),
        (None, {"SECURITY_PROTOCOL": "SSL", "CA_FILE": __file__}, "CA_FILE must name a PEM"),
        (None, {"SECURITY_PROTOCOL": "SSL", "KEY_FILE": __file__}, "CERT_FILE and"),
        (
            None,
            {"SECURITY_PROTOCOL": "SASL_SSL", "USERNAME": "desk", "PASSWORD_FILE": PASSWORD},
            "PASSWORD_FILE cannot be read",
        ),
    ],
)
def test_bad_settings_are_refused_without_repeating_a_secret(url, variables, message):
    environment = {f"CURBSIDE_KAFKA_{name}": value for name, value in variables.items()}
    with pytest.raises(CurbsideError, match=message) as raised:
        read_settings(url or "kafka://broker:9092/day", environment)
    assert PASSWORD not in str(raised.value)


def test_a_url_can_name_several_brokers():
    settings = read_settings("kafka://one.example:9092,[::1]:9093/uat.day-1", {})
    assert (settings.brokers, settings.prefix) == (
        (("one.example", 9092), ("::1", 9093)),
        "uat.day-1",
    )
