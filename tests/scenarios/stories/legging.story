# Rules 5.33(g) and (i): complex orders against the simple books.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let VERTICAL = +1*$A,-1*$B
let PUT = SPXW231215P04500000
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A sessions=all
quote MM 10@1.00 10@1.20 symbol=$B sessions=all

== An order legs on arrival, at the resting prices, and books the rest
complex_order X/x1 buy 12@1.30 legs=$VERTICAL
  complex_fill X/x1 10@1.20 leaves=2
  trade X/x1 MM 10@2.20 symbol=$A condition=j aggressor=buy
  trade MM X/x1 10@1.00 symbol=$B condition=j aggressor=sell
  now bbo 10@2.00 0 symbol=$A
  now complex_bbo 2@1.30 0

== It legs in whole units or not at all
complex_order X/x1 sell 5@-1.60 legs=+1*$A,-3*$B
  complex_fill X/x1 3@-1.60
  trade MM X/x1 3@2.00
  trade X/x1 MM 9@1.20
  now bbo 10@1.00 1@1.20 symbol=$B

== A resting order legs when a leg moves, whatever moves it
complex_order X/x1 buy 5@1.10 legs=$VERTICAL
order D/d1 sell 2@2.10 symbol=$A
  trade X/x1 D/d1 2@2.10
  trade MM X/x1 2@1.00
quote MM 10@1.10 10@1.20 symbol=$B
  trade X/x1 MM 3@2.20
  trade MM X/x1 3@1.10

== It goes through price levels, and one unit may take two prices
order D/d1 buy 3@1.10 symbol=$B
complex_order X/x1 buy 4@0.15 legs=+1*$A,-2*$B
  complex_fill X/x1 1@0.00
  trade X/x1 MM 1@2.20
  trade D/d1 X/x1 2@1.10
  complex_fill X/x1 1@0.10 leaves=2
  trade X/x1 MM 1@2.20
  trade D/d1 X/x1 1@1.10
  trade MM X/x1 1@1.00

== It takes reserve size, and passes over an AON order
order D/d1 sell 9@2.10 symbol=$A max_floor=2
order D/d2 sell 5@2.05 symbol=$A aon=true
complex_order X/x1 buy 5@1.10 legs=$VERTICAL
  trade X/x1 D/d1 2@2.10
  trade X/x1 D/d1 3@2.10
  trade MM X/x1 5@1.00
  restated D/d1 replenished
  now bbo 10@2.00 2@2.10 symbol=$A

== Legs may trade through an away quote
away_quote 10@2.00 10@2.10 symbol=$A
complex_order X/x1 buy 1@1.20 legs=$VERTICAL
  trade X/x1 MM 1@2.20
  trade MM X/x1 1@1.00

== Of two strategies that want one leg, that with the oldest order goes first
quote MM 10@1.00 10@1.20 symbol=$PUT
complex_order X/x1 buy 3@1.10 legs=+1*$A,-1*$PUT
complex_order Y/y1 buy 3@1.15 legs=$VERTICAL
order D/d1 sell 4@2.10 symbol=$A
  trade X/x1 D/d1 3@2.10
  trade MM X/x1 3@1.00 symbol=$PUT
  trade Y/y1 D/d1 1@2.10
  trade MM Y/y1 1@1.00 symbol=$B

== If restricted, two calls on one side leg only for a customer; a straddle does for anyone
| defaults.legging_restrictions = true
quote MM 10@1.00 10@1.20 symbol=$PUT
complex_order X/x1 buy 1@3.40 legs=+1*$A,+1*$B
complex_order C/c1 buy 1@3.40 legs=+1*$A,+1*$B capacity=C
  trade C/c1 MM 1@2.20
  trade C/c1 MM 1@1.20
complex_order X/x2 buy 1@3.40 legs=+1*$A,+1*$PUT
  trade X/x2 MM 1@2.20
  trade X/x2 MM 1@1.20

