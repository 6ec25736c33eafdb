"""The commands that read a log, as a user runs them."""

import asyncio
import json

import pytest
from typer.testing import CliRunner

from curbside.cli.main import app
from curbside.errors import InputError
from tests.support.cli import curbside
from tests.tools.inspection.support import BUSY_DAY, CALL, record

JSON_COMMANDS = [
    ("inspect", "--at", "2023-09-12T10:02", "--root", "SPXW", "--symbol", CALL),
    ("explain", "order", "X", "x1"),
    ("diff", "--rules-as-of", "2022-01-03"),
    ("export", "--what", "orders", "-"),
    ("report", "quoting"),
    ("report", "clearing"),
]


def in_process(*args):
    done = CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    story = BUSY_DAY.replace(
        "    16:05",
        '    11:00 halt root=SPXW officials=["Ames","\\u001b[2J"] officer=Cole\n    16:05',
    )
    return asyncio.run(record(tmp_path_factory.mktemp("commands"), story))


def test_both_logs_give_the_same_answers(tmp_path, kafka):
    urls = [asyncio.run(record(tmp_path, BUSY_DAY, url)) for url in (None, kafka.url())]
    before = (tmp_path / "log").read_bytes()

    def answers(run, url):
        return [
            json.loads(run(*args, "--log", url, "--format", "json").stdout)
            for args in JSON_COMMANDS
        ]

    embedded, on_kafka = answers(in_process, urls[0]), answers(curbside, urls[1])
    assert embedded == on_kafka
    assert (tmp_path / "log").read_bytes() == before
    state, explained, diff, orders, quoting, clearing = embedded
    assert [order["price"] for order in state["book"]["orders"]] == ["5.00", "5.20"]
    assert explained["stories"][0]["steps"][0]["ts"] == "2023-09-12T10:01:00.000000000-04:00"
    assert diff["first_difference"]["changed"][0]["state"] == "closed"
    assert len(orders) == 12
    assert [firm["firm"] for firm in quoting["firms"]] == ["MM"]
    assert clearing["firms"][1]["net_premium"] == "-330.00"
    assert clearing["firms"][1]["lines"][1]["status"] == "busted"


@pytest.mark.parametrize(
    ("command", "lines"),
    [
        (
            f"inspect --at 2023-09-12T12:00 --root SPXW --symbol {CALL}",
            ["SPXW halted RTH 2023-09-12", "Desk 5.20(a) 11:00:00 not yet known", "sell 5.20 6 MM"],
        ),
        ("explain halt SPXW", ["Tue 2023-09-12 11:00:00 5.20(a) The desk halts", r"\x1b[2J"]),
        ("report quoting", ["MM pass 7,200 3,888 7,200 100.0%"]),
        ("report clearing", ["5.20 0.00 MM busted (desk)", "B 2 2 7 1,030.00 700.00 -330.00 1 1"]),
    ],
)
def test_tables(log, command, lines):
    shown = " ".join(in_process(*command.split(), "--log", log).stdout.split())
    assert [line for line in lines if line not in shown] == []
    assert "\x1b" not in shown


def test_diff_fails_only_under_check(log, tmp_path):
    (config := tmp_path / "config.toml").write_text("hours.curb = false")
    assert "No difference" in in_process("diff", "--log", log, "--check").stdout
    done = curbside("diff", "--log", log, "--config", config, "--check", status=1)
    assert "The runs part at 2023-09-12 16:15:00" in done.stdout


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("inspect --at noon", "--at: 'noon' is not a time"),
        ("explain order X", "order FIRM ID | halt ROOT | trade ID"),
        ("export trade t.csv", "did you mean 'trades'?"),
        ("export trades t.xlsx", "the extension picks the format"),
        ("export trades t.csv --format parquet", "not named as parquet"),
    ],
)
def test_bad_usage(log, command, message):
    with pytest.raises(InputError) as raised:
        in_process(*command.split(), "--log", log)
    assert message in str(raised.value)


def test_export_never_replaces_the_log(log, tmp_path):
    (link := tmp_path / "trades.csv").symlink_to(log)
    assert "overwrite the log" in curbside("export", "trades", link, "--log", log, status=2).stderr
