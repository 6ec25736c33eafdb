# Rules 5.38 and 5.40: complex AIM and SAM.
let A = SPY231215C00450000
let B = SPY231215C00460000
let VERTICAL = +1*$A,-1*$B
let AIM = kind=aim legs=$VERTICAL contras=[{"firm": "INIT", "id": "i", "qty": 10}]
let SAM = kind=sam legs=$VERTICAL contras=[{"firm": "SOL", "id": "s", "qty": 500}]
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A
quote MM 10@1.00 10@1.20 symbol=$B

== The stop must be inside the synthetic market, and better a complex order on its side
complex_order X/x buy 1@0.90 legs=$VERTICAL coa=false
complex_order X/y sell 1@1.10 legs=$VERTICAL coa=false
paired_order INIT/a buy 10@0.90 $AIM
  rejected INIT/a bad_stop 5.38
paired_order INIT/a buy 10@1.11 $AIM
  rejected INIT/a bad_stop 5.38
mass_cancel firm=X
  cancelled X/x 1 mass_cancel 5.34(c)
  cancelled X/y 1 mass_cancel 5.34(c)
paired_order INIT/a buy 10@1.20 $AIM
  rejected INIT/a bad_stop 5.38
paired_order INIT/a buy 10@1.19 $AIM
  auction_started 1 buy 10@- kind=aim market=complex symbol=$VERTICAL

== A class may ask that only where a customer is on a leg
| roots.SPY.paired_inside_synthetic = false
order CUST/c buy 1@2.00 capacity=C symbol=$A
paired_order INIT/a sell 10@0.80 $AIM
  rejected INIT/a bad_stop 5.38
paired_order INIT/a buy 10@1.20 $AIM
  auction_started 1

== A resting customer goes first, then the contra and the responses, and the legs take no part
complex_order CUST/c sell 2@1.00 legs=$VERTICAL capacity=C coa=false
paired_order INIT/a buy 10@1.00 $AIM
auction_response R/r 1 10@1.00
10:00:00.1
  complex_fill CUST/c 2@1.00
  trade INIT/a CUST/c 2@2.10 condition=g kind=complex
  trade CUST/c INIT/a 2@1.10 condition=g
  trade INIT/a INIT/i 4@2.10
  trade INIT/i INIT/a 4@1.10
  trade INIT/a R/r 4@2.10
  trade R/r INIT/a 4@1.10
  cancelled INIT/i 6 auction_over 5.38
  cancelled R/r 6 auction_over 5.38

== A pair is restated in the canonical strategy, and a response is capped at the synthetic bid
paired_order INIT/a sell 5@-2.00 kind=aim legs=-2*$A,+2*$B auto_match_limit=-1.60 contras=[{"firm": "INIT", "id": "i", "qty": 5}]
  accepted id=a side=buy qty=10 price=1.00 symbol=$VERTICAL
auction_response R/r 1 5@0.50
10:00:00.1
  complex_fill INIT/i 5@0.80
  complex_fill R/r 5@0.80
  trade INIT/a INIT/i 5@2.00
  trade INIT/i INIT/a 5@1.20
  trade INIT/a R/r 5@2.00
  trade R/r INIT/a 5@1.20
  cancelled INIT/i 5 auction_over 5.38

== A leg order that would move the synthetic price past the stop ends it first, from either side
paired_order INIT/a buy 10@0.90 $AIM
order B/b buy 1@2.10 symbol=$A
  no auction_ended
order B/c buy 1@2.11 symbol=$A
  complex_fill INIT/a 10@0.90
  trade INIT/a INIT/i 10@2.10
  trade INIT/i INIT/a 10@1.20
paired_order INIT/a buy 10@1.15 $AIM
order CUST/c buy 1@1.05 symbol=$B capacity=C
  complex_fill INIT/a 10@1.15
  trade INIT/a INIT/i 10
  trade INIT/i INIT/a 10

== So does a better complex order on its side, and that does not cap the responses
paired_order INIT/a buy 10@1.00 $AIM
auction_response R/r 1 10@0.95
complex_order X/x buy 1@1.05 legs=$VERTICAL coa=false
  complex_fill INIT/a 10@0.95
  trade INIT/a R/r 10
  trade R/r INIT/a 10
  cancelled INIT/i 10 auction_over 5.38
  complex_bbo 1@1.05 0

== Where orders end nothing, one that has passed the stop calls it off at the end
| roots.SPY.paired_ends_for_orders = false
paired_order INIT/a buy 10@0.90 $AIM
order B/b buy 1@2.11 symbol=$A
10:00:00.1
  cancelled INIT/a 10 auction_called_off 5.38
  cancelled INIT/i 10 auction_called_off 5.38
paired_order INIT/a buy 10@1.00 $AIM
complex_order X/x buy 1@1.05 legs=$VERTICAL coa=false
10:00:00.2
  cancelled INIT/a 10 auction_called_off 5.38
  cancelled INIT/i 10 auction_called_off 5.38

== A halt calls it off
paired_order INIT/a buy 10@1.00 $AIM
halt root=SPY officials=["One", "Two"] officer=Senior
  cancelled INIT/a 10 auction_called_off 5.38
  cancelled INIT/i 10 auction_called_off 5.38

== Two customers cross at once
paired_order INIT/a buy 10@1.00 kind=aim capacity=C legs=$VERTICAL contras=[{"firm": "INIT", "id": "i", "qty": 10, "capacity": "C"}]
  trade INIT/a INIT/i 10@2.10 condition=h
  trade INIT/i INIT/a 10@1.10 condition=h
  no auction_started

== SPX steps by 0.05, and its size limit is on the smallest leg
let RATIO = kind=aim legs=+1*SPXW231215C04500000,-2*SPXW231215C04600000
paired_order INIT/a buy 11@1.00 $RATIO contras=[{"firm": "INIT", "id": "i", "qty": 11}]
  rejected INIT/a bad_paired_size 5.38
paired_order INIT/a buy 10@1.01 $RATIO contras=[{"firm": "INIT", "id": "i", "qty": 10}]
  rejected INIT/a off_tick 5.4
paired_order INIT/a buy 10@1.05 $RATIO contras=[{"firm": "INIT", "id": "i", "qty": 10}]
  auction_started 1 buy 10@1.05

== A complex SAM has a SAM's outcomes
paired_order INIT/a buy 500@1.00 $SAM
auction_response R/r 1 499@0.99
10:00:00.1
  trade INIT/a SOL/s 500@2.10 condition=g
  trade SOL/s INIT/a 500@1.10 condition=g
  cancelled R/r 499 auction_over 5.40
paired_order INIT/a buy 500@1.00 $SAM
complex_order CUST/c sell 2@1.00 legs=$VERTICAL capacity=C coa=false
10:00:00.2
  cancelled INIT/a 500 sam_blocked 5.40
  cancelled SOL/s 500 sam_blocked 5.40
