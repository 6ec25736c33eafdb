# Rules 5.73 and 5.74: FLEX AIM and SAM.
let CALL = flex={"root": "SPXW", "expiry": "2024-03-13", "right": "call", "strike": "4512.34", "auction_seconds": 5}
let AIM = kind=aim contras=[{"firm": "INIT", "id": "i", "qty": 100}]
let SAM = kind=sam contras=[{"firm": "SOL", "id": "s", "qty": 500}]

== The sender sets the period; customers' responses go first, then the contra, then pro rata
2023-09-12 10:00 paired_order INIT/a buy 100@5.03 $AIM $CALL
  auction_started 1 buy 100@- kind=aim market=flex ends_at=10:00:05
auction_response A/r 1 60@5.03
auction_response B/r 1 30@5.03
auction_response CUST/r 1 10@5.03 capacity=C
10:00:05
  trade INIT/a CUST/r 10@5.03 kind=flex condition=a
  trade INIT/a INIT/i 36@5.03
  trade INIT/a A/r 36@5.03
  trade INIT/a B/r 18@5.03
  cancelled INIT/i 64 auction_over 5.73
  cancelled A/r 24 auction_over 5.73
  cancelled B/r 12 auction_over 5.73

== It has a FLEX order's checks, and a halt calls it off
2023-09-12 09:20 paired_order INIT/a buy 100@5.03 $AIM $CALL
  rejected INIT/a flex_not_open 5.71(b)
10:00 paired_order INIT/a buy 100@5.03 $AIM $CALL
halt root=SPXW officials=["One", "Two"] officer=Senior
  cancelled INIT/a 100 auction_called_off 5.73
  cancelled INIT/i 100 auction_called_off 5.73

== A FLEX strategy prints leg by leg
2023-09-12 10:00 paired_order INIT/a buy 100@2.00 $AIM flex={"root": "SPXW", "expiry": "2024-03-13", "right": "call", "legs": [{"side": "buy", "strike": "4500", "price": "5.00"}, {"side": "sell", "strike": "4600", "price": "3.00"}]}
10:00:03
  complex_fill INIT/a 100@2.00
  trade INIT/a INIT/i 100@5.00 condition=g
  trade INIT/i INIT/a 100@3.00 condition=g

== FLEX SAM is offered in SPX, and in Curb
2023-09-12 16:20 paired_order INIT/a buy 100@5.03 kind=sam contras=[{"firm": "SOL", "id": "s", "qty": 100}] $CALL sessions=rth_curb
  rejected INIT/a bad_paired_size 5.74
paired_order INIT/a buy 500@5.03 $SAM $CALL sessions=rth_curb
  auction_started 1 buy 500@5.03
auction_response A/r 1 499@5.00
16:20:05
  trade INIT/a SOL/s 500@5.03 condition=v
  cancelled A/r 499 auction_over 5.74
paired_order INIT/a buy 500@5.03 $SAM $CALL sessions=rth_curb
auction_response CUST/r 2 1@5.03 capacity=C
16:20:10
  cancelled INIT/a 500 sam_blocked 5.74
  cancelled SOL/s 500 sam_blocked 5.74
  cancelled CUST/r 1 auction_over 5.74
