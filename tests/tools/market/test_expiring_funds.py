"""A recording's expiring series last as long as the exchange trades them."""

import pytest

from curbside.tools.market.databento.listing import has_expired
from curbside_schemas.times import parse_time


@pytest.mark.parametrize(
    ("root", "stops"), [("SPY", "16:15"), ("SPXW", "16:00"), ("AAPL", "16:00")]
)
def test_a_series_stops_when_its_root_says(root, stops):
    symbol, ts = f"{root}230915C00450000", parse_time(f"2023-09-15T{stops}")
    assert (has_expired(symbol, ts - 1), has_expired(symbol, ts)) == (False, True)
