"""Raw sockets against a real exchange with two units. Each test has its own firms and series."""

import itertools
import socket
from decimal import Decimal

import pytest

from tests.gateway.fix.exchange import Exchange
from tests.gateway.fix.wire import Client, has, order
from tests.support.cli import curbside

# GTH opens by the clock, and with no opening quote needed a series trades at once.
START = "2023-09-12T04:00"
SETTINGS = "units = 2\n" + "".join(f"[firms.F{n}]\ngth = true\n" for n in range(24))
SETTINGS += "[firms.SLOW]\ngth = true\nmax_rate = 5\nmax_open_orders = 2\n"
SETTINGS += "[firms.COD]\ngth = true\ncancel_on_disconnect = true\n"
VIX = "VIX231220C00020000"
_FIRMS, _STRIKES = itertools.count(), itertools.count(4500, 5)


@pytest.fixture(scope="module")
def exchange(tmp_path_factory):
    with Exchange(tmp_path_factory.mktemp("fix"), SETTINGS, START) as exchange:
        yield exchange.wait_until_open()
        assert exchange.terminate() == 0
        assert "Traceback" not in exchange.text()


@pytest.fixture
def member(exchange):
    clients = []

    def log_on(firm=None):
        clients.append(exchange.client(firm or f"F{next(_FIRMS)}"))
        clients[-1].log_on()
        return clients[-1]

    yield log_on
    for client in clients:
        client.close()


@pytest.fixture
def series():
    return f"SPXW231215C0{next(_STRIKES)}000"


def enter(client, id, side, qty, price, symbol, more="", expected="150=0|39=0"):
    fields = order(id, side, qty, price, f"22017=A|{more}", symbol)
    return client.ask("D", fields, f"35=8|11={id}|{expected}")


def test_an_order_is_filled_replaced_and_cancelled(member, series):
    buyer, seller = member(), member()
    enter(seller, "s1", "sell", 1, "1.00", series)
    enter(seller, "s2", "sell", 2, "1.05", series)
    parts = f"167=OPT|200=202312|205=15|201=1|202={series[12:16]}"
    new = enter(buyer, "b1", "buy", 10, "1.05", "SPXW", f"{parts}|1=ACCT|77=O|47=F")
    same = f"37={new[37]}|55=SPXW|{parts}|54=1|1=ACCT|77=O|47=F|22017=A"
    has(new, f"{same}|20=0|38=10|14=0|151=10|6=0.00")
    first = buyer.expect(f"{same}|150=1|39=1|31=1.00|32=1|14=1|151=9|6=1.00|9730=R|75=20230912")
    buyer.expect("150=1|39=1|31=1.05|32=2|14=3|151=7|6=1.033333")
    other = seller.expect("11=s1|150=2|39=2|32=1|14=1|151=0|9730=A|1=")
    assert first[17] != other[17] and first[60].startswith("20230912-08:0")
    change = "11=b2|41=b1|38=6|40=2|44=0.95|54=1"
    buyer.ask("G", change, f"{same}|150=5|39=1|11=b2|41=b1|38=6|44=0.95|14=3|151=3")
    buyer.ask("F", "11=c1|41=b1", "35=9|11=c1|41=b1|434=1|102=1|39=8|37=NONE")
    gone = buyer.ask("F", "11=c2|41=b2", f"{same}|150=4|39=4|11=c2|41=b2|14=3|151=0")
    assert gone[58].startswith("U: ")


def test_requests_are_pipelined_and_each_is_checked_against_the_one_before(member, series):
    client = member()
    requests = [
        ("D", order("a", "buy", 5, "1.00", "22017=A|1=X", series)),
        ("G", "11=b|41=a|38=4|44=1.00"),
        ("G", "11=c|41=b|38=4|54=2"),
        ("G", "11=d|41=b|38=4|44=1.001"),
        ("G", "11=e|41=b|38=0"),
    ]
    client.socket.sendall(b"".join(client.encode(*each) for each in requests))
    found = {each[11]: each for each in [client.read() for _ in requests]}
    has(found["b"], "150=5|39=5|38=4|1=X")
    assert "Side (54) differs" in has(found["c"], "35=9|434=2|102=2")[58]
    assert "[off_tick]" in has(found["d"], f"35=9|434=2|39=0|37={found['a'][37]}")[58]
    has(found["e"], "150=4|41=b|151=0")


