"""Risk limits, laid over every kind of flow and audited from the events alone (Rule 5.34(c))."""

from copy import deepcopy
from random import Random

import pytest
from msgspec import structs

from curbside_schemas import inputs
from curbside_schemas.prices import CENT, DOLLAR
from tests.matcher.properties.cases import named
from tests.matcher.properties.flow import FIRMS
from tests.matcher.properties.harness import Stream, for_streams, too_rare
from tests.matcher.properties.package_flow import Player, package_stream
from tests.matcher.properties.paired_flow import Paired
from tests.matcher.properties.recorded_flow import RecordedFlow
from tests.matcher.properties.risk_audit import RiskAudit
from tests.matcher.properties.test_determinism import restore_every_machine
from tests.matcher.properties.wild import DAYS, UNDERLYINGS, wild_stream

LIMITS = {
    "volume": [5, 12, "30"],
    "count": [1, 2, 4],
    "notional": ["2.50", 40, 3000],
    "percent": [60, 100, "250.5"],
}
GUARDED = FIRMS[:-1]  # one firm has no limits
EVERYWHERE = [
    *named("trip", "volume", "count", "notional", "percent", "trips", "underlying", "firm-wide"),
    *(
        "trip: continuous trading",
        "trade after a reset",
        "saved by the window",
    ),
    *("the taker carries on", "the taker is cancelled"),
]


def some_limits(random):
    limits = []
    for counter in random.sample(sorted(LIMITS), random.choice([1, 1, 2])):
        limits.append(
            {
                "counter": counter,
                "limit": random.choice(LIMITS[counter]),
                "window": random.choice([None, None, 1, 5]),
                "underlying": random.choice([None, "*", "*", "SPX"]),
            }
        )
    if random.random() < 0.4:
        limits.append({"counter": "trips", "limit": 2, "window": random.choice([None, 20])})
    return limits


def guarded(config, random):
    config = deepcopy(config)
    for firm in GUARDED:
        config.setdefault("firms", {}).setdefault(firm, {}).update(
            gth=True,
            disclosure=True,
            appointments=sorted(UNDERLYINGS),
            risk=some_limits(random),
            risk_counting={key: random.random() < 0.6 for key in ("auctions", "multiplier")},
            duplicate_orders=2,
        )
    return config


def with_limits(stream, seed):
    """Give the firms limits, and reset them often enough that they go on trading."""
    random = Random(seed)
    config = guarded(stream.config, random)
    limits = {firm: config["firms"][firm]["risk"] for firm in GUARDED}
    records = []
    for number, record in enumerate(stream.records):
        records += [record, *answers_to(record, f"r{number}", random)]
        firm = random.choice(GUARDED)
        if random.random() < 0.25:
            underlying, keeps = random.choice([None, None, "SPX"]), random.random() < 0.1
            records.append(inputs.RiskReset(record.ts, firm, underlying, keep_counters=keeps))
        elif random.random() < 0.06:
            lowered = [limit | {"limit": 1} for limit in limits[firm]]
            records.append(change_of(firm, lowered, record.ts))
            if random.random() < 0.3:
                limits[firm] = some_limits(random)
            records.append(change_of(firm, limits[firm], record.ts))
    return Stream(config, stream.starts, records)


def change_of(firm, limits, ts):
    return inputs.RuleChange(ts, {"firms": {firm: {"risk": limits}}})


def answers_to(order, id, random):
    """What the flows seldom get to trade: a cross, or a minimum that takes several executions."""
    is_order = isinstance(order, inputs.NewOrder | inputs.ComplexOrder)
    if not is_order or order.price is None or abs(order.price) > 100 * DOLLAR:
        return []
    firm, contra = random.sample(FIRMS, 2)
    if isinstance(order, inputs.NewOrder) and random.random() < 0.04:
        legs = [inputs.CrossLeg(order.symbol, "buy", order.price)]
        contras = [inputs.Contra(contra, f"{id}{part}", 500) for part in "ab"]
        return [inputs.Cross(order.ts, firm, id, "qcc", 1000, legs, contras, "B", order.sessions)]
    if random.random() > (0.2 if isinstance(order, inputs.NewOrder) else 0.4):
        return []
    side, through = ("sell", -20 * CENT) if order.side == "buy" else ("buy", 20 * CENT)
    plain = type(order)(order.ts, firm, id, instrument_of(order), side, random.choice([8, 15, 25]))
    plain.price, plain.sessions = order.price + through, order.sessions
    terms = random.choice([{"tif": "fok"}, {"tif": "ioc", "min_qty": 6}, {"aon": True}])
    return [structs.replace(plain, **terms)]


def instrument_of(order):
    return order.symbol if isinstance(order, inputs.NewOrder) else order.legs


def recorded_stream(seed):
    flow = RecordedFlow(seed, DAYS[0])
    return Stream({"defaults": {"update_interval": "2h"}}, flow.starts, flow.records(150))


class GuardedPairs(Paired):
    """This flow watches the exchange to answer its auctions, so it must know of the limits."""

    def config(self):
        return guarded(super().config(), self.random)

    def choose_weights(self):
        return super().choose_weights() | {self.reset: 50}

    def reset(self):
        underlying = self.random.choice([None, None, UNDERLYINGS[self.root]])
        return inputs.RiskReset(self.now, self.random.choice(GUARDED), underlying)


def guarded_pairs(seed):
    flow = GuardedPairs(seed, DAYS[seed % len(DAYS)])
    return Stream(flow.settings, flow.starts, flow.records(150))


IN_THE_BOOK = ["trip: rule change", "trip: opening", "a minimum is met through a trip"]
FLOWS = {
    "wild": (lambda seed: with_limits(wild_stream(seed), seed), [*IN_THE_BOOK, "trip: cross"]),
    "package": (
        lambda seed: with_limits(package_stream(seed), seed),
        [*named("trip", "complex", "auction"), "a complex minimum is met through a trip"],
    ),
    "recorded": (
        lambda seed: with_limits(recorded_stream(seed), seed),
        [*IN_THE_BOOK, "trip: recorded market"],
    ),
    "paired": (guarded_pairs, [*named("trip", "paired order", "auction"), "auction left out"]),
}


def audit_run(stream):
    units = Random(stream.starts).choice([1, 2])
    player, audit = Player(stream, units), RiskAudit(stream.config["firms"])
    for record in stream.records:
        audit.step(*player.submit(record))
    return audit.cases


@pytest.mark.parametrize("flow", FLOWS)
def test_a_firm_trips_with_the_execution_that_reaches_its_limit_and_then_trades_nothing(flow):
    make, cases = FLOWS[flow]
    reached = for_streams(make, audit_run, 24)
    assert not too_rare(reached, EVERYWHERE + cases, 1)


@pytest.mark.parametrize("flow", FLOWS)
def test_snapshots_change_nothing(flow):
    def check(stream):
        random, plain, restored = Random(stream.starts), Player(stream), Player(stream)
        audit = RiskAudit(stream.config["firms"])
        for record in stream.records:
            submitted, produced = restored.submit(record)
            assert produced == plain.submit(record)[1]
            audit.step(submitted, produced)
            if random.random() < 0.05:
                restore_every_machine(restored.exchange)
        return audit.cases

    make, _ = FLOWS[flow]
    reached = for_streams(make, check, 4)
    assert not too_rare(reached, ["trip: underlying", "trip: firm-wide", "trade after a reset"], 1)
