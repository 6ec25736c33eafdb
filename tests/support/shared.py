"""Finds the reference data, which lies beside the checkout and is no part of it."""

import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("CURBSIDE_TEST_DATA") or Path(__file__).parents[3] / "shared")


def shared_path(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"the reference data is absent: there is no shared/{name} beside the checkout")
    return path