def test_refusals_carry_a_letter_a_reason_and_the_remedy(member, series):
    client = member()
    enter(client, "a", "buy", 1, "1.00", series)
    for id, symbol, more, code, start in [
        ("a", series, "", 6, "D: The firm already has"),
        ("b", "NOPE", "", 1, "Y: NOPE is not an OSI symbol"),
        ("c", series, "9370=7", 0, "A: AuctionID (9370) is not supported"),
        ("d", series, "18=G", 0, "A: AON"),
    ]:
        found = enter(client, id, "buy", 1, "1.00", symbol, more, f"150=8|39=8|103={code}|151=0")
        assert found[58].startswith(start)
    client.ask("H", "11=a", f"35=j|45={client.seq}|372=H|380=3")
    client.ask("D", "97=Y|" + order("a", "buy", 1, "1.00", "22017=A", series), "35=j|379=a")
    client.ask("D", "97=Y|" + order("e", "buy", 1, "1.00", "22017=A", series), "11=e|150=0")


def test_an_order_that_the_exchange_shrinks_or_reprices_is_restated(member, series):
    client = member()
    enter(client, "big", "buy", 5, "1.00", series, "7928=DM")
    enter(client, "small", "sell", 2, "1.00", series, "7928=DM")
    assert client.expect("11=big|150=D|378=5|39=0|38=3|151=3")[58].startswith("V: ")
    client.expect("11=small|150=4|151=0")
    enter(client, "post", "sell", 1, "1.00", series, "9303=P")
    client.expect("11=post|150=D|378=6|44=1.00|9690=1.05")


def test_mass_cancel_spans_units_and_a_lockout_lasts_until_a_risk_reset(member, series):
    client = member()

    def rest():
        enter(client, "spx", "buy", 1, "1.00", series)
        enter(client, "vix", "buy", 1, "1.00", VIX)

    rest()
    client.ask("F", "11=m1|7700=F|55=VIX", "11=vix|150=4|22058=B")
    client.ask("F", "11=m2|7700=FS|7695=two", "150=M|7695=two|7696=1")
    client.ask("F", "11=m3|7700=FS|7695=three|55=NOPE", "35=9|7695=three")
    rest()
    client.send("F", "11=m4|7700=FBL|7695=four")
    assert {client.expect("150=4|22058=A")[11] for _ in range(2)} == {"spx", "vix"}
    client.expect("150=M|7695=four|7696=2")
    assert enter(client, "x", "buy", 1, "1.00", VIX, "", "150=8")[58].startswith("f: ")
    enter(client, "y", "buy", 1, "1.00", VIX, "7692=F")
    client.expect_nothing()


def spread(id, qty, price, legs, more=""):
    """Each leg is a series and its ratio, which is negative to sell."""
    listed = "".join(
        f"|654=L{n}|600={symbol}|623={abs(ratio)}|624={1 if ratio > 0 else 2}"
        for n, (symbol, ratio) in enumerate(legs)
    )
    return f"11={id}|38={qty}|40=2|44={price}|22017=A|9303=BL|{more}555={len(legs)}{listed}"


def test_a_complex_order_is_reported_as_it_was_typed(member):
    client, other = member(), member()
    low, high = (f"SPXW231215C0{next(_STRIKES)}000" for _ in range(2))
    enter(other, "l1", "buy", 1, "2.00", low)
    enter(other, "l2", "buy", 9, "1.90", low)
    # The matcher has this as selling 10 of +1*low,-2*high at 0.50.
    typed = f"55=+4*{high},-2*{low}|167=MLEG|54=1|1=ACCT"
    new = spread("a", 5, "-1.00", [(high, 4), (low, -2)], "1=ACCT|")
    client.ask("AB", new, f"{typed}|150=0|38=5|44=-1.00|151=5|555=")
    client.ask("G", "11=b|41=a|38=4|44=-0.80|54=2", "35=9|102=2")
    change = "11=b|41=a|38=4|44=-0.80|54=1|55=SPXW|167=MLEG"
    client.ask("G", change, f"{typed}|150=5|38=4|44=-0.80|151=4")

    enter(other, "h", "sell", 6, "0.70", high)
    fills = ["32=0.5|31=-1.20|14=0.5|151=3.5|6=-1.20", "32=1|31=-1.00|14=1.5|151=2.5|6=-1.066667"]
    sold = ["32=1|31=2.00|14=1|151=7", "32=2|31=1.90|14=3|151=5|6=1.933333"]
    for fill, leg, bought in zip(fills, sold, (2, 6), strict=True):
        package = client.expect(f"{typed}|11=b|442=3|150=1|39=1|38=4|{fill}")
        same = f"11=b|442=2|527={has(package, f'527={package[17]}')[17]}|167=OPT|44=|1=ACCT"
        client.expect(f"{same}|654=L1|55={low}|54=2|38=8|9730=R|{leg}")
        client.expect(f"{same}|654=L0|55={high}|54=1|38=16|31=0.70|14={bought}")
        other.expect("442=1|54=1|9730=A|527=")
        other.expect("11=h|442=1|54=2|9730=A")
    client.ask("F", "11=c|41=b|54=1", f"{typed}|150=4|39=4|14=1.5|151=0")

    client.ask("AB", spread("d", 1, "1.00", [(low, 1), (high, -1)]), "150=0")
    named = f"11=e|55=+1*{low},-1*{high}|54=2|38=1|40=2|44=1.00|22017=A"
    other.ask("F", "11=c|41=l2", "150=4")
    other.ask("AB", named, "150=0|54=2")
    for firm, side in ((client, 1), (other, 2)):
        firm.expect(f"442=3|150=2|39=2|54={side}|32=1|31=1.00|151=0")
        first, second = (firm.expect(f"442=2|150=2|54={way}") for way in (side, 3 - side))
        assert Decimal(first[31]) - Decimal(second[31]) == 1
    client.ask("F", "11=c|41=d", "35=9|102=1|37=NONE")


