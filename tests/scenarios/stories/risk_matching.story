# Rule 5.34(c): a trip comes before the next match, wherever that would be.
series SPXW231215C04500000
let CALL = SPXW231215C04500000
let HIGH = SPXW231215C04600000
let V = legs=+1*$CALL,-1*$HIGH coa=false
let STRATEGY = symbol=+1*$CALL,-1*$HIGH
let FLEX = symbol="4SPXW 240313C04500000"
| roots.SPXW.protections = false
| firms.A.gth = true
| firms.A.appointments = ["SPX"]
| firms.A.risk = [{ counter = "volume", limit = 10, underlying = "SPX" }]
2023-09-12 10:00

== A maker trips in the middle of a sweep, and the order carries on against the others
order A/a1 sell 10@1.00
order A/a2 sell 5@1.00
order A/a3 sell 5@1.05
order C/c1 sell 3@1.10
order B/b1 buy 15@1.10
  trade B/b1 A/a1 10@1.00
  cancelled A/a2 5 risk_limit 5.34(c)
  cancelled A/a3 5 risk_limit 5.34(c)
  trade B/b1 C/c1 3@1.10
  now bbo 2@1.10 0

== Under pro rata, a tripped firm's share goes to the others at that price
| roots.SPXW.allocation = "pro_rata"
order A/a1 sell 20@1.00
order A/a2 sell 20@1.00
order C/c1 sell 20@1.00
order D/d1 sell 20@1.05
order B/b1 buy 30@1.05
  trade B/b1 A/a1 10@1.00
  cancelled A/a1 10 risk_limit 5.34(c)
  cancelled A/a2 20 risk_limit 5.34(c)
  trade B/b1 C/c1 10@1.00
  trade B/b1 C/c1 10@1.00
  now bbo 0 20@1.05

== An incoming order that trips its own firm goes no further
order B/b1 sell 10@1.00
order B/b2 sell 10@1.00
order A/a1 buy 25@1.00
  trade A/a1 B/b1 10@1.00
  cancelled A/a1 15 risk_limit 5.34(c)
  now bbo 0 10@1.00

== A FOK or Minimum Quantity order does not count on size that a trip would cancel
order A/a1 sell 10@1.00
order A/a2 sell 5@1.00
order B/fok buy 15@1.00 tif=fok
  cancelled B/fok 15 minimum_not_met 5.6(c)
order B/min buy 15@1.00 tif=ioc min_qty=11
  cancelled B/min 15 minimum_not_met 5.6(c)
  no risk_tripped
order C/c1 sell 5@1.05
order B/fok buy 15@1.05 tif=fok
  trade B/fok A/a1 10@1.00
  cancelled A/a2 5 risk_limit 5.34(c)
  trade B/fok C/c1 5@1.05

== A FOK order may trip its own firm with its last execution, but not before
order B/b1 sell 9@1.00
order B/b2 sell 5@1.00
order B/b3 sell 5@1.00
order A/a1 buy 15@1.00 tif=fok
  cancelled A/a1 15 minimum_not_met 5.6(c)
order A/a2 buy 14@1.00 tif=fok
  trade A/a2 B/b1 9@1.00
  trade A/a2 B/b2 5@1.00
  risk_tripped firm=A

== An AON order that a trip would leave short waits, and trades once a reset makes room
order B/b1 sell 5@1.00
order A/a1 buy 5@1.00
  trade A/a1 B/b1 5@1.00
order A/a2 sell 5@1.00
order A/a3 sell 4@1.00
order B/aon buy 9@1.00 aon=true
risk_reset firm=A
  trade B/aon A/a2 5@1.00
  trade B/aon A/a3 4@1.00

