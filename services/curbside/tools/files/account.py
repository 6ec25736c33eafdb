"""What became of each record of a file: it was used, or it was passed over for a reason."""

from dataclasses import dataclass, field
from typing import Final

# The run itself left these out, so they say nothing against their file.
ALREADY_LOGGED: Final = "already in the log"
BEFORE_THE_START: Final = "before the start"
FILTERED_OUT: Final = "not picked by the filters"
LEFT_OUT: Final = frozenset([ALREADY_LOGGED, BEFORE_THE_START, FILTERED_OUT])

UNREADABLE: Final = "cannot be read"


@dataclass
class PassedOver:
    count: int
    first: str  # where in the file


@dataclass
class Account:
    """Readers add the reasons and notes. Whoever submits a record counts it as used."""

    format: str = ""
    used: int = 0
    passed_over: dict[str, PassedOver] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was assumed, as sentences
    waiting: int = 0  # records that are read, and whose time has yet to come
    read_to_the_end: bool = False
    is_of_use: bool = False  # even if no record is: a status file can say that nothing halted

    @property
    def records(self) -> int:
        return self.used + sum(each.count for each in self.passed_over.values())

    @property
    def is_whole(self) -> bool:
        """False if the run stopped before it came to the file's last record."""
        return self.read_to_the_end and not self.waiting

    @property
    def has_nothing_usable(self) -> bool:
        unused = not (self.used or self.is_of_use)
        return self.is_whole and unused and LEFT_OUT.isdisjoint(self.passed_over)

    def count_again(self, why: str, count: int) -> bool:
        """False if the reason is new."""
        known = self.passed_over.get(why)
        if known is not None:
            known.count += count
        return known is not None

    def add_reason(self, why: str, count: int, first: str) -> None:
        if count:
            self.passed_over[why] = PassedOver(count, first)

    def use_after_all(self, why: str) -> None:
        self.used += 1
        self.passed_over[why].count -= 1
        if not self.passed_over[why].count:
            del self.passed_over[why]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def contents(self) -> str:
        """What the file holds, for a message that says why it is of no use."""
        held = [f"{each.count:,} passed over: {why}" for why, each in self.passed_over.items()]
        if self.used:
            held.insert(0, f"{self.used:,} that give no quote or trade")
        kind = f"it is {self.format}, with " if self.format else "it has "
        return kind + ("; ".join(held) or "no records")