def test_orders_of_every_kind_from_http_are_reported_and_corrected(exchange, member):
    client, other = member(), member()
    low, high = (f"SPXW231215C0{next(_STRIKES)}000" for _ in range(2))
    legs = [{"symbol": high, "side": "buy"}, {"symbol": low, "side": "sell"}]
    terms = {"side": "buy", "qty": 3, "sessions": "all"}
    exchange.post(client.token, type="complex_order", id="c", legs=legs, price="-1", **terms)
    client.expect(f"11=c|150=0|167=MLEG|55=+1*{low},-1*{high}|54=2|44=1.00")
    assert "over HTTP" in client.ask("G", "11=d|41=c|38=3|44=1.05", "35=9|434=2")[58]
    client.ask("F", "11=d|41=c|54=2", "150=4|151=0")

    flex = {"root": "SPX", "expiry": "2024-03-13", "right": "call", "strike": "4512.34"}
    flex |= {"price": "50.01", "auction_seconds": 60}
    started = exchange.post(client.token, type="flex_order", id="f", **flex, **terms)["events"][-1]
    client.expect("11=f|150=0|55=4SPX  240313C04512340|167=OPT")
    response = {"auction_id": started["auction_id"], "qty": 2, "price": "50", "capacity": "F"}
    exchange.post(other.token, type="auction_response", id="r", **response)
    other.expect("11=r|150=0|54=2")
    exchange.post(exchange.tokens.desk, type="clock", by=60)
    fills = [client.expect("150=1|32=2|31=50.00|442=1|9730=C"), other.expect("150=2|9730=C")]
    client.expect("11=f|150=4|14=2")

    ruling = {"trade_id": int(fills[0][17][:-1], 36), "official": "Ann", "price": "49.50"}
    exchange.post(exchange.tokens.desk, type="error_ruling", action="adjust", **ruling)
    for firm, fill in zip((client, other), fills, strict=True):
        same = "|".join(f"{tag}={fill[tag]}" for tag in (11, 37, 55, 54, 31, 32))
        told = firm.expect(f"35=UCC|20=2|19={fill[17]}|42={fill[60]}|{same}|9620=49.50|6655=2")
        assert "Ann" not in str(told)


def test_an_id_from_http_cannot_add_fields_and_can_be_cancelled(exchange, member, series):
    client = member()
    terms = {"symbol": series, "side": "buy", "qty": 1, "price": "1.00", "sessions": "all"}
    exchange.post(client.token, type="order", id="é\x0139=2", **terms)
    escaped = client.expect("150=0|39=0|11=~%C3%A9%0139%3D2")[11]
    client.ask("F", f"11=c|41={escaped}", f"150=4|41={escaped}")
    assert (
        "é\x01".encode("unicode_escape").decode()
        in client.ask("F", f"11=d|41={escaped}", "35=9")[58]
    )


def test_a_firm_can_neither_see_nor_touch_anothers_orders(member, series):
    owner, other = member(), member()
    mine = enter(owner, "a", "buy", 1, "1.00", series)
    other.ask("F", f"11=c|41=a|37={mine[37]}", "35=9|102=1|37=NONE")
    other.ask("G", "11=c|41=a|38=9|54=2", "35=9|102=1|37=NONE")
    other.ask("F", f"115={owner.firm}|11=c|41=a", "35=9|102=2")
    other.ask("F", "11=m|7700=AS|7695=m", "150=M|7696=0")
    owner.expect_nothing()
    other.ask("2", "7=1|16=0", "35=4|36=2")
    assert [other.expect("43=Y")[11] for _ in range(4)] == ["c", "c", "c", "m"]
    other.firm = owner.firm
    other.ask("F", "11=c|41=a", "35=3|373=9")
    owner.ask("F", "11=c|41=a", "150=4")


