"""Orders pass through the states that `book/order_state.py` sets out."""

from curbside.matcher.book.order_state import state_of
from curbside_schemas.times import parse_time
from tests.scenarios.runner import play
from tests.scenarios.story import parse_stories

STORY = """\
series SPXW231215C04500000
== A day's states
2023-09-12 09:26 order A/plain buy 1@1.00 tif=gtc
order A/aon buy 5@1.00 aon=true
order A/stop buy 1@1.00 stop_price=9.00
order A/close buy 1@1.00 tif=close
  now status queuing
"""


def test_the_states_of_a_day():
    exchange = play(*parse_stories(STORY, "states.story"))

    def states_at(time):
        exchange.run_until(parse_time(f"2023-09-12T{time}"))
        orders = exchange.matchers[0].machine.unit.firms["A"].orders
        return {id: state_of(order) for id, order in orders.items()}

    assert states_at("09:29") == {
        "plain": "queued",
        "aon": "queued",
        "stop": "stop",
        "close": "held",
    }
    assert states_at("10:00") == {"plain": "booked", "aon": "aon", "stop": "stop", "close": "held"}
    assert states_at("16:13")["close"] == "booked"
    assert states_at("16:20") == {"plain": "dormant"}
