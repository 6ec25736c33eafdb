"""The matcher and the reference book give the same fills, cancels, rejects and BBO."""

from copy import copy
from datetime import date

from curbside_schemas import events, inputs
from curbside_schemas.prices import parse_price
from tests.matcher.properties.cases import IN_ONE_SERIES, cases_in
from tests.matcher.properties.flow import Flow
from tests.matcher.properties.harness import Stream, drain, for_streams, start, too_rare
from tests.matcher.reference.exchange import Reference
from tests.matcher.reference.model import Outcome, Settings

SESSIONS = ("gth", "rth", "curb")
OVERLAYS = [
    [],
    ["customer"],
    ["customer", "entitlement"],
    ["customer", "small_order"],
    ["customer", "small_order", "entitlement"],
    ["customer", "entitlement", "small_order"],
]


def test_the_matcher_agrees_with_the_reference_book():
    reached = for_streams(one_series, compare, 200)
    assert not too_rare(reached, IN_ONE_SERIES, 5)


class Switching(Flow):
    """The desk also switches features off and on, in the present session or another."""

    features = (
        "quote",
        "gtc",
        "market",
        "close",
        "stop_limit",
        "reserve",
        "aon",
        "mtp",
        "post_only",
    )

    def choose_weights(self):
        return super().choose_weights() | {self.switch: 8}

    def switch(self):
        disabled = self.random.sample(self.features, self.random.choice([0, 0, 1, 3]))
        session = self.random.choice([*SESSIONS, "rth"])
        return inputs.RuleChange(
            self.now, {"roots": {self.root: {session: {"disabled": disabled}}}}
        )


def test_they_agree_as_features_are_switched_off_and_on():
    reached = for_streams(lambda seed: one_series(seed, Switching), compare, 8)
    cases = ["restated: switched_off", "restated: switched_on", "rejected: disabled"]
    assert not too_rare(reached, cases, 5)


def one_series(seed, kind_of_flow=Flow):
    flow = kind_of_flow(seed, date(2023, 9, 11))
    pick = flow.random.choice
    fat_finger = pick(["0.20", "5.00"])
    root = {
        **{session: {"allocation": pick(["price_time", "pro_rata"])} for session in SESSIONS},
        **pick([{}, {}, {"opening_allocation": "pro_rata"}, {"opening_allocation": "price_time"}]),
        **dict.fromkeys(["fat_finger", "fat_finger_outside_rth", "quote_through"], fat_finger),
        "overlays": pick([[], *OVERLAYS]),
        "lmm": pick([["MM1"], ["MM1", "MM2"]]),
        "max_composite_width": pick(["0.15", "0.50", "5.00"]),
        "opening_collar": pick(["0.10", "0.25", "1.00"]),
        "protections": pick([True, False]),
        "drill_through": pick(["0.05", "0.12"]),
        "drill_steps": pick([True, False]),
        "update_interval": "2h",
    }
    firm = {"gth": True, "disclosure": True}
    firms = {
        "ACME": firm | {"mdc_always_decrements": True},
        "BOLT": firm | {"cancel_on_halt": True},
    }
    return Stream({"roots": {Flow.root: root}, "firms": firms}, flow.starts, flow.records(150))


def settings_of(config):
    root, firms = config["roots"][Flow.root], config["firms"]
    return Settings(
        allocation={session: root[session]["allocation"] for session in SESSIONS},
        opening_allocation=root.get("opening_allocation"),
        overlays=root["overlays"],
        lmm=root["lmm"],
        max_width=parse_price(root["max_composite_width"]),
        collar=parse_price(root["opening_collar"]),
        protections=root["protections"],
        fat_finger=parse_price(root["fat_finger"]),
        drill_buffer=parse_price(root["drill_through"]),
        drill_steps=root["drill_steps"],
        cancel_on_halt=[name for name in firms if firms[name].get("cancel_on_halt")],
        mdc_always_decrements=[name for name in firms if firms[name].get("mdc_always_decrements")],
        unappointed=[name for name in firms if not firms[name].get("appointments")],
    )


def compare(stream, kind_of_reference=Reference):
    exchange, reference = start(stream), kind_of_reference(settings_of(stream.config))
    history, bbo = [], Outcome().bbo
    for record in stream.records:
        exchange.run_until(record.ts)
        by_clock = drain(exchange)
        actual = outcome_of(by_clock, bbo)
        assert actual == reference.advance(record.ts, statuses_in(by_clock)), f"before {record}"
        exchange.submit(copy(record))
        caused = drain(exchange)
        actual = outcome_of(caused, actual.bbo)
        assert actual == reference.apply(record, statuses_in(caused)), record
        history += by_clock + caused
        bbo = actual.bbo
    return cases_in(stream.records, history)


def statuses_in(produced):
    return [each for each in produced if isinstance(each, events.Status) and each.root == Flow.root]


def outcome_of(produced, bbo):
    outcome = Outcome(bbo=bbo)
    for event in produced:
        match event:
            case events.Trade(price=price, qty=qty):
                outcome.fills[(event.buy_firm, event.buy_id, "buy"), price] += qty
                outcome.fills[(event.sell_firm, event.sell_id, "sell"), price] += qty
            case events.Cancelled():
                outcome.cancels[(event.firm, event.id, event.side), event.reason] += event.qty
            case events.Rejected():
                outcome.rejects.append((event.firm, event.id))
            case events.Bbo():
                outcome.bbo = event.bid, event.bid_qty, event.ask, event.ask_qty
    return outcome
