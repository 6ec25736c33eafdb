# mypy: disable-error-code="import-untyped"
"""Creates topics and reads their settings, with aiokafka's admin client."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Collection, Mapping
from typing import Any, Final, TypeVar

from aiokafka import errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from curbside.errors import LogError, LogUnavailable
from curbside.log.kafka.cluster import Cluster
from curbside.log.kafka.connections import REQUEST_SECONDS
from curbside.log.kafka.failures import FAILURES, explain
from curbside.log.kafka.protocol import check

CREATE_SECONDS: Final = 15
_BROKER_DEFAULT: Final = -1

T = TypeVar("T")


async def create_topics(cluster: Cluster, topics: Mapping[str, tuple[int, dict[str, str]]]) -> None:
    """Each topic has a number of partitions, and settings."""
    wanted = [NewTopic(t, n, _BROKER_DEFAULT, {}, settings) for t, (n, settings) in topics.items()]

    async def create(admin: Any) -> None:
        response = await admin.create_topics(wanted, CREATE_SECONDS * 1000)
        for topic, code, message in response.topic_errors:
            if errors.for_code(code).retriable:
                check(code, topic)
            elif code and code != errors.TopicAlreadyExistsError.errno:  # another got here first
                raise LogError(f"Kafka would not create {topic}: {message}")

    await _administer(cluster, create)


async def topic_settings(
    cluster: Cluster, keys: Mapping[str, Collection[str]]
) -> list[tuple[str, str, str]]:
    """The topic, key and value of each of these settings."""
    kind = ConfigResourceType.TOPIC
    wanted = [ConfigResource(kind, topic, dict.fromkeys(each)) for topic, each in keys.items()]

    async def describe(admin: Any) -> list[tuple[str, str, str]]:
        [response] = await admin.describe_configs(wanted)
        found = []
        for code, _, _, topic, configs in response.resources:
            check(code, topic)
            found += [(topic, key, value) for key, value, *_ in configs]
        return found

    return await _administer(cluster, describe)


async def _administer(cluster: Cluster, work: Callable[[Any], Awaitable[T]]) -> T:
    """The client takes its view from its first broker, so each try begins at a sound one."""
    settings, deadline = cluster.settings, time.monotonic() + CREATE_SECONDS
    while True:
        await cluster.partition_counts()  # which raises if no broker answers
        admin = AIOKafkaAdminClient(
            bootstrap_servers=str(cluster.router.leaders.any_sound_broker()),
            client_id="curbside",
            request_timeout_ms=int(REQUEST_SECONDS * 1000),
            **settings.security,
        )
        try:
            await admin.start()
            return await work(admin)
        except FAILURES as error:
            failure = explain(error, settings.servers)
        finally:
            await admin.close()
        if not isinstance(failure, LogUnavailable) or time.monotonic() > deadline:
            raise failure
        await asyncio.sleep(0.1)
