"""Halts and timetables keep their times while the services that owe them are down or late."""

import asyncio

import pytest

from curbside.gateway.access import Access, Principal
from curbside.gateway.http.messages import ClockChange
from curbside.gateway.http.order_entry import OrderEntry
from curbside.gateway.refusals import Unavailable
from curbside.rulebook.config import make_rulebook
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.staging import Staging
from curbside_schemas import events, inputs
from curbside_schemas.frames import encode_frame
from curbside_schemas.prices import DOLLAR
from curbside_schemas.times import parse_time, to_eastern
from tests.simulation.stage import Stage, on_virtual_time

SYMBOL = "SPXW231215C04500000"
RULEBOOK = make_rulebook({})
DECLINE = inputs.MarketDecline(0, level=1)
BREAKER = inputs.CmeCircuitBreaker(0, "ES")
TO_NOON = {"type": "clock", "to": "2023-09-12T12:00"}


def at(time):
    """A day of September 2023, and a time."""
    return parse_time(f"2023-09-{time.replace(' ', 'T')}")


def limit_state(active):
    return inputs.CmeLimitState(0, "ES", active=active)


def order(id):
    return inputs.NewOrder(0, "A", id, SYMBOL, "buy", 1, DOLLAR, "B", "gtc", "all")


def states(logged):
    statuses = [e for e in logged if isinstance(e, events.Status) and e.root == "SPXW"]
    return [f"{to_eastern(e.ts):%d %H:%M} {e.state}" for e in statuses[1:]]


def staged(start, script):
    async def run():
        async with Stage(RULEBOOK, at(start)) as stage:
            return await script(stage)

    return on_virtual_time(run())


async def signal_and_lose_the_controller(stage, signal):
    await stage.send(signal)
    await stage.let_signals_arrive()
    await stage.kill("halts")


@pytest.mark.parametrize("way", [Stage.jump, Stage.wait, Stage.race])
@pytest.mark.parametrize(
    ("start", "signal", "end", "expected"),
    [
        ("12 11:00", DECLINE, "12 12:00", ["12 11:00 halted", "12 11:15 open"]),
        ("12 04:00", BREAKER, "12 05:00", ["12 04:00 halted", "12 04:02 open"]),
        (
            *("12 19:00", limit_state(True), "13 09:26"),
            ["12 20:00 queuing", "12 20:15 halted", "13 09:15 queuing"],
        ),
    ],
)
def test_a_halt_keeps_its_times_while_the_controller_is_down(start, signal, end, expected, way):
    async def script(stage):
        await signal_and_lose_the_controller(stage, signal)
        await way(stage, at(end))
        await asyncio.sleep(1)
        return stage.events(), await stage.finish()

    while_down, once_back = staged(start, script)
    assert states(while_down) == expected
    assert once_back == while_down


def test_the_clock_does_not_move_past_a_signal_that_the_controller_has_not_seen():
    async def script(stage):
        await stage.kill("halts")
        await stage.send(DECLINE)
        with pytest.raises(Unavailable, match="the clock has not moved"):
            await stage.clock.change(Principal("desk"), ClockChange(0, to=at("12 12:00")), None)
        stage.start("halts")
        await stage.jump(at("12 12:00"))
        return await stage.finish()

    assert states(staged("12 11:00", script)) == ["12 11:00 halted", "12 11:15 open"]


def test_a_halt_in_one_batch_with_a_jump_comes_ahead_of_it(tmp_path):
    halt = {"type": "halt", "root": "SPXW", "officials": ["Ann", "Bo"], "officer": "Cy"}

    async def script(stage):
        order_entry = OrderEntry(Access(stage.gateway, tmp_path / "tokens.toml"))
        await stage.restart_later("halts", 2)
        stage.wall += 1
        await order_entry.submit_batch(Principal("desk"), [halt, TO_NOON], True)
        return await stage.finish()

    assert states(staged("12 11:00", script)) == ["12 11:00 halted"]


def test_a_signal_that_comes_while_the_clock_is_moving_waits_for_the_new_time(tmp_path):
    decline = {"type": "market_decline", "level": 1}

    async def script(stage):
        order_entry = OrderEntry(Access(stage.gateway, tmp_path / "tokens.toml"))
        wait_for_halts, sending = stage.gateway.arrivals.wait_for_halts, []

        async def and_then_a_signal_comes(sent):
            await wait_for_halts(sent)
            await stage.restart_later("halts", 2)
            signal = order_entry.submit(Principal("signals"), decline, None, True)
            sending.append(asyncio.create_task(signal))
            await asyncio.sleep(0.5)

        stage.gateway.arrivals.wait_for_halts = and_then_a_signal_comes
        stage.wall += 1
        await order_entry.submit(Principal("desk"), TO_NOON, None, True)
        await asyncio.gather(*sending)
        await stage.wait(at("12 13:00"))
        return await stage.finish()

    assert states(staged("12 11:00", script)) == ["12 12:00 halted", "12 12:15 open"]


