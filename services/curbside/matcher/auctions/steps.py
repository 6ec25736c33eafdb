"""The steps of price and size in which an auction trades (Rules 5.4, 5.37(a), 5.38(a))."""

from curbside.matcher.book.auction import market_of
from curbside.matcher.book.custom import CustomInstrument
from curbside.matcher.entry import checks
from curbside.matcher.flex.strategy import check_flex_price, ratios_of
from curbside.rulebook.bands import Ticks
from curbside.rulebook.reasons import Reason
from curbside_schemas.inputs import FlexOrder


def steps_in(instrument: CustomInstrument) -> Ticks:
    """For a series or a strategy. FLEX always trades in pennies."""
    rules = instrument.root.rules
    if market_of(instrument) == "complex":
        return rules.complex_tick
    return checks.PENNIES if rules.paired_pennies else rules.ticks


def check_step(instrument: CustomInstrument, flex: FlexOrder | None, price: int) -> Reason | None:
    if flex is not None:
        return check_flex_price(flex, price)
    if market_of(instrument) == "complex":
        return checks.check_net_price(steps_in(instrument), price)
    return checks.check_price(steps_in(instrument), price)


def leg_sizes(instrument: CustomInstrument, flex: FlexOrder | None) -> list[int]:
    """The contracts of each leg in one of the instrument."""
    if flex is None:
        return [abs(leg.ratio) for leg in instrument.legs]
    return [1] if flex.legs is None else [abs(ratio) for ratio in ratios_of(flex)]
