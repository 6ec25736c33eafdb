"""Checks all that the gateways tell their clients against what the log holds."""

from collections import Counter, defaultdict

from msgspec.structs import replace

from curbside.gateway.refusals import Unavailable
from curbside.gateway.submission import Answer
from curbside.log.base import decode_stored_frame
from curbside.log.sequencer import Sequencer
from curbside_schemas import events, inputs
from curbside_schemas.frames import GATEWAY


def as_sent(record):
    return replace(record, ts=0, number=0)


class Witness:
    """Sees the log as it truly is, with no delay and no stale leader."""

    def __init__(self, log):
        self.log = log
        self.sequencers = {
            s: Sequencer() for s in log.streams() if s.topic in ("signals", "journal")
        }
        self.records, self.streams = {}, defaultdict(list)  # of the valid inputs, by number
        self.numbers = {}  # by sender and key
        self.attempts = []

    def _catch_up(self):
        for stream, sequencer in self.sequencers.items():
            frames = self.log.frames[stream]
            for offset in range(sequencer.offset, len(frames)):
                if (
                    decode_stored_frame(stream, offset, *frames[offset], True).frame.source
                    == GATEWAY
                ):
                    for record in sequencer.take(
                        decode_stored_frame(stream, offset, *frames[offset])
                    ):
                        self._note(stream, record)
            sequencer.offset = len(frames)

    def _note(self, stream, record):
        if record.number:
            first = self.records.setdefault(record.number, as_sent(record))
            assert first == as_sent(record), f"two inputs have number {record.number}"
            self.streams[record.number].append(stream)

    def hear(self, sender, key, record, outcome):
        """An acknowledgement must be true at the moment that it is given."""
        self._catch_up()
        self.attempts.append((sender, key, record, outcome))
        if isinstance(outcome, Answer):
            number, what = outcome.number, f"{sender}'s {key}"
            assert self.records.get(number) == as_sent(record), f"{what} is acknowledged and lost"
            assert len(self.streams[number]) == self._streams_due(record), f"{what} is half sent"
            assert self.numbers.setdefault((sender, key), number) == number, f"{what} is doubled"

    def _streams_due(self, record):
        if isinstance(record, inputs.KillSwitch):
            return self.log.units
        return 2 if isinstance(record, inputs.IndexValue) else 1

    def check(self, every_event):
        """Once the matchers have caught up."""
        self._catch_up()
        assert sorted(self.records) == sorted(self.numbers.values()), "a request is doubled"
        accepted = Counter((e.firm, e.id) for e in every_event if isinstance(e, events.Accepted))
        assert accepted == Counter((firm, key) for firm, key in self.numbers if key[0] == "o")
        caused = defaultdict(list)
        for event in every_event:
            caused[event.cause].append(event)
        for sender, key, record, outcome in self.attempts:
            if isinstance(outcome, Unavailable):
                assert not record.number, f"{sender}'s {key} was refused, and may have landed"
            elif isinstance(outcome, Answer) and sender == "signals":  # it waits for no event
                assert all(event in caused[outcome.number] for event in outcome.events)
            elif isinstance(outcome, Answer):
                heard = sorted(outcome.events, key=lambda event: (event.unit, event.seq))
                assert heard == caused[outcome.number], f"{sender}'s {key} has the wrong events"
