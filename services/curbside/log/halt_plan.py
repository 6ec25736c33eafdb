"""What a reader of the journal knows of the halts to come. `sequencer.py` gives the theory."""

from collections.abc import Iterable

from msgspec import Struct, field
from msgspec.structs import replace

from curbside_schemas.control import RAN_ITS_COURSE, Determination, Halt, Outlook, Resume
from curbside_schemas.times import NEVER
from curbside_schemas.values import Record

_Halts = dict[str, Halt]  # by root and reason


class HaltPlan(Struct):
    """Hands the matcher each of the controller's halts and resumptions once, when it is due."""

    # The halts that the matcher has, and those that it should have. They differ only while a
    # late outlook is being taken in.
    told: _Halts
    wanted: _Halts = field(default_factory=dict)
    coming: list[Halt | Resume] = field(default_factory=list)

    @classmethod
    def of(cls, outlook: Outlook) -> "HaltPlan":
        """For a matcher that knows already what is in force."""
        return cls(_by_key(outlook.in_force), _by_key(outlook.in_force), list(outlook.coming))

    @classmethod
    def before(cls, outlook: Outlook) -> "HaltPlan":
        """For a matcher that has been told everything up to this outlook's changes."""
        ended = [each for each in outlook.changes if isinstance(each, Resume)]
        held = [Halt(each.ts, each.root, each.reason, None, "") for each in ended]
        return cls(_by_key([*outlook.in_force, *held]))

    @property
    def next_due(self) -> int:
        return self.coming[0].ts if self.coming else NEVER

    def adopt(self, outlook: Outlook, now: int) -> list[Record]:
        """Returns what its signal changed. `run` puts the rest right, if it has come late."""
        self.wanted, self.coming = _by_key(outlook.in_force), list(outlook.coming)
        return [self._tell(replace(change, ts=now)) for change in outlook.changes]

    def run(self, now: int, to: int) -> list[Record]:
        """All that the matcher is owed as time goes from `now` to `to`."""
        while self.next_due <= now:  # foreseen too late to happen in its turn
            _apply(self.wanted, self.coming.pop(0))
        out = [self._tell(change) for change in self._differences(now)]
        while self.next_due <= to:
            _apply(self.wanted, change := self.coming.pop(0))
            out.append(self._tell(change))
        return out

    def _differences(self, now: int) -> list[Halt | Resume]:
        """Ends come last, so that a root does not reopen between one halt and the next."""
        begun = [h for key, h in self.wanted.items() if not _says_same(h, self.told.get(key))]
        ended = [halt for key, halt in self.told.items() if key not in self.wanted]
        return [
            *(replace(halt, ts=now, number=0) for halt in begun),
            *(Resume(now, halt.root, halt.reason, RAN_ITS_COURSE) for halt in ended),
        ]

    def _tell(self, change: Halt | Resume) -> Record:
        if isinstance(change, Resume) and _key(change) not in self.told:
            # The matcher would say nothing, and the desk may be waiting for an answer.
            text = f"The halt of {change.root} had already ended."
            return Determination(change.ts, "resume", change.root, text, number=change.number)
        _apply(self.told, change)
        return change


def _key(change: Halt | Resume) -> str:
    return f"{change.root} {change.reason}"


def _by_key(halts: Iterable[Halt]) -> _Halts:
    return {_key(halt): halt for halt in halts}


def _apply(halts: _Halts, change: Halt | Resume) -> None:
    if isinstance(change, Halt):
        halts[_key(change)] = change
    else:
        halts.pop(_key(change), None)


def _says_same(halt: Halt, other: Halt | None) -> bool:
    return other is not None and (halt.earliest_end, halt.text) == (other.earliest_end, other.text)