def test_only_a_firms_own_token_logs_on_and_failures_leave_its_session_alone(exchange, member):
    real, tokens = member(), exchange.tokens
    wrong = ["", "x" * 40, tokens.desk, tokens.signals, tokens.firms["SLOW"]]

    def refused(token, more=""):
        stranger = Client(exchange.fix_port, real.firm, token).connect()
        stranger.send("A", f"108=30|{more}" + f"554={token}" * bool(token))
        replies = list(iter(stranger.read, None))
        stranger.close()
        return [reply[58] for reply in replies]

    assert refused(real.token) == []
    assert "already logged on" in refused(real.token, "141=Y|")[0]
    real.ask("5", "", "35=5|34=2")
    for token in wrong:
        assert refused(token) == []
        assert "Password (554)" in refused(token, "141=Y|")[0]
    real.connect().ask("A", f"108=30|95={len(real.token)}|96={real.token}", "35=A|34=3|96=")
    real.ask("0", f"554={real.token}", "35=3|34=4")
    written = [path.read_bytes() for path in exchange.folder.glob("log*")]
    written = b"".join([*written, exchange.output.read_bytes()])
    assert real.firm.encode() in written
    assert not any(token.encode() in written for token in [real.token, *wrong[1:]])


def test_changing_a_token_ends_the_session_that_used_it(exchange, member):
    client = member()
    path = exchange.folder / "tokens.toml"
    draft = path.with_suffix(".new")
    draft.write_text(path.read_text().replace(client.token, "n" * 40))
    draft.replace(path)
    assert "token has changed" in client.expect("35=5")[58]


def test_the_firms_limits_on_rate_and_open_orders_apply(member, series):
    client = member("SLOW")
    burst = [order(n, "buy", 1, "1.00", "22017=A", series) for n in range(40)]
    client.socket.sendall(b"".join(client.encode("D", each) for each in burst))
    letters = [client.read().get(58, "-")[0] for _ in burst]
    assert letters.count("-") == 2 and set(letters) == {"-", "o", "K"}


def test_cancel_on_disconnect_spares_gtc_orders_and_other_firms(exchange, member, series):
    careful, other = member("COD"), member()
    enter(careful, "day", "buy", 1, "1.00", series)
    enter(careful, "gtc", "buy", 1, "0.90", series, "59=1")
    enter(other, "day", "buy", 1, "0.80", series)
    for client in (careful, other):
        client.close()
        exchange.wait_for_disconnect(client.firm)
    other.log_on()
    other.ask("F", "11=c|41=day", "150=4")
    assert careful.log_on()[34] == "5"
    careful.ask("2", "7=4|16=4", "11=day|150=4|22058=J|43=Y")
    careful.ask("F", "11=c|41=gtc", "150=4")


def test_a_client_that_never_reads_is_cut_off_and_holds_up_nobody(exchange, member, series):
    stuck, other = member(), member()
    stuck.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    for _ in range(100):
        stuck.send("H", "11=a")
    with pytest.raises(ConnectionError):
        for n in itertools.count():
            stuck.socket.sendall(b"".join(stuck.encode("2", "7=1|16=0") for _ in range(50)))
            enter(other, f"o{n}", "buy", 1, "1.00", series)
    exchange.wait_for_log("connection ended", why="it has fallen too far behind in reading")


def test_a_crash_counts_as_a_disconnect_and_an_archive_carries_the_session(tmp_path, series):
    with Exchange(tmp_path, SETTINGS, START) as exchange:
        client = exchange.wait_until_open().client("COD")
        client.log_on()
        new = enter(client, "day", "buy", 1, "1.00", series, "1=ACCT")
        exchange.kill()
        curbside("verify", "--log", exchange.log)
        curbside("export", "--log", exchange.log, tmp_path / "day.curbside.zst")
        curbside("replay", tmp_path / "day.curbside.zst", "--log", tmp_path / "moved")
        exchange.args[exchange.args.index(exchange.log)] = str(tmp_path / "moved")
        exchange.restart()
        client.log_on()
        client.send("F", "11=c|41=day")
        last = next(each for each in iter(client.read, None) if each[35] == "9")[34]
        client.send("2", "7=2|16=0")
        client.expect(f"34=2|43=Y|122={new[52]}|17={new[17]}")
        resent = [client.read() for _ in range(3, int(last) + 1)]
        [cancelled] = [each for each in resent if each[35] == "8"]
        has(cancelled, "11=day|150=4|22058=J|1=ACCT")
        exchange.process.terminate()
        client.expect("35=5|58=the gateway is stopping")
        client.send("5")
        assert client.read() is None and exchange.process.wait(30) == 0
        client.close()
