"""Real Kafka brokers: one that tests share, and one that a test may kill."""

import os
import shutil
import subprocess
import uuid
from contextlib import closing, contextmanager

import pytest

from infra.kafka.broker import Broker, CannotRun, jars, java

CONSOLE_CONSUMER = "org.apache.kafka.tools.consumer.ConsoleConsumer"
_IMAGE = "confluentinc/cp-kafka:7.6.0"


class Kafka:
    def __init__(self, address):
        self.address = address

    def url(self):
        """The URL of a log that does not exist yet. Its last part is the prefix of its topics."""
        return f"kafka://{self.address}/test-{uuid.uuid4().hex[:12]}"

    def tool(self, class_name, *args, stdin=""):
        """Run one of Kafka's own clients against this broker, and return what it printed."""
        _need_jars()
        command = java(class_name, "--bootstrap-server", self.address, *map(str, args))
        done = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout


class LocalKafka(Kafka):
    def __init__(self, broker):
        super().__init__(broker.address)
        self.broker = broker
        self.start = broker.start
        self.kill = broker.kill


@contextmanager
def local_kafka(broker):
    _need_jars()
    broker.start()
    try:
        yield LocalKafka(broker)
    finally:
        broker.kill()
        shutil.rmtree(broker.folder / "data")


@pytest.fixture(scope="session")
def kafka(tmp_path_factory):
    if address := os.environ.get("CURBSIDE_TEST_KAFKA"):
        yield Kafka(address)
    elif _docker_answers():
        from testcontainers.community.kafka import KafkaContainer

        with KafkaContainer(_IMAGE).with_kraft() as container:
            yield Kafka(container.get_bootstrap_server())
    else:
        with local_kafka(Broker(tmp_path_factory.mktemp("kafka"))) as local:
            yield local


@pytest.fixture
def own_kafka(tmp_path_factory):
    """A private broker. `kill()` is SIGKILL; `start()` brings it back with its port and data."""
    with local_kafka(Broker(tmp_path_factory.mktemp("own-kafka"))) as local:
        yield local


def _need_jars():
    try:
        jars()
    except CannotRun as error:
        pytest.skip(f"no Kafka: {error}")


def _docker_answers():
    import docker

    try:
        with closing(docker.from_env(timeout=3)) as client:
            return client.ping()
    except (docker.errors.DockerException, OSError):
        return False
