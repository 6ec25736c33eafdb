"""`check_unit` names each kind of corruption, and an unsound snapshot is never started from."""

from functools import cache
from types import SimpleNamespace

import pytest

from curbside import topology
from curbside.core.machine import BrokenInvariant
from curbside.log.runner import Runner
from curbside.log.urls import open_log
from curbside.matcher.book.level import Level
from curbside.matcher.invariants.unit import check_unit
from curbside.matcher.machine import Matcher
from curbside.matcher.timers import Timers
from curbside_schemas.inputs import MarketQuote
from curbside_schemas.prices import CENT, DOLLAR
from curbside_schemas.times import NEVER
from tests.scenarios.runner import play
from tests.scenarios.story import parse_stories

LOW, HIGH = "SPXW231215C04500000", "SPXW231215C04600000"
STORY = f"""\
series {LOW}
== An order in every state
2023-09-12 10:00 quote MM 10@5.00 10@5.50
away_quote 5@4.00 5@5.40
order A/first buy 3@4.90
order A/second buy 4@4.90
order A/reserve sell 30@5.60 max_floor=5
order A/stop buy 1@6.10 stop_price=6.00
order A/aon buy 50@4.80 aon=true tif=gtd expire_at=15:00
order A/held sell 1@5.00 tif=close
order A/adjusted buy 1@5.40
market_quote 10@2.00 10@2.10 symbol={HIGH}
complex_order A/resting buy 1@1.00 legs=+1*{LOW},-1*{HIGH} coa=false
complex_order A/exposed buy 1@3.35 legs=+1*{LOW},-1*{HIGH} coa=true
  auction_started 1 symbol=+1*{LOW},-1*{HIGH}
"""


@cache
def sound_snapshot():
    return play(*parse_stories(STORY, "states.story")).matchers[0].machine.snapshot()


def sound_matcher():
    matcher = Matcher(0)
    matcher.restore(sound_snapshot())
    return matcher


def parts_of(unit):
    firm, low = unit.firms["A"], unit.series[LOW]
    return SimpleNamespace(
        unit=unit,
        firm=firm,
        low=low,
        high=unit.series[HIGH],
        level=firm.orders["first"].level,
        strategy=firm.custom_orders["resting"].instrument,
        auction=unit.auctions[1],
        **firm.orders,
        **firm.custom_orders,
    )


def change(part, **fields):
    def corrupt(parts):
        for name, value in fields.items():
            setattr(getattr(parts, part), name, value)

    return corrupt


def cross_the_book(parts):
    parts.low.take_off_book(parts.reserve)
    parts.reserve.limit = parts.reserve.price = DOLLAR
    parts.low.book(parts.reserve, 5)
    parts.low.ask, parts.low.ask_qty, parts.low.nbo = DOLLAR, 5, DOLLAR


def hide_part_of_a_plain_order(parts):
    parts.first.shown -= 1
    parts.level.shown -= 1


def retire_but_keep(order, index, key):
    order.series.retire(order)
    index[key] = order