== A quote whose bid trips the firm loses its offer, and the rest of a bulk quote is refused
order B/b1 sell 10@1.00
bulk_quote firm=A quotes=[{"symbol": "$CALL", "bid": "1.00", "bid_qty": 12, "ask": "1.20", "ask_qty": 7}, {"symbol": "$HIGH", "bid": "0.50", "bid_qty": 5}]
  trade A/- B/b1 10@1.00
  cancelled A/- 2 risk_limit 5.34(c)
  cancelled A/- 7 risk_limit 5.34(c)
  rejected A locked_out 5.34(c) symbol=$HIGH
  now bbo 0 0

== A stop that the tripping trade would elect is cancelled first
order A/a1 sell 10@1.00
order C/c1 sell 5@1.10
order A/stop buy 5@1.10 stop_price=1.00
order B/b1 buy 10@1.00
  trade B/b1 A/a1 10@1.00
  cancelled A/stop 5 risk_limit 5.34(c)

== In an opening the others take a tripped firm's place, and the book is left uncrossed
20:00 away_quote 5@0.90 5@1.20
order A/a1 sell 10@1.00 sessions=all
order A/a2 sell 10@1.00 sessions=all
order C/c1 sell 4@1.00 sessions=all
order D/d1 sell 3@1.10 sessions=all
order B/b1 buy 20@1.10 sessions=all
20:15
  opened gth 14@1.00
  trade B/b1 A/a1 10@1.00
  cancelled A/a2 10 risk_limit 5.34(c)
  trade B/b1 C/c1 4@1.00
  trade B/b1 D/d1 3@1.10
  now bbo 3@1.10 0

== A cross is one execution, whatever its contras
order A/a0 buy 1@0.50
cross A/a1 qcc 1000 legs=[{"symbol": "$CALL", "side": "buy", "price": "1.10"}] contras=[{"firm": "B", "id": "b1", "qty": 600}, {"firm": "C", "id": "c1", "qty": 400}]
  trade A/a1 B/b1 600@1.10
  trade A/a1 C/c1 400@1.10
  cancelled A/a0 1 risk_limit 5.34(c)

== Fills from a recorded trade count
order A/a1 buy 10@1.05
order A/a2 buy 5@1.05
order B/b1 buy 5@1.05
market_trade 12@1.00
  trade A/a1 *market/- 10@1.05
  cancelled A/a2 5 risk_limit 5.34(c)
  trade B/b1 *market/- 2@1.05

== Fills from a recorded quote count, even from one that is part of a larger update
order A/a1 buy 10@1.05
order A/a2 buy 5@1.05 symbol=$HIGH
market_quote 5@0.90 12@1.00 partial=true
  trade A/a1 *market/- 10@1.05
  cancelled A/a2 5 risk_limit 5.34(c) symbol=$HIGH
  now bbo 0 0 symbol=$HIGH

== A complex order counts leg by leg, and no trip comes between its legs
order B/b1 sell 10@2.00
order B/b2 buy 10@1.00 symbol=$HIGH
complex_order A/a1 buy 12@1.00 $V
  trade A/a1 B/b1 10@2.00
  trade B/b2 A/a1 10@1.00 symbol=$HIGH
  cancelled A/a1 2 risk_limit 5.34(c) $STRATEGY

== Legging stops with the execution that trips a maker, however many orders it has in a leg
order A/a1 sell 6@2.00
order A/a2 sell 6@2.00
order A/a3 sell 6@2.00
order C/c1 sell 3@2.00
order B/b1 buy 20@1.00 symbol=$HIGH
complex_order X/x1 buy 18@1.00 $V
  trade X/x1 A/a1 6@2.00
  trade B/b1 X/x1 6@1.00 symbol=$HIGH
  trade X/x1 A/a2 6@2.00
  trade B/b1 X/x1 6@1.00 symbol=$HIGH
  cancelled A/a3 6 risk_limit 5.34(c)
  trade X/x1 C/c1 3@2.00
  trade B/b1 X/x1 3@1.00 symbol=$HIGH
  now complex_bbo 3@1.00 0 $STRATEGY

