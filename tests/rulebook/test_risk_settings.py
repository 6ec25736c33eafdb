import pytest

from curbside.errors import ConfigError
from curbside.rulebook.config import load_rulebook
from curbside.rulebook.risk_settings import ONE
from curbside_schemas.times import SECOND

FIRST = '[[firms.A.risk]]\ncounter = "count"\nlimit = 5\n'


def second_limit(tmp_path, lines):
    path = tmp_path / "curbside.toml"
    path.write_text(FIRST + "[[firms.A.risk]]\n" + lines.replace("; ", "\n"))
    return load_rulebook(path).latest.firms["A"].risk[1]


@pytest.mark.parametrize(
    ("written", "amount"),
    [
        ("500", 500 * ONE),
        ('"500"', 500 * ONE),
        ("2500.5", 25005 * ONE // 10),
        ("1.000", ONE),
        ("5e10", 5 * 10**10 * ONE),
        ('"$1,000,000"', 10**6 * ONE),
        ('"150%"', 150 * ONE),
    ],
)
def test_a_limit_is_a_number_or_a_string(tmp_path, written, amount):
    assert second_limit(tmp_path, f'counter = "notional"; limit = {written}').limit == amount


@pytest.mark.parametrize(
    ("written", "window"), [('"2S"', 2 * SECOND), ("2", 2 * SECOND), ('"Day"', 0)]
)
def test_the_other_keys_are_read_as_they_are_typed(tmp_path, written, window):
    limit = second_limit(
        tmp_path, f'Counter = "Volume"; limit = 1; underlying = "spx"; window = {written}'
    )
    assert (limit.counter, limit.underlying, limit.window) == ("volume", "SPX", window)


@pytest.mark.parametrize(
    ("lines", "line", "remedy"),
    [
        ('counter = "volum"; limit = 5', 5, "did you mean 'volume'?"),
        ('counter = "volume"; limt = 5', 6, "did you mean 'limit'?"),
        ('counter = "volume"', 4, "limit = 500"),
        ('counter = "volume"; limit = 0', 6, "a number above 0"),
        ('counter = "volume"; limit = -5', 6, "a number above 0"),
        ('counter = "volume"; limit = true', 6, "a number above 0"),
        ('counter = "volume"; limit = "lots"', 6, "a number above 0"),
        ('counter = "volume"; limit = 2.5', 4, "whole number"),
        ('counter = "volume"; limit = 5; window = "soon"', 7, '"30s"'),
        ('counter = "volume"; limit = 5; window = "0s"', 7, "leave it out for the day"),
        ('counter = "volume"; limit = 5; underlying = "SPXW"', 7, "did you mean 'SPX'?"),
        ('counter = "volume"; limit = 5; underlying = "SXP"', 7, "SPX"),
    ],
)
def test_a_bad_limit_names_its_line_and_the_remedy(tmp_path, lines, line, remedy):
    with pytest.raises(ConfigError) as error:
        second_limit(tmp_path, lines)
    assert f"line {line}: " in str(error.value)
    assert "firms.A.risk[1]" in str(error.value)
    assert remedy in str(error.value)


def test_single_brackets_are_put_right(tmp_path):
    path = tmp_path / "curbside.toml"
    path.write_text(FIRST.replace("[[", "[").replace("]]", "]"))
    with pytest.raises(ConfigError, match=r"head each with \[\[firms.A.risk\]\]"):
        load_rulebook(path)
