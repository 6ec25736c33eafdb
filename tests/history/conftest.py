import asyncio

import pytest

from curbside.tools.sample import SAMPLE_DAY
from tests.history.support import rebuilt, record_day


@pytest.fixture(scope="session")
def sample_day(tmp_path_factory):
    return asyncio.run(record_day(SAMPLE_DAY, tmp_path_factory.mktemp("history") / "log", units=2))


@pytest.fixture(scope="session")
def sample_dsn(postgres):
    return postgres.dsn()


@pytest.fixture(scope="session")
def sample_rows(sample_day, sample_dsn):
    """The sample day's history. Tests only read the database that holds it."""
    return asyncio.run(rebuilt(sample_day.path, sample_dsn))