CORRUPTIONS = [
    # Levels
    ("totals are 8 shown of 7", change("level", shown=8)),
    ("totals are 7 shown of 6", change("level", leaves=6)),
    ("link to the order ahead", change("second", ahead=None)),
    ("link to the order ahead", lambda p: setattr(p.second, "behind", p.first)),
    ("names another as last", change("level", last=None)),
    ("behind a newer order", change("second", priority=1)),
    ("in the wrong level", change("first", price=DOLLAR)),
    ("out of price order", lambda p: p.low.bids.levels.reverse()),
    ("empty level", lambda p: p.low.bids.levels.insert(0, Level(CENT))),
    ("not that of its best level", lambda p: setattr(p.low.bids, "best", DOLLAR)),
    ("level that does not hold it", lambda p: p.low.bids.levels.remove(p.level)),
    ("locked or crossed", cross_the_book),
    # Sizes, prices and states
    ("3 open of 2", change("first", qty=2)),
    ("booked, and shows 2 of 3", hide_part_of_a_plain_order),
    ("held, and shows 1 of 1", change("held", shown=1)),
    ("not been given out", change("unit", stamps=1)),
    ("booked, but may not rest", change("first", held=True)),
    ("queued in an open series", lambda p: p.low.take_off_book(p.first)),
    ("ranked beyond its limit", change("first", limit=DOLLAR)),
    ("does not rest", lambda p: p.low.adjusted.update({p.held.number: p.held})),
    ("published best bid and offer", change("low", bid_qty=99)),
    ("NBBO is out of date", change("low", nbo=DOLLAR)),
    ("open while its root is halted", lambda p: setattr(p.low.root, "state", "halted")),
    # Indexes that miss an order
    ("missing from its firm's orders", lambda p: p.firm.orders.pop("first")),
    ("missing from the quotes", lambda p: p.low.bids.quotes.clear()),
    ("the stops disagree", lambda p: p.low.stops.clear()),
    ("the AON orders disagree", lambda p: p.low.bids.aons.update({p.first.number: p.first})),
    ("nothing will move it back", lambda p: p.low.adjusted.clear()),
    ("not its side's recorded quote", lambda p: setattr(p.high.bids, "recorded", None)),
    # Indexes that keep an order that has gone
    ("in a level, but is not live", lambda p: p.low.orders.pop(p.first.number)),
    ("in the stops, but", lambda p: retire_but_keep(p.stop, p.low.stops, p.stop.number)),
    ("in the AON orders, but", lambda p: retire_but_keep(p.aon, p.low.bids.aons, p.aon.number)),
    ("in the quotes, but", lambda p: retire_but_keep(p.first, p.low.bids.quotes, "A")),
    ("in the adjusted orders, but", lambda p: retire_but_keep(p.first, p.low.adjusted, 0)),
    ("in the recorded quote, but", lambda p: setattr(p.low.bids, "recorded", p.high.bids.recorded)),
    ("holds it as first", lambda p: retire_but_keep(p.first, p.firm.orders, "first")),
    # Timers
    ("no timer will expire it", lambda p: setattr(p.unit, "gtd_timers", Timers())),
    ("drill-through period", change("first", drill_due=1)),
    ("sleep through its next timer", change("unit", next_due=NEVER)),
    # Listings and lockouts
    ("but the unit does not", lambda p: p.unit.series.pop(p.low.symbol)),
    ("but its root does not", lambda p: p.low.root.series.pop(p.low.symbol)),
    ("it is not locked out", change("firm", desk_lockouts=["SPX"])),
    # Strategies and auctions
    ("which the unit does not know", lambda p: p.unit.custom_instruments.clear()),
    ("does not know of it", lambda p: p.high.strategies.clear()),
    ("kept with no orders", lambda p: p.strategy.orders.clear()),
    ("not its booked orders", lambda p: p.strategy.bids.clear()),
    ("missing from its firm's orders", lambda p: p.firm.custom_orders.clear()),
    ("holds it as other", lambda p: p.firm.custom_orders.update(other=p.resting)),
    ("and not both", lambda p: p.strategy.book(p.exposed)),
    ("no part of a running auction", lambda p: p.unit.auctions.clear()),
    ("does not know of its auction", lambda p: p.strategy.auctions.clear()),
    ("but it has left", lambda p: p.auction.responses.append(p.resting)),
    ("not reevaluated", lambda p: p.unit.changed_legs.update({LOW: p.low})),
]


@pytest.mark.parametrize(("named", "corrupt"), CORRUPTIONS, ids=[each[0] for each in CORRUPTIONS])
def test_a_corruption_is_named(named, corrupt):
    unit = sound_matcher().unit
    corrupt(parts_of(unit))
    with pytest.raises(BrokenInvariant, match=named):
        check_unit(unit)


def test_a_snapshot_may_fall_inside_a_partial_quote():
    matcher, restored = sound_matcher(), Matcher(0)
    quote = MarketQuote(matcher.unit.now, HIGH, bid=2 * DOLLAR, bid_qty=5, partial=True)
    matcher.apply(quote)
    restored.restore(matcher.snapshot())
    assert list(restored.unit.to_review) == list(matcher.unit.to_review) != []


async def test_an_unsound_snapshot_is_passed_over_with_a_warning(tmp_path, caplog):
    service = topology.matcher(0)
    sound, unsound, restored = Runner(service), Runner(service), Runner(service)
    sound.machine, unsound.machine = sound_matcher(), sound_matcher()
    parts_of(unsound.machine.unit).first.qty = 2
    async with await open_log(str(tmp_path / "log"), 1) as log:
        await unsound.save(log, 2)
        assert not await restored.restore(log)
        assert restored.sequencer.offset == 0 and not restored.machine.unit.roots
        assert "unsound snapshot of matcher-0" in caplog.text and "3 open of 2" in caplog.text

        await sound.save(log, 1)
        assert await restored.restore(log)
        assert parts_of(restored.machine.unit).first.qty == 3
