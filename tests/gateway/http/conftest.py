import pytest

from tests.gateway.http.exchange import Live


@pytest.fixture(scope="package")
def live(tmp_path_factory):
    """One exchange in RTH for the tests that leave its clock and its process alone."""
    with Live(tmp_path_factory.mktemp("live")) as live:
        yield live
        logs = live.text()
        assert "Traceback" not in logs, logs
        for who in ("desk", "signals", "ACME", "RIVAL"):
            assert live.token(who) not in logs
