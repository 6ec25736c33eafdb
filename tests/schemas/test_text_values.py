import pytest
from hypothesis import given
from hypothesis import strategies as st

from curbside_schemas.osi import parse_symbol
from curbside_schemas.prices import DOLLAR, format_price, parse_price
from curbside_schemas.times import SECOND, format_time, parse_time


@pytest.mark.parametrize(
    ("given_as", "written"),
    [("12.5", "12.50"), (1.1, "1.10"), (3, "3.00"), ("-.05", "-0.05"), ("1e-4", "0.0001")],
)
def test_prices_are_read_exactly(given_as, written):
    assert format_price(parse_price(given_as)) == written


@pytest.mark.parametrize(
    "text", ["", "NaN", "inf", "1,20", "1_0", "1e99", "0.0000000001", "\u0661"]
)
def test_what_is_not_a_price_is_refused(text):
    with pytest.raises(ValueError, match=r"price|decimal"):
        parse_price(text)


@given(st.integers(-(DOLLAR**2) + 1, DOLLAR**2 - 1))
def test_a_price_survives_its_text(price):
    assert parse_price(format_price(price)) == price


@given(st.integers(700_000_000 * SECOND, 4_000_000_000 * SECOND))
def test_a_time_survives_its_text(ts):
    assert parse_time(format_time(ts)) == ts


def test_a_time_without_an_offset_is_eastern():
    assert parse_time("2023-09-12T16:20:00") == parse_time("2023-09-12T20:20:00Z")
    assert parse_time("2023-12-12T16:20:00") == parse_time("2023-12-12T21:20:00Z")
    assert format_time(parse_time("2023-09-12T20:20:00.000000001Z")) == (
        "2023-09-12T16:20:00.000000001-04:00"
    )


@pytest.mark.parametrize("text", ["2023-11-05T01:30:00", "2023-03-12T02:30:00"])
def test_a_local_time_that_is_not_one_instant_is_refused(text):
    with pytest.raises(ValueError, match="add the offset"):
        parse_time(text)


def test_a_symbol_may_be_padded_or_not():
    padded = "SPX   231215P04500500"
    assert parse_symbol("SPX231215P04500500") == parse_symbol(padded)
    assert parse_symbol(padded).symbol == padded
    assert parse_symbol(padded).strike == parse_price("4500.50")
    assert parse_symbol("SPX231315P04500500") is None