def test_a_halt_that_is_over_before_the_controller_sees_its_signal_still_reopens_the_root():
    async def script(stage):
        await stage.kill("halts")
        await stage.send(DECLINE)
        await stage.wait(at("12 11:20"))
        await stage.send(order("a1"))
        return await stage.finish()

    assert states(staged("12 11:00", script)) == ["12 11:20 halted", "12 11:20 open"]


def test_a_late_signal_that_extends_a_halt_halts_for_the_rest_of_its_time():
    async def script(stage):
        await signal_and_lose_the_controller(stage, BREAKER)
        await stage.wait(at("12 04:01:30"))
        await stage.send(BREAKER)
        await stage.wait(at("12 04:02:30"))
        await stage.send(order("a1"))
        stage.start("halts")
        await stage.let_signals_arrive()
        await stage.wait(at("12 04:10"))
        return await stage.finish()

    expected = ["12 04:00 halted", "12 04:02 open", "12 04:02 halted", "12 04:03 open"]
    assert states(staged("12 04:00", script)) == expected


def test_a_signal_that_changes_no_halt_does_not_hold_the_clock():
    async def script(stage):
        await stage.kill("halts")
        await stage.send(inputs.IndexValue(0, "SPX", 4500 * DOLLAR))
        await stage.jump(at("12 12:00"))
        return await stage.send(order("a1"))

    assert staged("12 11:00", script).events[-1].ts == at("12 12:00")


def test_a_late_signal_ends_a_halt_that_was_wrongly_foreseen():
    async def script(stage):
        await signal_and_lose_the_controller(stage, limit_state(True))
        await stage.send(limit_state(False))
        await stage.wait(at("12 21:00"))
        await stage.send(order("a1"))
        return await stage.finish()

    assert states(staged("12 19:00", script))[1:] == ["12 20:15 halted", "12 21:00 open"]


def test_the_desk_has_its_answer_when_the_halt_that_it_ends_has_run_out_meanwhile():
    async def script(stage):
        await signal_and_lose_the_controller(stage, BREAKER)
        resume = inputs.DeskResume(0, root="SPXW", officials=["Ann", "Bo"], officer="Cy")
        answer = asyncio.create_task(stage.send(resume))
        await asyncio.sleep(1)
        await stage.wait(at("12 04:05"))
        await stage.send(order("a1"))
        stage.start("halts")
        return await answer, await stage.finish()

    answer, logged = staged("12 04:00", script)
    assert [type(event) for event in answer.events] == [events.Notice]
    assert states(logged) == ["12 04:00 halted", "12 04:02 open"]


def test_time_waits_at_the_end_of_the_timetable_for_the_scheduler():
    async def script(stage):
        await stage.kill("scheduler")
        await stage.wait(at("15 10:00"))
        return await stage.send(order("a1")), await stage.finish()

    answer, logged = staged("12 11:00", script)
    assert (type(answer.events[-1]), answer.events[-1].ts) == (events.Rejected, at("13 17:15"))
    opened = [state for state in states(logged) if state.endswith("09:30 open")]
    assert opened == ["13 09:30 open", "14 09:30 open", "15 09:30 open"]


def test_the_time_that_the_gateway_shows_waits_for_the_scheduler_too():
    async def script(stage):
        await stage.kill("scheduler")
        await stage.wait(at("15 10:00"))
        while_down = stage.gateway.now
        await stage.finish()
        return while_down, stage.gateway.now

    assert staged("12 11:00", script) == (at("13 17:15"), at("15 10:00"))


def test_a_jump_is_answered_only_once_it_has_taken_effect_even_on_a_retry():
    async def script(stage):
        await stage.restart_later("scheduler", 25)
        await stage.jump(at("19 10:00"))
        return await stage.send(order("a1"))

    accepted = [e for e in staged("12 11:00", script).events if isinstance(e, events.Accepted)]
    assert [event.ts for event in accepted] == [at("19 10:00")]


def test_a_replay_that_stopped_in_a_halt_goes_live_at_a_later_time():
    exchange = Lockstep(1, publishes=True)
    exchange.staging = Staging(0, {})
    exchange.start(RULEBOOK, at("12 11:00"))
    exchange.submit(inputs.MarketDecline(at("12 11:00"), level=1))

    async def run():
        stage = Stage(RULEBOOK, at("18 10:00"))
        stage.names.remove("halts")
        for stream, frame in exchange.staging.take():
            stage.log.land(stream, encode_frame(frame))
            stage.log.written[frame.source] = frame.seq + len(frame.records)
        async with stage:
            return await stage.send(order("a1")), stage.events()

    answer, logged = on_virtual_time(run())
    assert states(logged)[:2] == ["12 11:00 halted", "12 11:15 open"]
    assert answer.events[-1].ts == at("18 10:00")
