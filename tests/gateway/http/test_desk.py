"""`curbside desk` and `curbside members`, on an exchange whose clock they move."""

import asyncio
import json
import os
import subprocess
import sys

import pytest
import typer
from typer.testing import CliRunner

from curbside.cli import desk
from curbside.errors import CurbsideError
from curbside.gateway.http.reading import DESK_ACTIONS
from curbside_schemas import feed
from infra.generate import ROOT
from tests.gateway.http.exchange import Live, new_series, order, types
from tests.support.cli import curbside
from tests.support.live import Process, free_port

SIGNED = ["--official", "Ann", "--official", "Bob", "--officer", "Cat"]


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    config = (ROOT / "infra/exchange.toml").read_text()
    with Live(tmp_path_factory.mktemp("desk"), config=config) as live:
        yield live


def act(live, *args):
    """In this process, since starting one for each action would be most of the test's time."""
    options = ["--gateway", live.url, "--credentials", str(live.credentials)]
    result = CliRunner().invoke(desk.app, [*map(str, args), *options], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_every_desk_action_has_a_subcommand():
    commands = typer.main.get_command(desk.app).commands
    assert {name.replace("-", "_") for name in commands} == set(DESK_ACTIONS)


def test_help_imports_nothing_heavy():
    code = "import sys, curbside.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"httpx", "websockets", "litestar", "structlog"} & set(loaded)


def test_the_command_finds_its_credentials_and_reports_by_exit_status(live, monkeypatch):
    monkeypatch.chdir(live.folder)
    halt = ["desk", "halt", "RUT", "--gateway", live.url]
    assert "RUT is halted." in curbside(*halt, *SIGNED).stdout
    assert "(Rule 5.20" in curbside(*halt, *SIGNED[2:], status=1).stderr
    env = {"CURBSIDE_TOKEN": live.token("ACME")}
    assert "may not send halt" in curbside(*halt, *SIGNED, env=env, status=1).stderr
    late = curbside("desk", "delay-curb", "soon", "--gateway", live.url, status=2)
    assert "'soon' is not a time" in late.stderr
    assert "RUT is open." in act(live, "resume", "RUT", *SIGNED)


def test_each_action_reaches_the_exchange(live, tmp_path):
    symbol = new_series()
    assert act(live, "list-series", symbol) == f"{symbol} is listed.\n"
    assert "forced SPX open" in act(live, "force-open", "SPX", *SIGNED)
    assert "collar 0.75" in act(live, "opening-widths", "RUT", "--opening-collar", "0.75")
    live.send("ACME", order(symbol))
    assert "cancelled in unit 0: 1." in act(live, "kill-switch", "ACME")
    assert "ACME may trade" in act(live, "risk-reset", "ACME")
    act(live, "delay-curb", "2023-09-12T16:30")
    act(live, "delay-opening", "RUT", "2023-09-13T09:45")
    act(live, "shorten-session", "curb", "2023-09-12T16:50")
    closed = json.loads(act(live, "close-day", "2023-09-13", "--format", "json"))
    assert types(closed["events"])[0] == "notice"
    days = live.get("ACME", "/calendar", to="2023-09-15")
    assert [day["trade_date"][-2:] for day in days] == ["12", "14", "15"]
    curb = days[0]["sessions"][-1]
    assert (curb["opens"][11:16], curb["closes"][11:16]) == ("16:30", "16:50")

    (change := tmp_path / "change.toml").write_text("closed_days = [2024-01-05]\n[firms.NEW]\n")
    assert "closed_days, firms" in act(live, "rule-change", change)
    change.write_text("closed_days = [")
    with pytest.raises(CurbsideError, match="not TOML"):
        act(live, "rule-change", change)


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"to": "2023-09-12T09:00"}, "cannot go back"),
        ({"by": 8 * 86_400}, "at most 7 days"),
        ({"by": -1}, "field by"),
        ({"speed": 0}, "field speed"),
        ({"by": 1, "next_session": True}, "give one of"),
        ({}, "give one of"),
        ({"next_session": True, "root": "ZZZ"}, "not traded here"),
    ],
)
def test_the_clock_goes_only_forward_and_not_too_far(live, change, text):
    assert text in live.post("desk", "/desk/clock", change, status=400)["text"]


async def test_members_trade_through_halts_jumps_expiries_and_a_restart(live):
    async def trade_after(*desk_action, session, root="SPXW"):
        if desk_action:
            await asyncio.to_thread(act, live, *desk_action)
        async with client.feed("now") as messages, asyncio.timeout(90):
            while True:
                sale = await anext(messages)
                traded = isinstance(sale, feed.Trade) and sale.symbol.startswith(root)
                if traded and sale.session == session:
                    return sale

    args = ["members", "--gateway", live.url, "--credentials", live.credentials]
    with Process(live.folder, "members", args) as members:
        async with live.client("ACME") as client:
            await trade_after(session="rth", root="SPX")
            await asyncio.to_thread(act, live, "halt", "SPXW", *SIGNED)
            await trade_after("resume", "SPXW", *SIGNED, session="rth")
            await trade_after("clock", "--next-session", session="curb", root="SPX")
            # The weeklies that they have been trading expire on the way.
            later = await trade_after("clock", "--to", "2023-09-18T02:00", session="gth")
            assert later.symbol[6:12] == "230922"
            live.crash_and_restart()
            await trade_after("clock", "--by", "1h", "--speed", "20", session="gth", root="")
            status = await client.status()
            assert (status.speed, status.time[:13]) == (20, "2023-09-18T03")
        assert members.terminate() == 0
        assert members.logs("waiting for the gateway")


def test_an_order_sent_after_a_jump_meets_the_new_session(live):
    live.post("desk", "/desk/clock", {"to": "2023-09-18T18:00", "speed": 1})
    request = order(new_series(), sessions="all")
    assert types(live.send("ACME", request)["events"])[-1] == "rejected"
    live.post("desk", "/desk/clock", {"next_session": True})
    [accepted] = [e for e in live.send("ACME", request)["events"] if e["type"] == "accepted"]
    assert accepted["ts"].startswith("2023-09-18T20:15")


def test_members_say_which_firms_they_need(tmp_path):
    path = tmp_path / "tokens.toml"
    path.write_text(f'desk = "{os.urandom(10).hex()}"\nsignals = "{os.urandom(10).hex()}"\n')
    url = f"http://127.0.0.1:{free_port()}"
    done = curbside("members", "--gateway", url, "--credentials", path, status=2)
    assert "no token for MMA, MMB, RETL, FUND, BANK" in done.stderr
