"""Plans who trades when a complex order legs, and where a risk trip stops that (Rule 5.33(g)).

The legs must fill evenly, so no trip can come between them, and a plan is ordinarily carried out
as one execution. But a leg may meet many orders, and a firm could then go on trading far past its
limit (Rule 5.34(c)). So a plan that would trip a firm is cut short. Its last execution is the one
that trips, and meets one order in each leg, unless it takes several to make up a single unit.
"""

from bisect import bisect_left
from itertools import accumulate

from curbside.matcher.book.custom import CustomOrder, StrategyLeg
from curbside.matcher.book.order import Order
from curbside.matcher.risk.forecast import Forecast
from curbside.matcher.trading.sweep import Step, Sweep
from curbside.rulebook.rounding import divide_up


class LegPlan:
    """`steps` has a list for each leg, and each list fills `units` of the strategy."""

    def __init__(self, order: CustomOrder, units: int, steps: list[list[Step]]) -> None:
        self.order = order
        self.units = units
        self.steps = steps

    @property
    def all_steps(self) -> list[Step]:
        return [step for steps in self.steps for step in steps]

    @property
    def meets_own(self) -> bool:
        """Whether MTP would act on it."""
        return any(not step.qty for step in self.all_steps)

    def executions(self, so_far: Forecast) -> list["LegPlan"]:
        """The whole plan or, if that would trip a firm, the parts of it that end with the trip."""
        firms = [self.order.firm, *[step.maker.firm for step in self.all_steps]]
        if all(firm.monitor is None for firm in firms) or not self._trips(so_far):
            return [self]
        ends = self._handovers()
        last = bisect_left(ends, True, key=lambda end: self._part(0, end)._trips(so_far))
        safe = ends[last - 1]
        return [part for part in (self._part(0, safe), self._part(safe, ends[last])) if part.units]

    def foresee(self, forecast: Forecast) -> None:
        for step in self.all_steps:
            forecast.trade(self.order, step.maker, step.maker.series, step.maker.price, step.qty)

    def _trips(self, so_far: Forecast) -> bool:
        forecast = so_far.copy()
        self.foresee(forecast)
        return forecast.tripped != so_far.tripped

    def _handovers(self) -> list[int]:
        """The numbers of units, from 0, after which some leg moves on to another order.

        If that happens within a unit, both ends of the unit are listed.
        """
        ends = {0}
        for leg, steps in zip(self.order.instrument.legs, self.steps, strict=True):
            size = abs(leg.ratio)
            for filled in accumulate([step.qty for step in steps]):
                ends |= {filled // size, divide_up(filled, size)}
        return sorted(ends)

    def _part(self, start: int, end: int) -> "LegPlan":
        parts = []
        for leg, steps in zip(self.order.instrument.legs, self.steps, strict=True):
            size = abs(leg.ratio)
            parts.append(_between(steps, start * size, end * size))
        return LegPlan(self.order, end - start, parts)


def plan_legs(order: CustomOrder, units: int) -> LegPlan:
    return LegPlan(order, units, [_plan_leg(order, leg, units) for leg in order.instrument.legs])


def _plan_leg(order: CustomOrder, leg: StrategyLeg, units: int) -> list[Step]:
    """A leg is allocated as a market order of its size would be, but passes over AON orders."""
    taker = Order(
        number=order.number,
        firm=order.firm,
        id=order.id,
        series=leg.series,
        buy=order.buy == (leg.ratio > 0),
        qty=units * abs(leg.ratio),
        limit=None,
        capacity=order.capacity,
        tif="ioc",
        sessions=order.sessions,
        terms=order.terms,
    )
    sweep = Sweep(taker, taker.qty, spares_market_makers=False)
    sweep.foresees_trips = False  # one leg alone cannot tell; `LegPlan.executions` looks at all
    sweep.plan(taker.limit, takes_aons=False)
    return sweep.steps


def _between(steps: list[Step], start: int, end: int) -> list[Step]:
    """The fills of a leg's contracts from `start` up to `end`."""
    kept, filled = [], 0
    for step in steps:
        qty = min(filled + step.qty, end) - max(filled, start)
        if qty > 0:
            kept.append(Step(step.maker, qty))
        filled += step.qty
    return kept
