from contextlib import AsyncExitStack, aclosing

import pytest

from curbside.log.urls import open_log
from tests.support.cli import curbside


@pytest.fixture(params=["sqlite", "kafka"])
def url(request, tmp_path):
    if request.param == "kafka":
        return request.getfixturevalue("kafka").url()
    return str(tmp_path / "log")


@pytest.fixture
async def closing():
    """`await closing(opening)` gives a log, reader or writer that is closed after the test."""
    async with AsyncExitStack() as stack:

        async def enter(opening):
            return await stack.enter_async_context(aclosing(await opening))

        yield enter


@pytest.fixture
async def log(url, closing):
    return await closing(open_log(url, create_units=2))


@pytest.fixture
async def elsewhere(log, closing):
    """The same log, as another process would have it."""
    return await closing(open_log(log.url))


@pytest.fixture(scope="session")
def sample_day(tmp_path_factory):
    """A folder with the `log`, `events` and `feed.jsonl` of an unbroken embedded replay."""
    folder = tmp_path_factory.mktemp("sample-day")
    outputs = ("--events", folder / "events", "--feed", folder / "feed.jsonl")
    curbside("replay", "--sample", "--log", folder / "log", *outputs)
    return folder
