# Rule 5.6(c): qualified contingent crosses and compression.
let CALL = SPXW231215C04500000
let PUT = SPXW231215P04500000
let VIX = VIX231220C00015000
let BUY_CALL = {"symbol": "$CALL", "side": "buy", "price": "1.10"}
let FROM_B = contras=[{"firm": "B", "id": "b1", "qty": 1000}]
series $CALL
2023-09-12

== A QCC trades at once with its contra orders, ahead of the book
10:00 order D/d1 sell 5@1.10
cross A/a1 qcc 1000 legs=[$BUY_CALL] contras=[{"firm": "B", "id": "b1", "qty": 600}, {"firm": "C", "id": "c1", "qty": 400}]
  trade A/a1 B/b1 600@1.10
  trade A/a1 C/c1 400@1.10
  no bbo

== It may have several legs
10:00 cross A/a1 qcc 1000 legs=[$BUY_CALL, {"symbol": "$PUT", "side": "sell", "price": "2.00", "ratio": 2}] $FROM_B
  trade A/a1 B/b1 1000@1.10
  trade B/b1 A/a1 2000@2.00 symbol=$PUT

== It needs 1,000 contracts, equal sides, valid ticks and distinct legs
10:00 cross A/a1 qcc 999 legs=[$BUY_CALL] contras=[{"firm": "B", "id": "b1", "qty": 999}]
  rejected A/a1 qcc_too_small 5.6(c)
cross A/a1 qcc 1001 legs=[$BUY_CALL] $FROM_B
  rejected A/a1 unbalanced_cross 5.6(c)
cross A/a1 qcc 1000 legs=[{"symbol": "$CALL", "side": "buy", "price": "1.11"}] $FROM_B
  rejected A/a1 off_tick 5.4
cross A/a1 qcc 1000 legs=[$BUY_CALL, $BUY_CALL] $FROM_B
  rejected A/a1 bad_legs 5.33(a)

== Its legs must belong to one matching unit
| units = 2
10:00 cross A/a1 qcc 1000 legs=[$BUY_CALL, {"symbol": "$VIX", "side": "buy", "price": "1.10"}] $FROM_B
  rejected A/a1 other_unit -

== It is cancelled outside the NBBO
10:00 away_quote 10@0.90 10@1.05
cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B
  cancelled A/a1 1000 outside_nbbo 5.6(c)
  cancelled B/b1 1000 outside_nbbo 5.6(c)

== It is cancelled at a Priority Customer's price
10:00 order D/d1 buy 1@1.10 capacity=C
cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B
  cancelled A/a1 1000 customer_ahead 5.6(c)
  cancelled B/b1 1000 customer_ahead 5.6(c)

== It is not available in GTH, in Curb or in a halt
02:00 cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B sessions=all
  rejected A/a1 not_in_session 5.30
10:00 market_decline level=1
cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B
  rejected A/a1 not_open 5.31(b)
16:20 cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B sessions=all
  rejected A/a1 not_in_session 5.30

== Compression trades in every session, as type u outside Curb
02:00 cross A/a1 compression 1000 legs=[$BUY_CALL] $FROM_B sessions=all
  trade A/a1 B/b1 1000@1.10 condition=u
10:00 cross A/a1 compression 1000 legs=[$BUY_CALL] $FROM_B
  trade A/a1 B/b1 1000@1.10 condition=u
16:20 cross A/a1 compression 1000 legs=[$BUY_CALL] $FROM_B sessions=rth_curb
  trade A/a1 B/b1 1000@1.10 condition=v

== A QCC is a last sale, and elects a stop
10:00 order D/stop buy 1@1.00 stop_price=1.10
cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B
  trade A/a1 B/b1 1000@1.10
  restated D/stop elected

== The contra firm needs its permissions too
| firms.B = {}
02:00 cross A/a1 compression 1000 legs=[$BUY_CALL] $FROM_B sessions=all
  rejected A/a1 no_gth_authorisation 3.61

== No leg may come to more than 999,999 contracts
let THRICE = {"symbol": "$PUT", "side": "sell", "price": "2.00", "ratio": 3}
10:00 cross A/a1 qcc 400000 legs=[$BUY_CALL, $THRICE] contras=[{"firm": "B", "id": "b1", "qty": 400000}]
  rejected A/a1 bad_size 1.1

== Compression has no minimum size
10:00 cross A/a1 compression 5 legs=[$BUY_CALL] contras=[{"firm": "B", "id": "b1", "qty": 5}]
  trade A/a1 B/b1 5@1.10

== Every leg of a QCC needs 1,000 contracts
let TWICE = {"symbol": "$PUT", "side": "sell", "price": "2.00", "ratio": 2}
10:00 cross A/a1 qcc 500 legs=[$BUY_CALL, $TWICE] contras=[{"firm": "B", "id": "b1", "qty": 500}]
  rejected A/a1 qcc_too_small 5.6(c)

== Several legs may be priced in pennies, if the net price is on its tick
let TWICE = {"symbol": "$PUT", "side": "sell", "price": "2.01", "ratio": 2}
10:00 cross A/a1 qcc 1000 legs=[{"symbol": "$CALL", "side": "buy", "price": "1.11"}, $TWICE] $FROM_B
  rejected A/a1 off_tick 5.4
cross A/a1 qcc 1000 legs=[{"symbol": "$CALL", "side": "buy", "price": "1.12"}, $TWICE] $FROM_B
  trade A/a1 B/b1 1000@1.12 condition=h
  trade B/b1 A/a1 2000@2.01 symbol=$PUT condition=h

== A QCC with one leg prints as a single-leg cross
10:00 cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B
  trade A/a1 B/b1 1000@1.10 condition=c

== One Priority Customer among others at its price is enough to cancel a QCC
10:00 order D/d1 buy 1@1.10
order E/e1 buy 1@1.10 capacity=C
cross A/a1 qcc 1000 legs=[$BUY_CALL] $FROM_B
  cancelled A/a1 1000 customer_ahead 5.6(c)
  cancelled B/b1 1000 customer_ahead 5.6(c)
