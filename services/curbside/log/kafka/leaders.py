"""Works out who leads what, from the views of all the brokers. It has no I/O.

A broker that is cut off from the controllers goes on answering, with the view that it had. So no
one broker is believed:

- A partition's leader is the one with the highest epoch that any broker has named. It is used only
  while most of its in-sync replicas name that epoch too. A successor would be one of them.
- Kafka gives no epoch for a transaction's coordinator, so the brokers vote. To be wrong costs only
  time, since a deposed coordinator can commit nothing.
"""

import random
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from curbside.log.kafka.protocol import Partition
from curbside.log.kafka.settings import Address


class Leader(NamedTuple):
    address: Address | None  # None during an election
    epoch: int
    in_sync: tuple[Address | None, ...] = ()


class View(NamedTuple):
    """What one broker says."""

    brokers: frozenset[Address]  # those that it takes to be alive
    leaders: Mapping[Partition, Leader]
    coordinators: Mapping[str, Address]  # by transactional id, of those that it was asked for


class Leaders:
    def __init__(self) -> None:
        self.views: dict[Address, View] = {}  # of the brokers that answered the last survey
        self._epochs: dict[Partition, int] = {}
        self._confirmed: dict[Partition, Leader] = {}
        self._coordinators: dict[str, Address] = {}
        self._last_heard: dict[Address, View] = {}

    def learn(self, views: dict[Address, View]) -> None:
        self.views = views
        for address, view in views.items():
            if address in self._last_heard:
                self._forget_remade(self._last_heard[address], view)
        self._last_heard |= views
        for view in views.values():
            for partition, leader in view.leaders.items():
                self._epochs[partition] = max(leader.epoch, self._epochs.get(partition, -1))
        self._confirmed = {
            partition: leader
            for view in views.values()
            for partition, leader in view.leaders.items()
            if self._is_confirmed(partition, leader)
        }
        for id in {id for view in views.values() for id in view.coordinators}:
            self._coordinators[id] = self._vote(id)

    def _forget_remade(self, before: View, now: View) -> None:
        """One broker's epochs never fall, unless a topic has been deleted and made anew."""
        for partition, leader in before.leaders.items():
            if partition not in now.leaders or now.leaders[partition].epoch < leader.epoch:
                self._epochs.pop(partition, None)

    def _is_confirmed(self, partition: Partition, leader: Leader) -> bool:
        if leader.address is None or leader.epoch < self._epochs[partition]:
            return False
        views = [view for address, view in self.views.items() if address in leader.in_sync]
        epochs = [view.leaders[partition].epoch for view in views if partition in view.leaders]
        return 2 * epochs.count(leader.epoch) > len(leader.in_sync)

    def _vote(self, id: str) -> Address:
        votes = Counter(v.coordinators[id] for v in self.views.values() if id in v.coordinators)
        return max(votes, key=lambda address: (votes[address], self._vouching_for(address)))

    def _vouching_for(self, address: Address) -> int:
        """Sound brokers stop listing one that has been cut off."""
        return sum(address in view.brokers for view in self.views.values())

    def of(self, partition: Partition) -> Leader | None:
        return self._confirmed.get(partition)

    def is_whole(self, partition: Partition) -> bool:
        """Whether every in-sync replica answers. A write waits for them all."""
        leader = self.of(partition)
        return leader is not None and all(each in self.views for each in leader.in_sync)

    def coordinator(self, id: str) -> Address | None:
        return self._coordinators.get(id)

    def any_sound_broker(self) -> Address | None:
        shuffled = random.sample(list(self.views), len(self.views))
        return max(shuffled, key=self._vouching_for, default=None)

    def memberships(self) -> set[frozenset[Address]]:
        """This changes when Kafka gives up on a broker, or takes one back."""
        return {view.brokers for view in self.views.values()}

    def partitions(self) -> set[Partition]:
        return {partition for view in self.views.values() for partition in view.leaders}
