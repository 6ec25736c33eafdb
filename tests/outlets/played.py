"""Plays a story's inputs in process, into every feed at once."""

from typing import NamedTuple

from curbside.matcher.machine import Matcher
from curbside.outlets.opra.translator import OpraTranslator
from curbside.outlets.pitch.book import DepthBook
from curbside.outlets.pitch.codec import decode_packet
from curbside.outlets.pitch.translator import PitchTranslator
from curbside.publisher.machine import Publisher
from curbside.rulebook.config import make_rulebook
from curbside_schemas.control import Tick
from curbside_schemas.times import parse_time
from tests.outlets.reading import assert_same_book, journal_of, opra_messages
from tests.scenarios.runner import _record
from tests.tools.inspection.support import read_story


class Played(NamedTuple):
    events: list
    feed: list
    pitch: list
    datagrams: list  # OPRA's

    @property
    def opra(self):
        return [message for _, _, message in opra_messages(self.datagrams)]


def of(kinds, messages):
    return [each for each in messages if isinstance(each, kinds)]


def played(text):
    """After each record PITCH's book is checked, and its translator restored from a snapshot."""
    story = read_story(text)
    records = [_record(s) if s.type else Tick(parse_time(s.time)) for s in story.steps]
    journal = journal_of(make_rulebook(story.config), records[0].ts, records)
    matcher, publisher, opra, depth = Matcher(0), Publisher(), OpraTranslator(0), PitchTranslator(0)
    run, book = Played([], [], [], []), DepthBook()
    for record in journal:
        produced = matcher.apply(record)
        run.events.extend(produced)
        for datagram in depth.follow(matcher.unit, produced):
            book.apply(packet := decode_packet(datagram.payload))
            run.pitch.extend(packet.messages)
        assert_same_book(book, matcher.unit)
        saved, depth = depth.snapshot(), PitchTranslator(0)
        depth.restore(saved)
    for event in run.events:
        run.feed.extend(publisher.apply(event))
    for message in run.feed:
        opra.apply(message)
        run.datagrams.extend(opra.flush())
    return run