== Fill or kill counts the legs and the complex book together
complex_order Y/y1 sell 2@1.15 legs=$VERTICAL
complex_order X/x1 buy 13@1.20 legs=$VERTICAL tif=fok
  cancelled X/x1 13 minimum_not_met 5.6(c)
complex_order X/x2 buy 12@1.20 legs=$VERTICAL tif=fok
  trade X/x2 Y/y1 2
  trade Y/y1 X/x2 2
  trade X/x2 MM 10@2.20
  trade MM X/x2 10@1.00

== A Minimum Quantity is in units of the strategy
complex_order X/x1 buy 20@1.20 legs=$VERTICAL tif=ioc min_qty=11
  cancelled X/x1 20 minimum_not_met 5.6(c)
complex_order X/x2 buy 20@1.20 legs=$VERTICAL tif=ioc min_qty=10
  trade X/x2 MM 10@2.20
  trade MM X/x2 10@1.00
  cancelled X/x2 10 unfilled 5.6(d)

== Legs on one side leg by default
complex_order X/x1 buy 1@3.40 legs=+1*$A,+1*$B
  trade X/x1 MM 1@2.20
  trade X/x1 MM 1@1.20

== If restricted, three legs on one side never leg
| defaults.legging_restrictions = true
quote MM 10@1.00 10@1.20 symbol=$PUT
complex_order C/c1 buy 1@4.60 legs=+1*$A,+1*$B,+1*$PUT capacity=C
complex_order X/x1 buy 1@2.40 legs=+1*$A,+1*$B,-1*$PUT
  trade X/x1 MM 1@2.20
  trade X/x1 MM 1@1.20
  trade MM X/x1 1@1.00

== A class may limit the number of legs
| roots.SPXW.max_legging_legs = 2
quote MM 10@1.00 10@1.20 symbol=$PUT
complex_order X/x1 buy 1@2.40 legs=+1*$A,+1*$B,-1*$PUT
  now complex_bbo 1@2.40 0 synthetic_ask=2.40

== Legs in two roots trade only with other complex orders
let MIXED = +1*$A,-1*SPX231215C04600000
quote MM 10@1.00 10@1.20 symbol=SPX231215C04600000
complex_order X/x1 buy 1@1.20 legs=$MIXED
complex_order Y/y1 sell 1@1.20 legs=$MIXED
  trade X/x1 Y/y1 1@2.20
  trade Y/y1 X/x1 1@1.00

== A leg's trade elects a stop, which trades after every leg has
order S/s1 buy 2 stop_price=2.20 symbol=$A
complex_order X/x1 buy 1@1.20 legs=$VERTICAL
  trade X/x1 MM 1@2.20
  trade MM X/x1 1@1.00
  trade S/s1 MM 2@2.20

== But not if it is outside the NBBO
away_quote 10@2.00 10@2.10 symbol=$A
order S/s1 buy 2 stop_price=2.20 symbol=$A
complex_order X/x1 buy 1@1.20 legs=$VERTICAL
  trade X/x1 MM 1@2.20
  trade MM X/x1 1@1.00
  no restated

== An order that would leg into its own firm's marked order is cancelled whole
order X/own buy 1@1.10 symbol=$B mtp=mcn
complex_order X/x1 buy 5@1.20 legs=$VERTICAL mtp=mco
  cancelled X/x1 5 self_trade 5.6(c)

== A market order stops at the drill-through price, and never rests
order D/d1 buy 20@1.00 symbol=$B
order D/d2 sell 1@2.25 symbol=$A
order D/d3 sell 1@2.30 symbol=$A
complex_order X/x1 buy 12 legs=$VERTICAL
  trade X/x1 MM 10@2.20
  trade MM X/x1 10@1.00
  trade X/x1 D/d2 1@2.25
  trade D/d1 X/x1 1@1.00
  cancelled X/x1 1 unfilled 5.6(d)

== A Minimum Quantity is ignored on anything but an IOC
complex_order X/x1 buy 12@1.20 legs=$VERTICAL min_qty=11
  trade X/x1 MM 10@2.20
  trade MM X/x1 10@1.00
