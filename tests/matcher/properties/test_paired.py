"""An agency order gets its stop or better, whole or not at all, whatever else is going on."""

from collections import Counter, defaultdict
from copy import copy

from curbside_schemas import events, inputs
from curbside_schemas.times import MINUTE
from curbside_schemas.values import MARKET_FIRM
from tests.matcher.properties.harness import for_streams, run, start, too_rare
from tests.matcher.properties.paired_flow import paired_stream
from tests.matcher.properties.test_determinism import restore_every_machine

STOPS_TRADING = (inputs.RuleChange, inputs.ShortenSession, inputs.CloseDay)
MARKETS = ("simple", "complex", "flex")
CASES = [f"{kind} {market}: filled" for kind in ("aim", "sam") for market in MARKETS]
CASES += [f"{market}: improved" for market in MARKETS]
CASES += ["simple: ended early", "complex: ended early", "auto-matched", "several contras"]
CASES += ["met a resting order", "met a resting customer", "met the recorded market"]
CASES += ["met a replaced response", "capped", "blocked", "halted", "lost one of the pair"]
CASES += ["in Curb", "in GTH", "trip during the trades"]


class Audit:
    """Follows the events alone."""

    def __init__(self, records):
        self.by_desk = {r.ts for r in records if isinstance(r, STOPS_TRADING)}
        # A contra that auto-matches is accepted at the stop, but goes as far as its own limit.
        self.auto_match_limits = {
            contra.id: record.auto_match_limit
            for record in records
            if isinstance(record, inputs.PairedOrder)
            for contra in record.contras
            if record.auto_match or record.auto_match_limit is not None
        }
        self.reached = Counter()
        self.accepted = {}
        self.limits = {}
        self.replaced = set()
        self.started = {}  # by the agency order's number
        self.traded = Counter()
        self.at = defaultdict(list)  # the events of each instant

    def follow(self, event):
        self.at[event.ts].append(event)
        match event:
            case events.Accepted():
                self.accepted[event.order_id] = event
                self.limits[event.order_id] = self.auto_match_limits.get(event.id, event.price)
            case events.Replaced():
                self.limits[event.order_id] = event.price
                self.replaced.add(event.order_id)
            case events.AuctionStarted(kind="aim" | "sam"):
                self.started[event.order_id] = event
                shows_stop = event.kind == "sam" or event.symbol.lstrip("+1*").startswith("SPX")
                assert event.price == (self.limits[event.order_id] if shows_stop else None)
            case events.Trade(kind="simple" | "flex"):
                self.trade(event, event.buy_order_id, event.sell_order_id, event.sell_firm)
                self.trade(event, event.sell_order_id, event.buy_order_id, event.buy_firm)
            case events.ComplexFill():
                self.fill(event, event.order_id)
            case events.RiskTripped() if any(self.traded[each] for each in self.started):
                self.reached["trip during the trades"] += 1
            case events.AuctionEnded(kind="aim" | "sam"):
                self.end(event, self.started.pop(event.order_id))

    def fill(self, event, number):
        """No order, the agency order least of all, trades through its limit."""
        order, limit = self.accepted.get(number), self.limits.get(number)
        self.traded[number] += event.qty
        if number in self.started:
            self.reached[f"{self.started[number].market}: improved"] += event.price != limit
        if limit is not None:
            assert event.price <= limit if order.side == "buy" else event.price >= limit

    def trade(self, trade, number, other, other_firm):
        self.fill(trade, number)
        if number not in self.started:
            return
        assert trade.condition == ("v" if trade.session == "curb" else "a")
        assert trade.ts <= self.started[number].ends_at
        reached, contra = self.reached, self.accepted.get(other)
        reached["in Curb"] += trade.session == "curb"
        reached["in GTH"] += trade.session == "gth"
        reached["met the recorded market"] += other_firm == MARKET_FIRM
        if other in self.contras_of(number):
            reached["auto-matched"] += trade.price != contra.price
            reached["several contras"] += len(self.contras_of(number)) > 1
        elif contra is not None and other < number:
            reached["met a resting order"] += 1
            reached["met a resting customer"] += contra.capacity == "C"
        elif contra is not None:
            reached["met a replaced response"] += other in self.replaced
            reached["capped"] += trade.price != self.limits[other]

    def contras_of(self, number):
        cause = self.accepted[number].cause
        return [n for n, each in self.accepted.items() if each.cause == cause and n != number]

    def end(self, ended, started):
        assert ended.qty == self.traded[ended.order_id]
        if ended.qty:
            assert ended.qty == started.qty
            solicited = sum(self.traded[each] for each in self.contras_of(ended.order_id))
            assert ended.kind == "aim" or solicited in (0, ended.qty)
            self.reached[f"{ended.kind} {started.market}: filled"] += 1
            self.reached[f"{started.market}: ended early"] += ended.ts < started.ends_at
        else:
            self.reached[self.why_unfilled(ended)] += 1

    def why_unfilled(self, ended):
        pair = [ended.order_id, *self.contras_of(ended.order_id)]
        now = self.at[ended.ts]
        why = {e.reason for e in now if isinstance(e, events.Cancelled) and e.order_id in pair}
        states = {each.state for each in now if isinstance(each, events.Status)}
        if why == {"sam_blocked"} and ended.kind == "sam":
            return "blocked"
        if "halted" in states:
            return "halted"
        if why & {"kill_switch", "risk_limit"}:
            return "lost one of the pair"
        assert ended.ts in self.by_desk, f"{ended} was not filled: {why}"
        return "stopped by the desk"


def audited(stream, exchange):
    exchange.run_until(exchange.now + MINUTE)
    audit = Audit(stream.records)
    for event in exchange.events:
        audit.follow(event)
    assert not audit.started, "an auction never ended"
    return audit.reached


def test_an_agency_order_is_filled_whole_at_its_stop_or_better():
    def check(stream):
        return audited(stream, run(stream))

    assert not too_rare(for_streams(paired_stream, check, 24), CASES, 1)


def test_a_snapshot_at_any_record_of_an_auction_changes_nothing():
    def check(stream):
        exchange, reached = start(stream), Counter()
        for record in stream.records:
            exchange.submit(copy(record))
            running = list(exchange.matchers[0].machine.unit.auctions.values())
            if running:
                restore_every_machine(exchange)
            for auction in running:
                reached[auction.kind] += 1
                reached["answered"] += bool(auction.responses)
                reached["auto-match"] += bool(auction.pair and auction.pair.auto_match)
        assert exchange.events == run(stream).events
        return reached

    def short_stream(seed):
        return paired_stream(seed, length=50)

    reached = for_streams(short_stream, check, 4)
    assert not too_rare(reached, ["aim", "sam", "answered", "auto-match"], 10)
