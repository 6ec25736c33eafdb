# Rule 5.33(d): the complex order auction.
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let VERTICAL = +1*$A,-1*$B
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A sessions=all
quote MM 10@1.00 10@1.20 symbol=$B sessions=all

== An order that betters the market is exposed for 100 ms, and then rests
complex_order X/x1 buy 10@1.00 legs=$VERTICAL
  auction_started 1 buy 10@1.00 kind=coa ends_at=10:00:00.1
  feed auction auction_id=1 symbol=$VERTICAL side=buy qty=10 price=1.00
  no complex_bbo
10:00:01
  10:00:00.1 auction_ended 1 0
  10:00:00.1 feed auction_end auction_id=1 qty=0
  10:00:00.1 complex_bbo 10@1.00 0

== Responses are hidden, trade best price first, and lapse
complex_order X/x1 buy 10@1.00 legs=$VERTICAL
auction_response R/r1 1 8@1.00
auction_response S/s1 1 4@0.90
auction_response T/t1 1 4@1.05
  no complex_bbo
10:00:00.1
  trade X/x1 S/s1 4@2.05
  trade S/s1 X/x1 4@1.15
  trade X/x1 R/r1 6@2.10
  trade R/r1 X/x1 6@1.10
  cancelled R/r1 2 auction_over 5.33(d)
  cancelled T/t1 4 auction_over 5.33(d)
  auction_ended 1 10
auction_response R/r2 1 8@1.00
  rejected R/r2 unknown_auction -

== A firm's responses are summed, and count for the auction's size at most
| roots.SPXW.allocation = "pro_rata"
complex_order X/x1 buy 20@1.00 legs=$VERTICAL
auction_response T/t1 1 14@0.90
auction_response R/r1 1 500@1.00
auction_response R/r2 1 500@1.00
auction_response S/s1 1 10@1.00
10:00:00.1
  trade X/x1 T/t1 14
  trade T/t1 X/x1 14
  trade X/x1 R/r1 4
  trade R/r1 X/x1 4
  trade X/x1 S/s1 2
  trade S/s1 X/x1 2
  cancelled R/r1 496 auction_over 5.33(d)
  cancelled R/r2 500 auction_over 5.33(d)
  cancelled S/s1 8 auction_over 5.33(d)

== Orders and leg prices that arrive meanwhile trade at its end
complex_order X/x1 buy 3@1.10 legs=$VERTICAL coa=true
complex_order Y/y1 sell 1@1.00 legs=$VERTICAL coa=false
order D/d1 sell 1@2.10 symbol=$A
10:00:00.1
  complex_fill X/x1 1@1.00
  trade X/x1 Y/y1 1
  trade Y/y1 X/x1 1
  trade X/x1 D/d1 1@2.10
  trade MM X/x1 1@1.00
  auction_ended 1 2
  now complex_bbo 1@1.10 0

== An auction that was not asked for ends when the legs reach its order
complex_order X/x1 buy 3@1.10 legs=$VERTICAL
order D/d1 sell 1@2.10 symbol=$A
  trade X/x1 D/d1 1@2.10
  trade MM X/x1 1@1.00
  auction_ended 1 1

== Or when an order that it can trade with arrives
complex_order X/x1 buy 3@1.10 legs=$VERTICAL
complex_order Y/y1 sell 1@1.00 legs=$VERTICAL
  auction_ended 1 0
  complex_fill X/x1 1@1.10
  trade X/x1 Y/y1 1
  trade Y/y1 X/x1 1

== Or when its order is replaced
complex_order X/x1 buy 3@1.10 legs=$VERTICAL
replace X/x1 price=1.05
  auction_ended 1 0
  now complex_bbo 3@1.05 0

== By default only what cannot trade at once is auctioned
complex_order X/x1 buy 12@1.20 legs=$VERTICAL
  trade X/x1 MM 10@2.20
  trade MM X/x1 10@1.00
  auction_started 1 buy 2@1.20

== On request it is auctioned first, and may do better than the legs
complex_order X/x1 buy 5@1.20 legs=$VERTICAL coa=true
  auction_started 1 buy 5@1.20
auction_response R/r1 1 2@1.10
10:00:00.1
  trade X/x1 R/r1 2@2.15
  trade R/r1 X/x1 2@1.05
  trade X/x1 MM 3@2.20
  trade MM X/x1 3@1.00

== An IOC is auctioned only on request
complex_order X/x1 buy 5@1.00 legs=$VERTICAL tif=ioc
  cancelled X/x1 5 unfilled 5.6(d)
complex_order X/x2 buy 5@1.00 legs=$VERTICAL tif=ioc coa=true
  auction_started 1 buy 5@1.00
10:00:00.1
  cancelled X/x2 5 unfilled 5.6(d)

== It must better the complex book and reach the synthetic price on its side
complex_order X/x1 buy 1@0.75 legs=$VERTICAL coa=true
  no auction_started
complex_order X/x2 buy 1@0.80 legs=$VERTICAL
  auction_started 1
10:00:01 complex_order X/x3 buy 1@0.80 legs=$VERTICAL
  no auction_started
complex_order X/x4 buy 1@0.90 legs=$VERTICAL coa=false
  no auction_started
