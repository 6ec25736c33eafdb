# mypy: disable-error-code="import-untyped"
"""Creates a log's topics, and refuses those that could lose records or have lost some."""

import asyncio
from typing import Any, Final

from aiokafka import errors
from aiokafka.admin.config_resource import ConfigResourceType
from aiokafka.protocol.admin import CreateTopicsRequest, DescribeConfigsRequest

from curbside.errors import LogDamaged, LogError, LogUnavailable, NoLog
from curbside.log.kafka.cluster import Cluster, Partition, check

LARGEST_RECORD: Final = 16 << 20
_BY_UNIT: Final = ("journal", "events", "marketdata")
_STREAMS: Final = ("signals", *_BY_UNIT, "sessions")
_FOR_EVER: Final = {
    "cleanup.policy": "delete",
    "retention.ms": "-1",
    "retention.bytes": "-1",
    "message.timestamp.type": "LogAppendTime",
}
_REQUIRED: Final = dict.fromkeys(_STREAMS, _FOR_EVER) | {"control": {"cleanup.policy": "compact"}}
_AT_CREATION: Final = {
    **dict.fromkeys(_STREAMS, _FOR_EVER | {"max.message.bytes": str(LARGEST_RECORD)}),
    # Only closed segments are compacted, or deleted.
    "control": _REQUIRED["control"] | {"segment.ms": str(4 * 3_600_000)},
    "snapshots": {
        "cleanup.policy": "delete",
        "retention.ms": str(30 * 86_400_000),
        "retention.bytes": str(2 << 30),
        "segment.bytes": str(256 << 20),
        "max.message.bytes": str(LARGEST_RECORD),
    },
}
_BROKER_DEFAULT: Final = -1
_CREATE_SECONDS: Final = 15


async def open_topics(cluster: Cluster, create_units: int | None) -> int:
    """Returns the number of matching units."""
    counts = await _partition_counts(cluster)
    if lacking := [name for name in _STREAMS if name not in counts]:
        await _refuse_if_in_use(cluster, counts, lacking[0])
    if create_units is not None and len(counts) < len(_AT_CREATION):
        counts = await _create(cluster, counts, counts.get("journal", create_units))
    if any(name not in counts for name in _REQUIRED):  # snapshots may be deleted at any time
        raise NoLog(f"{cluster.settings.url}: there is no log here")
    units = counts["journal"]
    for name in _REQUIRED:
        if counts[name] != (due := units if name in _BY_UNIT else 1):
            raise LogError(
                f"{cluster.partition(name).topic} has {counts[name]} partitions where this log "
                f"needs {due}; use a new prefix, and let Curbside create the topics"
            )
    for partition in _stream_partitions(cluster, counts):
        check_beginning(partition, await cluster.beginning(partition))
    await _check_settings(cluster)
    return units


def check_beginning(partition: Partition, beginning: int) -> None:
    if beginning > 0:
        raise LogDamaged(
            f"the beginning of {partition} has been deleted, up to offset {beginning}, so the "
            "exchange cannot be rebuilt from it; load an archive into a new prefix, or start "
            "afresh under one"
        )


async def _partition_counts(cluster: Cluster) -> dict[str, int]:
    names = {cluster.partition(name).topic: name for name in _AT_CREATION}
    return {names[topic]: n for topic, n in (await cluster.partition_counts(list(names))).items()}


def _stream_partitions(cluster: Cluster, counts: dict[str, int]) -> list[Partition]:
    return [cluster.partition(name, n) for name in _STREAMS for n in range(counts.get(name, 0))]


async def _refuse_if_in_use(cluster: Cluster, counts: dict[str, int], lacking: str) -> None:
    """A missing topic is one that has yet to be created only while the others are empty."""
    for partition in _stream_partitions(cluster, counts):
        if await cluster.end(partition) and lacking not in await _partition_counts(cluster):
            raise LogDamaged(
                f"{cluster.partition(lacking).topic} has been deleted, though {partition.topic} "
                "holds records; load an archive into a new prefix, or start afresh under one"
            )


async def _create(cluster: Cluster, counts: dict[str, int], units: int) -> dict[str, int]:
    def read(response: Any) -> None:
        for topic, code, message in response.topic_errors:
            if errors.for_code(code).retriable:
                check(code, topic)
            elif code and code != errors.TopicAlreadyExistsError.errno:  # another got here first
                raise LogError(f"Kafka would not create {topic}: {message}")

    topics: list[tuple[object, ...]] = [
        (
            cluster.partition(name).topic,
            units if name in _BY_UNIT else 1,
            _BROKER_DEFAULT,  # replicas
            [],
            list(settings.items()),
        )
        for name, settings in _AT_CREATION.items()
        if name not in counts
    ]
    await cluster.ask(CreateTopicsRequest(topics, _CREATE_SECONDS * 1000, False), read)
    for _ in range(_CREATE_SECONDS * 50):  # brokers hear of new topics a moment later
        if len(counts := await _partition_counts(cluster)) == len(_AT_CREATION):
            return counts
        await asyncio.sleep(0.02)
    raise LogUnavailable(f"Kafka at {cluster.settings.servers} has yet to create the topics")


async def _check_settings(cluster: Cluster) -> None:
    required = {cluster.partition(name).topic: settings for name, settings in _REQUIRED.items()}

    def read(response: Any) -> None:
        for code, _, _, topic, entries in response.resources:
            check(code, topic)
            for key, value, *_ in entries:
                if value != (due := required[topic][key]):
                    raise LogError(
                        f"{topic} has {key}={value}, and the log is safe only with {due}; run "
                        f"kafka-configs.sh --alter --topic {topic} --add-config {key}={due}"
                    )

    wanted = [(ConfigResourceType.TOPIC, topic, list(keys)) for topic, keys in required.items()]
    await cluster.ask(DescribeConfigsRequest(wanted, False), read)