== It stops as soon for the complex order's own firm
order B/b1 sell 5@2.00
order C/c1 sell 5@2.00
order B/b2 buy 10@1.00 symbol=$HIGH
complex_order A/a1 buy 10@1.00 $V tif=fok
  cancelled A/a1 10 minimum_not_met 5.6(c) $STRATEGY
complex_order A/a2 buy 10@1.00 $V
  trade A/a2 B/b1 5@2.00
  trade B/b2 A/a2 5@1.00 symbol=$HIGH
  cancelled A/a2 5 risk_limit 5.34(c) $STRATEGY

== One unit of a strategy is never split, though a leg of it meets two orders
order B/b1 sell 20@2.00
order A/a1 buy 9@0.50 symbol=$HIGH
order A/a2 buy 9@0.50 symbol=$HIGH
complex_order X/x1 buy 9@1.00 legs=+1*$CALL,-2*$HIGH coa=false
  trade X/x1 B/b1 4@2.00
  trade A/a1 X/x1 8@0.50 symbol=$HIGH
  trade X/x1 B/b1 1@2.00
  trade A/a1 X/x1 1@0.50 symbol=$HIGH
  trade A/a2 X/x1 1@0.50 symbol=$HIGH
  cancelled A/a2 8 risk_limit 5.34(c) symbol=$HIGH

== A complex FOK order does not count on a maker's orders behind the one that trips it
order A/a1 sell 10@2.00
order A/a2 sell 5@2.00
order B/b1 buy 20@1.00 symbol=$HIGH
complex_order X/x1 buy 15@1.00 $V tif=fok
  cancelled X/x1 15 minimum_not_met 5.6(c) $STRATEGY
  now bbo 0 15@2.00

== A firm may leave its complex orders out
| firms.A.risk_counting.complex = false
order B/b1 sell 10@2.00
order B/b2 buy 10@1.00 symbol=$HIGH
complex_order A/a1 buy 12@1.00 $V
  trade A/a1 B/b1 10@2.00
  trade B/b2 A/a1 10@1.00 symbol=$HIGH
  no risk_tripped

== A complex FOK order foresees a trip in the legs
order A/a1 sell 10@2.00
order A/a2 sell 5@2.05
order B/b1 buy 20@1.00 symbol=$HIGH
complex_order X/x1 buy 15@1.10 $V tif=fok
  cancelled X/x1 15 minimum_not_met 5.6(c) $STRATEGY
  now bbo 0 10@2.00
order C/c1 sell 5@2.10
complex_order X/x2 buy 15@1.10 $V tif=fok
  trade X/x2 A/a1 10@2.00
  trade B/b1 X/x2 10@1.00 symbol=$HIGH
  cancelled A/a2 5 risk_limit 5.34(c)
  trade X/x2 C/c1 5@2.10
  trade B/b1 X/x2 5@1.00 symbol=$HIGH

== A complex AON order foresees a trip in the complex book
complex_order A/a1 sell 5@1.00 $V
complex_order A/a2 sell 5@1.00 $V
complex_order X/x1 buy 10@1.00 $V aon=true
  no complex_fill

== A responder that trips in an auction loses its other responses
flex_order X/x1 buy 15@1.10 expiry=2024-03-13 right=call strike=4500 auction_seconds=3
auction_response A/r1 1 10@1.00
auction_response A/r2 1 5@1.05
auction_response B/r3 1 5@1.10
10:00:03
  trade X/x1 A/r1 10@1.00 $FLEX
  cancelled A/r2 5 risk_limit 5.34(c) $FLEX
  trade X/x1 B/r3 5@1.10 $FLEX

== A firm may leave auctions out
| firms.A.risk_counting.auctions = false
flex_order X/x1 buy 15@1.10 expiry=2024-03-13 right=call strike=4500 auction_seconds=3
auction_response A/r1 1 15@1.00
10:00:03
  trade X/x1 A/r1 15@1.00 $FLEX
  no risk_tripped