complex_order X/x5 buy 1@0.95 legs=$VERTICAL post_only=true
  no auction_started

== With a Priority Customer on a leg it must be a tick inside that
order C/c1 buy 1@2.00 symbol=$A capacity=C
complex_order X/x1 buy 1@0.80 legs=$VERTICAL
  no auction_started
complex_order X/x2 buy 1@0.85 legs=$VERTICAL
  auction_started 1

== A better order on its side ends it early, unless that is auctioned too
complex_order X/x1 buy 1@1.00 legs=$VERTICAL
auction_response R/r1 1 1@1.00
complex_order Y/y1 buy 1@1.00 legs=$VERTICAL coa=false
  no auction_ended
complex_order Y/y2 buy 1@1.05 legs=$VERTICAL
  auction_started 2
  no auction_ended
complex_order Y/y3 buy 1@1.05 legs=$VERTICAL coa=false
  trade X/x1 R/r1 1@2.10
  trade R/r1 X/x1 1@1.10
  auction_ended 1 1
  no auction_ended 2

== So do legs that reach its price on its side
complex_order X/x1 buy 1@0.90 legs=$VERTICAL
order D/d1 buy 1@2.05 symbol=$A
  no auction_ended
order D/d2 buy 1@2.10 symbol=$A
  auction_ended 1 0

== And a Priority Customer who joins them there
complex_order X/x1 buy 1@0.80 legs=$VERTICAL
order D/d1 buy 1@2.00 symbol=$A
  no auction_ended
order C/c1 buy 1@2.00 symbol=$A capacity=C
  auction_ended 1 0

== A response is checked, and can be cancelled but not replaced
complex_order X/x1 buy 1@1.00 legs=$VERTICAL
auction_response R/r1 1 1@0.99
  rejected R/r1 off_tick 5.4
auction_response R/r1 1 0@1.00
  rejected R/r1 bad_size 1.1
auction_response R/r1 1 1@1.00
auction_response R/r1 1 1@1.00
  rejected R/r1 duplicate_id -
replace R/r1 price=0.95
  rejected R/r1 in_auction 5.33(d)
cancel R/r1
  cancelled R/r1 1 requested -
10:00:00.1
  auction_ended 1 0

== Cancelling the order ends its auction
complex_order X/x1 buy 1@1.00 legs=$VERTICAL coa=true
auction_response R/r1 1 1@1.00
replace X/x1 qty=2
  rejected X/x1 in_auction 5.33(d)
cancel X/x1
  cancelled X/x1 1 requested -
  cancelled R/r1 1 auction_over 5.33(d)
  auction_ended 1 0

== A halt ends it without a trade, and the order waits for the reopening
complex_order X/x1 buy 1@1.00 legs=$VERTICAL
auction_response R/r1 1 1@1.00
market_decline level=1
  cancelled R/r1 1 auction_over 5.33(d)
  auction_ended 1 0
10:15
  complex_bbo 1@1.00 0

== It runs on into Curb if its order may, and keeps RTH's responses
16:14:59.95 complex_order X/x1 buy 1@1.00 legs=$VERTICAL sessions=rth_curb
auction_response R/r1 1 1@1.00
16:15:00.05
  trade X/x1 R/r1 1@2.10 condition=v
  trade R/r1 X/x1 1@1.10 condition=v

== Without the correction, RTH's responses end with RTH
| corrections = []
16:14:59.95 complex_order X/x1 buy 2@1.00 legs=$VERTICAL sessions=rth_curb
auction_response R/r1 1 1@1.00
complex_order Y/y1 buy 2@1.05 legs=$VERTICAL tif=gtc
16:15 auction_response S/s1 1 1@1.00
  cancelled R/r1 1 day_ended 5.6(d)
  auction_ended 2 0
16:15:00.05
  trade X/x1 S/s1 1@2.10 condition=v
  trade S/s1 X/x1 1@1.10 condition=v

== The end of GTH ends it without a trade
2023-09-13 09:14:59.95 complex_order X/x1 buy 1@1.00 legs=$VERTICAL sessions=all
  2023-09-12 17:00 cancelled MM 10 day_ended 5.6(d)
  2023-09-12 17:00 cancelled MM 10 day_ended 5.6(d)
  2023-09-12 17:00 cancelled MM 10 day_ended 5.6(d)
  2023-09-12 17:00 cancelled MM 10 day_ended 5.6(d)
auction_response R/r1 1 1@1.00
09:15
  cancelled R/r1 1 auction_over 5.33(d)
  auction_ended 1 0

== An order whose auction is ended by a size cut rests in the book
complex_order X/x1 buy 3@1.10 legs=$VERTICAL
replace X/x1 qty=2
  auction_ended 1 0
  now complex_bbo 2@1.10 0

== A halt in one leg's root ends an auction without a trade
let TWO_ROOTS = +1*SPX231215C04500000,-1*$B
complex_order X/x1 buy 1@1.00 legs=$TWO_ROOTS
auction_response R/r1 1 1@1.00
halt officials=["Ames", "Bell"] officer=Cole root=SPXW
  cancelled R/r1 1 auction_over 5.33(d)
  auction_ended 1 0
