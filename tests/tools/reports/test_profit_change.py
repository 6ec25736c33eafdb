"""What `diff` says of profit, and the changed run that it keeps."""

import asyncio
import json

import pytest

from curbside.errors import InputError
from curbside.rulebook.config import make_rulebook
from curbside.rulebook.editions import Rulebook
from curbside.tools.inspection.other_settings import laid_over
from curbside.tools.reports.profit_change import ProfitChange, difference_in_profit
from tests.tools.inspection.support import record, recorded
from tests.tools.inspection.test_commands import in_process

STORY = """
    series ABC231215C00050000
    2023-09-12 10:00 list_roots roots={"ABC":{"underlying":"ABCX","multiplier":10}}
    10:01 market_quote bid=1.00 bid_qty=10 ask=1.20 ask_qty=10
    order A/a buy 10@1.00
    10:02 market_trade price=1.00 qty=10
    10:03 order B/b buy 1@1.20
    error_ruling 2 official=Desk action=bust
"""


def test_the_kept_run_is_a_log_like_any_other(tmp_path, monkeypatch):
    monkeypatch.setattr("curbside.tools.inspection.difference._INPUTS_PER_BATCH", 2)
    log, kept = asyncio.run(record(tmp_path, STORY)), tmp_path / "kept"
    (config := tmp_path / "other.toml").write_text('units = 2\nroots.ABC.allocation = "pro_rata"')
    diff = "diff", "--log", log, "--config", config
    found = json.loads(in_process(*diff, "--keep", kept, "--format", "json").stdout)
    # B's trade has another number in the changed run, and is busted all the same.
    assert found["profits"] == [
        {"firm": "A", "logged": "0.00", "changed": "5.00", "change": "5.00"},
        {"firm": "B", "logged": "0.00", "changed": "0.00", "change": "0.00"},
    ]
    assert found["first_difference"]["input"]["type"] == "market_trade"
    assert "A 0.00 5.00 +5.00" in " ".join(in_process(*diff).stdout.split())
    in_process("verify", "--log", kept)
    assert "buys 5 at 1.00" in in_process("explain", "--log", kept, "order", "A", "a").stdout
    report = in_process("report", "positions", "--log", kept, "--format", "csv").stdout
    assert "A,ABC   231215C00050000,5,1.10,5.00," in report
    assert "No difference" in in_process("diff", "--log", kept).stdout
    for taken in (kept, log):
        with pytest.raises(InputError, match="is not empty"):
            in_process(*diff, "--keep", taken)


async def test_a_multiplier_changes_the_profit_and_no_event(tmp_path):
    async with recorded(tmp_path, STORY[: STORY.index("error_ruling")]) as log:
        given = make_rulebook({"roots": {"ABC": {"multiplier": 100}}})
        other = laid_over(Rulebook(log.start.layers), given, None)
        found, profits = await difference_in_profit(log, other)
    assert (found.first, profits) == (None, [ProfitChange("B", -1, -10, -9)])
    assert [each.logged for each in found.measures if each.name == "fills"] == [1]


def test_another_rulebook_keeps_all_the_settings_of_a_kept_run():
    kept = make_rulebook({"rulebook": "edgx", "seed": 7}).with_layer({"auto_list": False})
    rules = laid_over(kept, make_rulebook({"rulebook": "cboe"}), None).latest
    assert (rules.seed, rules.auto_list, rules.hours.curb) == (7, False, True)
