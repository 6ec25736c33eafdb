from datetime import date

from curbside.matcher.risk.counter import EXACT_ENTRIES, Counter
from curbside.rulebook.risk_settings import ONE, Amount, RiskLimit, Window
from curbside_schemas.times import SECOND


def test_a_busy_window_stays_small_and_never_counts_less_than_it_should():
    limit = RiskLimit("count", Amount(10**9 * ONE), Window(SECOND))
    counter, step = Counter(None, limit, rolling=True), SECOND // 20_000
    slack = SECOND // EXACT_ENTRIES // step + 1
    for n in range(50_000):
        counter.age(n * step, date.min)
        counter.add(1, n * step)
        exact = min(n + 1, 20_000)
        assert exact <= counter.total <= exact + slack
        assert len(counter.entries) <= 2 * EXACT_ENTRIES + 1
    counter.age(5 * SECOND, date.min)
    assert counter.total == len(counter.entries) == 0
