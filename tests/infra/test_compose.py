"""The compose file, as far as it can be checked without running its containers."""

import subprocess
import sys

import httpx

from tests.infra.deployment import COMPOSE, INFRA, OURS, Deployment
from tests.infra.load import request
from tests.support.live import wait_for


def test_it_is_valid_against_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, INFRA / "compose.yaml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_it_keeps_to_loopback_and_checks_health():
    for name, service in COMPOSE["services"].items():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ())), name
        assert "test" in service["healthcheck"], name  # `up --wait` fails on a disabled one
        for key, value in service["environment"].items():
            assert "PASSWORD" not in key or value.startswith("${POSTGRES_PASSWORD:?"), name
    assert "\nUSER curbside\n" in (INFRA / "Dockerfile").read_text()


def test_its_services_start_trade_fence_and_stop(kafka, postgres, tmp_path):
    with Deployment(tmp_path, kafka.url(), postgres.dsn(), START_AT="2023-09-12T10:00") as running:
        running.start_all()
        processes, tokens = running.processes, running.tokens
        for name, process in processes.items():
            *command, script = OURS[name]["healthcheck"]["test"]
            assert command == ["CMD", "python", "-c"]
            script = script.replace(":9100", f":{process.port('ops')}")
            subprocess.run([sys.executable, "-c", script], check=True, env={"no_proxy": "*"})

        members = running.start("members")
        traded = lambda name: _metric(processes[name], "curbside_records_total") > 20  # noqa: E731
        wait_for(lambda: traded("matcher-0") and traded("matcher-1"), "the members to trade")
        assert members.terminate() == 0
        assert processes["matcher-0"].ops("/healthz").status_code == 200
        assert _metric(processes["matcher-0"], "curbside_latency_seconds_count") > 0
        assert _metric(processes["matcher-0"], "curbside_lag_offsets") >= 0

        first, processes["matcher-0"] = processes["matcher-0"], running.start("matcher-0", "second")
        assert first.process.wait(90) == 1
        assert "another matcher-0 has taken over" in first.text()

        # A market-wide halt reaches the units of both matcher processes.
        with httpx.Client(base_url=running.gateway_url, timeout=30, trust_env=False) as client:
            request(client, tokens.signals, "level-1", {"type": "market_decline", "level": 1})
            headers = {"Authorization": f"Bearer {tokens.desk}"}

            def halted_units():
                rows = client.get("/v1/history/halts", headers=headers).json().get("items", ())
                return {row["root"] for row in rows} >= {"SPX", "VIX"}

            wait_for(halted_units, "both units to report the halt")

        for name, process in processes.items():
            assert process.terminate() == 0, name
            assert process.logs("stopped") and tokens.desk not in process.text()
        again = running.start("matcher-1", "again")
        assert again.wait_for_log("recovering")["snapshot"] is True


def _metric(process, name):
    lines = [
        line for line in process.ops("/metrics").text.splitlines() if line.startswith(name + "{")
    ]
    return float(lines[0].split()[-1])
