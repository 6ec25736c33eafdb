"""A command that refuses leaves a running exchange as it was."""

import asyncio
import os
import signal
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from curbside.cli.live import checks
from curbside.cli.live.deployment import Deployment
from curbside.cli.live.ports import Port
from curbside.cli.live.process import run_services
from curbside.errors import InputError, LogInUse
from curbside.log.base import Holder
from curbside.log.urls import open_log
from tests.gateway.http.exchange import Live, new_series, order, types
from tests.support import cli
from tests.support.cli import curbside, write_records
from tests.support.live import Process, free_port, wait_for


def epochs(log):
    with closing(sqlite3.connect(log)) as db:
        return db.execute("SELECT name, epoch FROM sources").fetchall()


def trades(live):
    return "accepted" in types(live.send("ACME", order(new_series()))["events"])


@pytest.fixture
def undisturbed(live):
    before = epochs(live.log)
    yield
    assert epochs(live.log) == before
    assert trades(live)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.toml").write_text("units = 2\n[firms.OTHER]\n")
    (tmp_path / "bad.toml").write_text('desk = "short"\n')
    write_records(tmp_path / "later.jsonl", [cli.order("15:00:00", "a", "buy")])


@pytest.mark.parametrize(
    ("command", "why"),
    [
        ("up --port 0 --config other.toml", "another configuration"),
        ("up --port 0 --credentials bad.toml", "a token is 16 to 128"),
        ("up --port 0 --credentials nowhere/tokens.toml", "cannot write"),
        ("up --port 0 --database mysql://127.0.0.1/x", "database address"),
        ("up --port 0 --database postgresql://127.0.0.1:1/x?sslmode=no", "database address"),
        ("up --port 20001 --fix-port 20001", "both http and fix"),
        ("serve matcher --unit 0 --unit 2", "has units 0 to 1"),
        ("replay later.jsonl", "in use by live services"),
    ],
)
def test_a_refused_command(live, undisturbed, files, command, why):
    assert why in curbside(*command.split(), "--log", live.log, status=2).stderr


def test_an_archive_is_not_loaded_but_the_log_can_be_read(live, undisturbed, files):
    curbside("export", "day.curbside.zst", "--log", live.log)
    refused = curbside("replay", "day.curbside.zst", "--log", live.log, status=2)
    assert f"process {live.process.pid} on" in refused.stderr
    curbside("replay", "--log", live.log)


@pytest.mark.parametrize("option", ["port", "fix_port", "ops_port", "resend_port"])
async def test_a_port_that_a_stranger_has(live, undisturbed, monkeypatch, option):
    monkeypatch.setattr(checks, "_PORT_SECONDS", 0)
    monkeypatch.setattr(checks, "_OPS_PORT_SECONDS", 0)
    with socket.create_server(("127.0.0.1", 0)) as stranger:
        number = stranger.getsockname()[1]
        ports = {"port": live.http_port, "resend_port": 0, option: number}
        deployment = Deployment(str(live.log), live.credentials, opra="127.0.0.1", **ports)
        with pytest.raises(InputError, match=f"127.0.0.1:{number}: Address already in use"):
            await run_services(["gateway", "matcher", "opra"], deployment, asyncio.Event())


def test_a_reserved_port_is_neither_open_nor_free():
    with closing(Port("http", "127.0.0.1", 0)) as port:
        assert port.reserve()
        with closing(Port("http", *port.address)) as rival:
            assert not rival.reserve()
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(port.address)


def test_the_same_command_takes_over_every_port_and_is_ready_when_they_are_open(live):
    with Process(live.folder, "second", live.args) as second:
        second.wait_until_ready()
        for port in (live.http_port, live.fix_port):
            socket.create_connection(("127.0.0.1", port)).close()
        assert live.process.wait(30) == 1
        assert trades(live)
    live.start()
    live.port("http")


def test_it_is_not_ready_while_the_replaced_gateway_keeps_its_port(live):
    with closing(sqlite3.connect(live.log, timeout=30)) as db:
        db.execute("BEGIN IMMEDIATE")  # so that it is not frozen with the file's write lock
        live.process.send_signal(signal.SIGSTOP)
        os.waitpid(live.process.pid, os.WUNTRACED)
    args = ["up", "--port", live.http_port, "--ops-port", 0]
    with Process(live.folder, "third", args) as third:
        try:
            third.wait_for_log("ready", service="gateway")
            wait_for(lambda: third.ops("/readyz").json()["matcher-0"], "the matcher")
            assert third.ops("/readyz").json()["gateway"] is False
        finally:
            live.kill()
        third.wait_until_ready()
        assert trades(live)
    live.start()
    live.port("http")


def test_a_crashed_exchanges_log_takes_a_replay_at_once(live, files):
    live.kill()
    curbside("replay", "later.jsonl", "--log", live.log)
    live.start()
    live.port("http")
    assert len(list(live.folder.glob("curbside.log-held-*"))) == 1


def test_a_second_demo_with_an_earlier_time(tmp_path):
    args = ["demo", "--log", tmp_path / "demo.log", "--port", free_port(), "--start-at"]
    with Process(tmp_path, "demo", [*args, "2023-09-12T10:00"]) as demo:
        wait_for(lambda: "is running" in demo.text(), "the demo")
        before = epochs(tmp_path / "demo.log")
        assert "cannot go back" in curbside(*args, "2023-09-12T09:45", status=2).stderr
        assert epochs(tmp_path / "demo.log") == before


def test_a_replay_that_is_too_early_fences_no_other(files):
    curbside("replay", "later.jsonl", "--log", "replayed.log")
    write_records(early := Path("early.jsonl"), [cli.order("14:00:00", "b", "buy")])
    before = epochs("replayed.log")
    assert "already reached" in curbside("replay", early, "--log", "replayed.log", status=2).stderr
    assert epochs("replayed.log") == before


async def test_only_the_sources_that_are_held_are_refused(tmp_path):
    (link := tmp_path / "link").symlink_to(path := tmp_path / "a[1].log")
    async with await open_log(str(path), 1) as log, await open_log(str(link)) as other:
        async with log.hold(Holder(("opra-0",), "here", 1)):
            await other.claim_idle(["gateway"])
            with pytest.raises(LogInUse, match="opra-0: process 1 on here"):
                await other.claim_idle(["gateway", "opra-0"])
        await other.claim_idle(["opra-0"])


def test_a_database_with_another_logs_history(live, undisturbed, files, postgres):
    dsn = postgres.dsn()
    curbside("replay", "later.jsonl", "--log", "other.log")
    curbside("history", "rebuild", "--log", "other.log", "--database", dsn)
    refused = curbside("up", "--port", 0, "--log", live.log, "--database", dsn, status=2)
    assert "history of a different log" in refused.stderr


def test_on_kafka(kafka, files, tmp_path):
    url = kafka.url()
    with Live(tmp_path, "--log", url) as live:
        assert "in use by live" in curbside("replay", "--sample", "--log", url, status=2).stderr
        assert trades(live)
    curbside("replay", "later.jsonl", "--log", url)  # it was killed, so its hold has to lapse
