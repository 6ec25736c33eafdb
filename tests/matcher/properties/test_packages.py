"""What must hold for complex orders, FLEX and reviews, among everything else."""

from collections import Counter, defaultdict
from itertools import product
from random import Random

import msgspec

from curbside.matcher.complex.debit_credit import _is_debit, _Position
from curbside.matcher.complex.leg_prices import _Range, _solve, prices_near
from curbside_schemas import events, inputs
from curbside_schemas.osi import root_of
from curbside_schemas.prices import CENT
from tests.matcher.properties.cases import named
from tests.matcher.properties.flow import FIRMS
from tests.matcher.properties.harness import SCALE, for_streams, too_rare
from tests.matcher.properties.package_audit import PackageAudit
from tests.matcher.properties.package_flow import Player, crowded_stream, package_stream
from tests.matcher.properties.test_determinism import (
    rejects_in,
    restore_every_machine,
    trades_by_root,
)

CASES = [
    *named("complex trade", "gth", "rth", "curb"),
    *named("flex trade", "gth", "rth", "curb"),
    *named("fill", "2 legs", "3 legs", "4 legs", "market", "response"),
    *named("coa", "traded", "lapsed", "ended early"),
    *named("flex", "traded", "lapsed", "ended early"),
    *named("cancelled", "self_trade", "would_take", "opening_over", "unfilled", "auction_over"),
    *named("cancelled", "day_ended", "gtd_ended", "halted", "mass_cancel", "expired"),
    *named("corrected", "obvious_error", "catastrophic_error", "desk", "dac", "percent_strike"),
    *("debit", "credit", "even", "legged on arrival", "legged later", "rests short of the legs"),
    *("complex against complex", "opening trade", "a customer on a leg", "complex replace"),
    *("claim denied", "complex refill", "switched off", "dac: waited"),
    *named("fill", "aon", "flex strategy"),
]


def test_the_invariants_hold_and_nothing_is_left_behind():
    assert not too_rare(for_streams(package_stream, audit_run, 60), CASES, 2)


def test_hidden_orders_fill_whole_or_in_turn_and_no_limit_is_passed():
    cases = ["fill: aon", "complex refill", "cancelled: risk_limit", "legged later"]
    assert not too_rare(for_streams(crowded_stream, audit_run, 15), cases, 5)


def audit_run(stream):
    player = Player(stream, 2, publishes=True)
    audit = PackageAudit(stream.config)
    for record in stream.records:
        audit.step(*player.submit(record))
    for firm in FIRMS:
        audit.step(*player.submit(inputs.KillSwitch(player.exchange.now, firm)))
    msgspec.msgpack.encode(player.events)  # the log has no room for an integer beyond 64 bits
    assert not audit.packages and not audit.auctions
    assert not player.exchange.gateway._orders.live
    for unit in (matcher.machine.unit for matcher in player.exchange.matchers):
        assert not (unit.custom_instruments or unit.auctions or unit.to_review or unit.changed_legs)
        assert not any(series.strategies for series in unit.series.values())
        assert not any(firm.custom_orders for firm in unit.firms.values())
    return audit.cases


def play(stream, units=1, before=lambda exchange, record: None):
    player = Player(stream, units, publishes=True)
    for record in stream.records:
        before(player.exchange, record)
        player.submit(record)
    return player


def kinds_in(produced):
    return Counter(event.__struct_config__.tag for event in produced)


def test_snapshots_ticks_and_units_change_nothing():
    def check(stream):
        random, plain = Random(stream.starts), play(stream)

        def restore(exchange, _):
            if random.random() < 0.04:
                restore_every_machine(exchange)

        def tick(exchange, record):
            exchange.run_until(random.randint(exchange.now, record.ts))

        for other in (play(stream, before=restore), play(stream, before=tick)):
            assert other.events == plain.events
            assert other.exchange.feed == plain.exchange.feed
        three = play(stream, units=3).events
        assert trades_by_root(three) == trades_by_root(plain.events)
        assert corrections_by_root(three) == corrections_by_root(plain.events)
        assert rejects_in(three) == rejects_in(plain.events)
        return kinds_in(plain.events)

    kinds = ["complex_fill", "auction_ended", "claim_filed", "trade_corrected"]
    assert not too_rare(for_streams(package_stream, check, 12), kinds, 10)


def corrections_by_root(produced):
    corrections = defaultdict(list)
    for event in produced:
        if isinstance(event, events.TradeCorrected):
            corrections[root_of(event.symbol)].append((event.cause, event.new_price, event.volume))
    return corrections


def test_the_solver_finds_leg_prices_exactly_when_there_are_some():
    random, solved = Random(0), Counter()
    for _ in range(150 * SCALE):
        legs = []
        for _ in range(random.randint(2, 4)):
            ratio, low = random.choice([1, 1, 2, 3, 4, 6, 7, 8, 25]), random.randint(1, 9)
            legs.append(_Range(ratio * random.choice([1, -1]), low, low + random.randint(0, 6)))
        every = product(*[range(leg.low, leg.high + 1) for leg in legs])
        possible = {net_of(legs, prices) for prices in every}
        for net in range(min(possible) - 2, max(possible) + 3):
            prices = _solve(legs, net)
            assert (prices is not None) == (net in possible), (legs, net)
            if prices is not None:
                assert net_of(legs, prices) == net
                assert all(leg.low <= p <= leg.high for leg, p in zip(legs, prices, strict=True))
            solved[prices is not None] += 1
    assert min(solved[True], solved[False]) > 1000


def test_the_solver_prices_two_legs_in_any_ratio():
    legs = [_Range(999_999, 1, 10**7), _Range(-999_998, 1, 10**7)]
    assert net_of(legs, _solve(legs, 12_345)) == 12_345


def test_flex_legs_are_priced_whenever_pennies_can_make_the_net():
    for ratios in [(1, 1), (2, 3), (3, 5), (1, -2), (2, -3)]:
        every = product(range(1, 90), repeat=2)
        possible = {ratios[0] * first + ratios[1] * second for first, second in every}
        for net in range(-20, 40):
            prices = prices_near(list(ratios), [5 * CENT, 7 * CENT], net * CENT)
            assert (prices is not None) == (net in possible), (ratios, net)
            if prices is not None:
                assert ratios[0] * prices[0] + ratios[1] * prices[1] == net * CENT
                assert min(prices) >= CENT


def test_a_plain_debit_is_never_worth_less_than_nothing():
    random, debits = Random(0), 0
    series = list(product([(1, True), (2, True), (3, True)], [False, True], [4, 5, 6, 8]))
    for _ in range(400 * SCALE):
        chosen = random.sample(series, random.randint(2, 4))
        legs = [_Position(*each, random.choice([-2, -1, 1, 1, 2])) for each in chosen]
        if _is_debit(legs):
            debits += min(leg.ratio for leg in legs) < 0
            for spot, step in product(range(13), [0, 1, 3]):
                assert sum(leg.ratio * worth(leg, spot, step) for leg in legs) >= 0, legs
    assert debits > 20


def worth(leg, spot, step):
    """The sum of its payoffs over every path of three even steps up or down."""
    ends = [spot + sum(path[: leg.expiry[0]]) for path in product([-step, step], repeat=3)]
    return sum(max(leg.strike - end if leg.put else end - leg.strike, 0) for end in ends)


def net_of(legs, prices):
    return sum(leg.ratio * price for leg, price in zip(legs, prices, strict=True))
