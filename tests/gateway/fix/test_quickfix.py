"""The real QuickFIX engine, which checks all that it takes against its own FIX 4.2 dictionary."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.gateway.fix.dictionary import write_with_multileg
from tests.gateway.fix.exchange import Exchange
from tests.gateway.fix.wire import SYMBOL, has, order, tags
from tests.support.live import wait_for

pytest.importorskip("quickfix", reason="quickfix-ssl has a wheel only for CPython 3.11 on Linux")

STOCK_DICTIONARY = Path(sys.prefix, "share", "quickfix", "FIX42.xml")
ENGINE = """
[DEFAULT]
ConnectionType=initiator
ReconnectInterval=1
FileStorePath=store
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
DataDictionary={dictionary}
ValidateUserDefinedFields=N
[SESSION]
BeginString=FIX.4.2
SenderCompID=ACME
TargetCompID=CBOE
HeartBtInt=30
SocketConnectHost=127.0.0.1
SocketConnectPort={port}
"""


class Engine:
    """Its numbers, and what it has sent, stay in its own files from one run to the next."""

    def __init__(self, exchange, dictionary=STOCK_DICTIONARY):
        self.exchange, self.output = exchange, exchange.folder / "engine.out"
        settings = ENGINE.format(dictionary=dictionary, port=exchange.fix_port)
        (exchange.folder / "engine.cfg").write_text(settings)
        self.start()

    def start(self):
        with self.output.open("ab") as output:
            self.process = subprocess.Popen(
                [sys.executable, Path(__file__).with_name("engine.py"), "engine.cfg"],
                stdin=subprocess.PIPE,
                stdout=output,
                cwd=self.exchange.folder,
                env=os.environ | {"TOKEN": self.exchange.tokens.firms["ACME"]},
                bufsize=0,
            )

    def lines(self):
        return self.output.read_text().split("\n")[:-1]

    def messages(self, way, text=""):
        found = [tags(x.split(" ", 1)[1]) for x in self.lines() if x.startswith(f"{way} ")]
        return [each for each in found if tags(text).items() <= each.items()]

    def wait(self, way, text):
        def found():
            assert self.process.poll() is None, self.lines()
            return self.messages(way, text)

        return wait_for(found, f"{way} {text}")[0]

    def send(self, msg_type, fields):
        self.process.stdin.write(f"35={msg_type}|{fields}\n".encode())

    def ask(self, msg_type, fields, expected):
        self.send(msg_type, fields)
        return self.wait("in", expected)

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture(params=["sqlite", "kafka"])
def exchange(request, tmp_path):
    log = request.getfixturevalue("kafka").url() if request.param == "kafka" else None
    with Exchange(tmp_path, "[firms.ACME]\n[firms.BOLT]\n", "2023-09-12T15:50", log) as exchange:
        yield exchange.wait_until_open()


@pytest.fixture
def engine(exchange):
    engine = Engine(exchange)
    yield engine
    engine.kill()


def test_it_trades_into_curb_is_cut_off_and_recovers_its_fills_after_a_crash(exchange, engine):
    tokens = exchange.tokens

    def sell(id, qty, price):
        terms = {"symbol": SYMBOL, "side": "sell", "qty": qty, "price": price}
        answer = exchange.post(
            tokens.firms["BOLT"], type="order", id=id, sessions="rth_curb", **terms
        )
        return [event for event in answer["events"] if event["type"] == "trade"]

    away = {"bid": "0.90", "bid_qty": 10, "ask": "1.20", "ask_qty": 10}
    exchange.post(tokens.signals, type="away_quote", symbol=SYMBOL, **away)
    exchange.post(tokens.signals, type="index_value", underlying="SPX", value="4470")
    wait_for(lambda: "logon" in engine.lines(), "QuickFIX to log on")
    series = "21=1|47=F|77=O|167=OPT|200=202312|205=15|201=1|202=4500"
    engine.ask("D", order("rth", "buy", 5, "1.05", series, "SPXW"), "11=rth|150=0|22017=R")
    curb = order("curb", "buy", 10, "1.00", f"{series}|1=ACCT|22017=B", "SPXW")
    engine.ask("D", curb, "11=curb|150=0|50=TEST|57=DESK")
    sell("s1", 2, "1.05")
    assert engine.wait("in", "11=rth|150=1|32=2|151=3")[60].startswith("20230912-19:5")

    # RTH ends, and takes the RTH Only order with it. The other trades on in Curb.
    exchange.post(tokens.desk, type="clock", to="2023-09-12T16:20")
    assert engine.wait("in", "11=rth|150=4|14=2|60=20230912-20:15:00.000")[58].startswith("z: ")
    engine.ask("D", order("late", "buy", 1, "1.00"), "11=late|150=8|103=2")
    assert [trade["session"] for trade in sell("s2", 1, "1.00")] == ["curb"]
    engine.ask("G", "11=curb2|41=curb|38=9|40=2|44=1.00", "11=curb2|150=5|14=1|151=8")
    engine.ask("1", "112=stored", "35=0|112=stored")

    engine.kill()
    exchange.wait_for_disconnect("ACME")
    assert sell("s3", 3, "1.00") and sell("s4", 4, "1.00")
    exchange.kill()
    engine.start()
    engine.send("D", order("unsent", "buy", 1, "0.95", "22017=B"))
    engine.wait("out", "11=unsent")
    exchange.restart()

    has(engine.wait("in", "11=curb2|32=3"), "150=1|14=4|151=5|43=Y|1=ACCT")
    has(engine.wait("in", "11=curb2|32=4"), "150=1|14=8|151=1|43=Y|1=ACCT")
    engine.wait("in", "11=unsent|150=0")
    sell("s5", 1, "1.00")
    has(engine.wait("in", "11=curb2|150=2"), "39=2|14=9|151=0|6=1.00|43=")
    engine.ask("F", "11=c1|41=unsent", "11=c1|150=4")
    engine.ask("F", "11=c2|41=unsent", "35=9|11=c2|102=1")
    engine.process.communicate(timeout=30)

    reports = engine.messages("in", "35=8")
    assert "".join(report[150] for report in reports) == "001481511024"
    assert len({report[17] for report in reports}) == len(reports)
    assert engine.messages("out", "35=3") == engine.messages("in", "35=3") == []
    assert exchange.wait_for_log("connection ended", why="it logged out")["firm"] == "ACME"


def test_it_trades_a_spread_and_hears_of_a_bust_made_while_it_was_away(tmp_path):
    settings = "[firms.ACME]\ngth = true\n[firms.BOLT]\ngth = true\n"
    dictionary = write_with_multileg(STOCK_DICTIONARY, tmp_path / "cboe.xml")
    with Exchange(tmp_path, settings, "2023-09-12T04:00") as exchange:
        engine = Engine(exchange.wait_until_open(), dictionary)
        try:
            trade_a_spread_and_bust_a_leg(exchange, engine)
        finally:
            engine.kill()
    assert engine.messages("out", "35=3") == engine.messages("in", "35=3") == []


def trade_a_spread_and_bust_a_leg(exchange, engine):
    tokens, high = exchange.tokens, "SPXW231215C04600000"

    def rest(symbol, side, qty, price):
        terms = {"symbol": symbol, "side": side, "qty": qty, "price": price, "sessions": "all"}
        return exchange.post(tokens.firms["BOLT"], type="order", id=side, **terms)["events"]

    rest(high, "sell", 9, "1.00")
    wait_for(lambda: "logon" in engine.lines(), "QuickFIX to log on")
    legs = f"654=up|600=SPXW|608=OC|611=20231215|612=4600|623=1|624=1|564=O|654=down|600={SYMBOL}"
    terms = "167=MLEG|38=2|40=2|44=-0.50|22017=A|9303=BL|1=ACCT"
    engine.ask("AB", f"11=spread|{terms}|{legs}|623=1|624=2", "11=spread|150=0|54=1|44=-0.50")
    engine.ask("AB", f"11=odd|{terms}|{legs}|623=4|624=2", "11=odd|150=8")
    engine.ask("1", "112=stored", "35=0|112=stored")
    engine.kill()

    exchange.kill()
    exchange.restart()
    [sold] = [event for event in rest(SYMBOL, "buy", 2, "1.50") if event.get("buy_id") == "buy"]
    ruling = {"trade_id": sold["trade_id"], "official": "Ann"}
    exchange.post(tokens.desk, type="error_ruling", action="bust", **ruling)
    engine.start()
    package = has(engine.wait("in", "442=3"), "11=spread|150=2|54=1|32=2|31=-0.50|1=ACCT")
    has(engine.wait("in", "654=up"), f"442=2|527={package[17]}|55=SPXW|202=4600.00|54=1|77=O")
    leg = has(engine.wait("in", "654=down"), f"442=2|527={package[17]}|54=2|32=2|31=1.50")
    bust = engine.wait("in", "35=UCC")
    has(bust, f"43=Y|20=1|19={leg[17]}|37={leg[37]}|11=spread|54=2|32=2|31=1.50|9620=")
