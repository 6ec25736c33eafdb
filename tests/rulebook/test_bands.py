import pytest
from hypothesis import given
from hypothesis import strategies as st

from curbside.rulebook.bands import Bands, Ticks
from curbside.rulebook.rounding import round_up
from curbside_schemas.prices import CENT, DOLLAR, format_price, parse_price

NICKEL_DIME = [["0", "0.05"], ["3.00", "0.10"]]
# The last table's bands do not begin on a multiple of the tick below them.
TICK_TABLES = ["0.01", NICKEL_DIME, [["0", "0.07"], ["1.00", "0.25"], ["2.10", "0.03"]]]


@pytest.mark.parametrize(
    ("price", "amount"),
    [
        ("0", "0.50"),
        ("1.99", "0.50"),
        ("2.00", "0.75"),
        ("100.00", "0.75"),
        ("100.01", "4.0004"),
        ("250", "10.00"),
        ("-1", "0.50"),
    ],
)
def test_a_band_includes_its_floor_and_may_be_a_percentage(price, amount):
    bands = Bands([["0", "0.50"], ["2.00", "0.75"], ["100.01", "4%"]])
    assert format_price(bands.at(parse_price(price))) == amount


@pytest.mark.parametrize("setting", ["0.10", 0.1, [[0, 0.1]]])
def test_one_figure_holds_at_every_price(setting):
    assert {Bands(setting).at(price) for price in (0, DOLLAR, 5000 * DOLLAR)} == {10 * CENT}


@pytest.mark.parametrize(
    ("kind", "setting", "complaint"),
    [
        (Bands, [], "start from 0"),
        (Bands, [["1", "0.05"]], "start from 0"),
        (Bands, [["0", "0.05"], ["3", "0.10"], ["2", "0.20"]], "rise"),
        (Bands, [["0", "0.05"], ["0", "0.10"]], "rise"),
        (Bands, ["0", "0.05"], "one figure, or bands"),
        (Bands, [["0", "0.05", "0.10"]], "one figure, or bands"),
        (Bands, "-0.05", "negative"),
        (Bands, "wide", "not a price"),
        (Ticks, "0", "above zero"),
        (Ticks, "1%", "above zero"),
        (Ticks, [["0", "0.05"], ["3.05", "0.10"]], "multiple of its own tick"),
    ],
)
def test_a_table_that_makes_no_sense_is_refused(kind, setting, complaint):
    with pytest.raises(ValueError, match=complaint):
        kind(setting)


def test_the_tick_changes_at_three_dollars():
    ticks = Ticks(NICKEL_DIME)
    valid = [cents for cents in range(285, 325) if ticks.allows(cents * CENT)]
    assert valid == [285, 290, 295, 300, 310, 320]
    assert ticks.short_of(3 * DOLLAR, buy=True) == 295 * CENT
    assert ticks.short_of(3 * DOLLAR, buy=False) == 310 * CENT


def test_a_price_is_above_zero_and_below_a_million():
    dollars = (-1, 0, 1, 999_999, 1_000_000)
    assert [each for each in dollars if Ticks("0.05").allows(each * DOLLAR)] == [1, 999_999]


@given(st.sampled_from(TICK_TABLES), st.integers(-20, 400), st.sampled_from([-1, 0, 1]))
def test_rounding_agrees_with_a_list_of_every_valid_price(table, cents, nudge):
    ticks, price = Ticks(table), cents * CENT + nudge
    valid = [each for each in range(CENT, 5 * DOLLAR, CENT) if each % ticks.at(each) == 0]
    assert ticks.allows(price) == (price in valid)
    assert ticks.floor(price) == max((each for each in valid if each <= price), default=0)
    assert ticks.ceiling(price) == min(each for each in valid if each >= price)
    assert ticks.short_of(price, True) == max((each for each in valid if each < price), default=0)
    assert ticks.short_of(price, False) == min(each for each in valid if each > price)


def test_round_up_leaves_a_multiple_as_it_is():
    assert [round_up(amount, 5) for amount in (-6, 0, 1, 4, 5, 6)] == [-5, 0, 5, 5, 5, 10]
