# Rules 5.33(a) and (b): what a complex order may be, and what can be done with one.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let VERTICAL = +1*$A,-1*$B
let PUT = SPXW231215P04500000
let LATER = SPXW240119C04400000
2023-09-12

== A strategy is the same whichever way it is typed
10:00 complex_order X/x1 buy 6@1.00 legs=$VERTICAL
  accepted X/x1 symbol=$VERTICAL side=buy qty=6 price=1.00
complex_order X/x2 buy 6@1.00 legs=-1*$B,+1*$A
  accepted X/x2 symbol=$VERTICAL side=buy qty=6 price=1.00
complex_order X/x3 sell 6@-1.00 legs=-1*$A,+1*$B
  accepted X/x3 symbol=$VERTICAL side=buy qty=6 price=1.00
complex_order X/x4 buy 3@2.00 legs=+2*$A,-2*$B
  accepted X/x4 symbol=$VERTICAL side=buy qty=6 price=1.00
complex_order X/x5 sell 2@-3.00 legs=[{"symbol": "SPXW  231215C04600000", "side": "buy", "ratio": 3}, {"symbol": "$A", "side": "sell", "ratio": 3}]
  accepted X/x5 symbol=$VERTICAL side=buy qty=6 price=1.00
  now complex_bbo 30@1.00 0 symbol=$VERTICAL

== Legs go by expiry, then calls before puts, then strike
10:00 complex_order X/x1 buy 1@1.00 legs=+1*$LATER,+1*$PUT,+2*$B,-1*$A
  accepted X/x1 symbol=+1*$A,-2*$B,-1*$PUT,-1*$LATER side=sell price=-1.00

== It has 2 to 16 legs, all different and on one underlying
let FOUR1 = +1*SPXW231215C04000000,-1*SPXW231215C04010000,+1*SPXW231215C04020000,-1*SPXW231215C04030000
let FOUR2 = +1*SPXW231215C04040000,-1*SPXW231215C04050000,+1*SPXW231215C04060000,-1*SPXW231215C04070000
let FOUR3 = +1*SPXW231215C04080000,-1*SPXW231215C04090000,+1*SPXW231215C04100000,-1*SPXW231215C04110000
let FOUR4 = +1*SPXW231215C04120000,-1*SPXW231215C04130000,+1*SPXW231215C04140000,-1*SPXW231215C04150000
let SIXTEEN = $FOUR1,$FOUR2,$FOUR3,$FOUR4
10:00 complex_order X/x1 buy 1@1.00 legs=+1*$A
  rejected X/x1 leg_count 5.33(a)
complex_order X/x1 buy 1@1.00 legs=$SIXTEEN,+1*$A
  rejected X/x1 leg_count 5.33(a)
complex_order X/x1 buy 1@1.00 legs=+1*$A,-1*$A
  rejected X/x1 bad_legs 5.33(a)
complex_order X/x1 buy 1@1.00 legs=+1*$A,-1*VIX231220C00015000
  rejected X/x1 bad_legs 5.33(a)
complex_order X/x1 buy 2@0 legs=$SIXTEEN
complex_order Y/y1 sell 2@0 legs=$SIXTEEN
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01
  trade X/x1 Y/y1 2@0.01
  trade Y/y1 X/x1 2@0.01

== Ratios run from 1:3 to 3:1, in lowest terms
10:00 complex_order X/x1 buy 1@1.00 legs=+1*$A,-3*$B
complex_order X/x2 buy 1@1.00 legs=+6*$A,-2*$B
  accepted X/x2 symbol=+3*$A,-1*$B qty=2 price=0.50
complex_order X/x3 buy 1@1.00 legs=+1*$A,-4*$B
  rejected X/x3 bad_ratio 5.33(a)
complex_order X/x3 buy 1@1.00 legs=+10*$A,-3*$B
  rejected X/x3 bad_ratio 5.33(a)
complex_order X/x3 buy 1@1.00 legs=+1*$A,-0*$B
  rejected X/x3 bad_size 1.1
complex_order X/x3 buy 333334@1.00 legs=+1*$A,-3*$B
  rejected X/x3 bad_size 1.1

== Index options hedged with a combination may go to 8:1
10:00 complex_order X/x1 buy 1@1.00 legs=+1*$A,-1*$PUT,-8*$B
  accepted X/x1
complex_order X/x2 buy 1@1.00 legs=+1*$A,-1*$PUT,-9*$B
  rejected X/x2 bad_ratio 5.33(a)
complex_order X/x2 buy 1@1.00 legs=+1*$A,+1*$PUT,-8*$B
  rejected X/x2 bad_ratio 5.33(a)
complex_order X/x2 buy 1@1.00 legs=+1*SPY231215C00450000,-1*SPY231215P00450000,-8*SPY231215C00460000
  rejected X/x2 bad_ratio 5.33(a)

== They could not before 2021-07-09
2021-07-08 10:00 complex_order X/x1 buy 1@1.00 legs=+1*$A,-1*$PUT,-8*$B
  rejected X/x1 bad_ratio 5.33(a)

== A net price is a debit, a credit or zero, on the class's net tick
10:00 complex_order X/x1 buy 1@3.05 legs=$VERTICAL
complex_order X/x2 buy 1@-3.05 legs=$VERTICAL
complex_order X/x3 buy 1@0 legs=$VERTICAL
complex_order X/x4 buy 1@-1.01 legs=$VERTICAL
  rejected X/x4 off_tick 5.4
complex_order X/x4 buy 1@2.05 legs=+2*$A,-2*$B
  rejected X/x4 off_tick 5.4
complex_order X/x4 buy 1@-1000000 legs=$VERTICAL
  rejected X/x4 bad_price 5.3
complex_order X/x4 buy 1@3.01 legs=+1*VIX231220C00015000,-1*VIX231220C00020000
  accepted X/x4

== The synthetic market follows the legs, and needs their offers
10:00 complex_order X/x1 buy 5@-2.00 legs=+1*$A,-2*$B
  complex_bbo 5@-2.00 0 synthetic_bid=- synthetic_ask=-
quote MM 10@2.00 10@2.20 symbol=$A
quote MM 10@1.00 10@1.20 symbol=$B
  complex_bbo 5@-2.00 0 synthetic_bid=-0.40 synthetic_ask=0.20
  feed complex_quote bid=-2.00 bid_qty=5 synthetic_bid=-0.40 synthetic_ask=0.20
away_quote 10@1.05 10@1.15 symbol=$B
  no complex_bbo
# A missing bid counts as one tick.
quote MM 0 10@1.20 symbol=$B
  complex_bbo synthetic_bid=-0.40 synthetic_ask=2.10
quote MM 10@1.00 0 symbol=$B
  complex_bbo synthetic_bid=- synthetic_ask=0.20
cancel X/x1
  cancelled X/x1 5 requested -
  complex_bbo 0 0 synthetic_ask=-

== A synthetic price of a million dollars or more is none
| roots.SPXW.protections = false
10:00 order M/m1 sell 1@900000 symbol=$A
order M/m2 sell 1@900000 symbol=$PUT
complex_order X/x1 buy 1@1.00 legs=+999999*$A,+999998*$PUT
  complex_bbo 1@1.00 0 synthetic_ask=-

== Fat finger is measured from the national synthetic price
10:00 away_quote 10@2.00 10@2.20 symbol=$A
away_quote 10@1.00 10@1.20 symbol=$B
complex_order X/x1 buy 1@2.75 legs=$VERTICAL
  rejected X/x1 fat_finger 5.34(c)(1)
complex_order X/x1 sell 1@-2.75 legs=-1*$A,+1*$B
  rejected X/x1 fat_finger 5.34(c)(1)
complex_order X/x1 buy 5@2.70 legs=$VERTICAL
# A replace that leaves the price alone is not checked again.
away_quote 10@1.50 10@1.70 symbol=$A
replace X/x1 qty=4 price=2.70
  replaced X/x1 kept_priority=true
replace X/x1 price=2.65
  rejected X/x1 fat_finger 5.34(c)(1)

== Instructions that belong to simple orders are refused
10:00 complex_order X/x1 buy 5@1.00 legs=$VERTICAL tif=close
  rejected X/x1 not_for_complex 5.33(b)
complex_order X/x1 buy 5@1.00 legs=$VERTICAL iso=true
  rejected X/x1 not_for_complex 5.33(b)
complex_order X/x1 buy 5@1.00 legs=$VERTICAL stop_price=1.00
  rejected X/x1 not_for_complex 5.33(b)
complex_order X/x1 buy 5@1.00 legs=$VERTICAL tif=ioc post_only=true
  rejected X/x1 conflicting_instructions 5.6(c)
complex_order X/x1 buy 5 legs=$VERTICAL sessions=all
  rejected X/x1 must_be_rth_only 5.6(b)

== There are no market orders while the underlying is in a limit state
10:00 underlying_limit_state underlying=SPY active=true
complex_order X/x1 buy 5 legs=+1*SPY231215C00450000,-1*SPY231215C00460000
  rejected X/x1 underlying_limit_state 5.6(b)

== Simple and complex orders share a firm's ids
10:00 order X/x1 buy 1@1.00 symbol=$A
complex_order X/x1 buy 1@1.00 legs=$VERTICAL
  rejected X/x1 duplicate_id -
complex_order X/x2 buy 1@1.00 legs=$VERTICAL
order X/x2 buy 1@1.00 symbol=$A
  rejected X/x2 duplicate_id -
replace X/x2 new_id=x1
  rejected X/x2 duplicate_id -

== A replace takes the terms as they were typed
10:00 complex_order X/x1 sell 5@-2.00 legs=-2*$A,+2*$B
replace X/x1 qty=4
  replaced X/x1 qty=8 price=1.00 kept_priority=true
replace X/x1 price=-2.20 new_id=x2
  replaced X/x2 previous_id=x1 qty=8 price=1.10 kept_priority=false
  now complex_bbo 8@1.10 0
replace X/x2 price=-2.25
  rejected X/x2 off_tick 5.4
replace X/x2 max_floor=1
  rejected X/x2 not_replaceable 5.32(e)
replace X/x2 qty=0
  cancelled X/x2 8 replaced_away 5.32(e)

== A mass cancel takes complex orders, and counts one in two roots once
10:00 complex_order X/x1 buy 5@1.00 legs=+1*$A,-1*SPX231215C04600000
complex_order X/x2 buy 5@1.00 legs=$VERTICAL tif=gtc
mass_cancel firm=X keep_gtc=true
  cancelled X/x1 5 mass_cancel 5.34(c)
  mass_cancelled count=1
kill_switch firm=X
  cancelled X/x2 5 kill_switch 5.34(c)
complex_order X/x3 buy 5@1.00 legs=$VERTICAL
  rejected X/x3 locked_out 5.34(c)

== An order ends with its time in force, or with its first leg
10:00 complex_order X/x1 buy 1@1.00 legs=$VERTICAL tif=gtd expire_at=11:00
complex_order X/x2 buy 2@1.00 legs=+1*SPXW230912C04500000,-1*$B tif=gtc
complex_order X/x3 buy 3@1.00 legs=$VERTICAL
complex_order X/x4 buy 4@1.00 legs=$VERTICAL sessions=rth_curb
complex_order X/x5 buy 5@1.00 legs=$VERTICAL tif=gtc
17:10
  11:00 cancelled X/x1 1 gtd_ended 5.6(d)
  16:00 cancelled X/x2 2 expired 4.13
  16:15 cancelled X/x3 3 day_ended 5.6(d)
  17:00 cancelled X/x4 4 day_ended 5.6(d)
cancel X/x5
  cancelled X/x5 5 requested -

== Cancel-on-halt applies whichever leg's root halts
| firms.X.cancel_on_halt = true
10:00 complex_order X/x1 buy 5@1.00 legs=+1*$A,-1*SPX231215C04600000
complex_order Y/y1 buy 5@1.00 legs=+1*$A,-1*SPX231215C04600000
halt root=SPX officials=["One", "Two"] officer=Three
  cancelled X/x1 5 halted 5.31(g)
  no cancelled Y/y1

== A GTD order needs its expiry time
10:00 complex_order X/x1 buy 1@1.00 legs=$VERTICAL tif=gtd
  rejected X/x1 bad_expire_at 5.6(d)

== The complex book shows the size at its best price alone
10:00 complex_order X/x1 buy 2@1.00 legs=$VERTICAL
complex_order X/x2 buy 3@0.95 legs=$VERTICAL
  now complex_bbo 2@1.00 0

== A strategy is not open while one of its legs is halted
10:00 halt officials=["Ames", "Bell"] officer=Cole root=SPX
complex_order X/x1 buy 1@1.00 legs=+1*$A,-1*SPX231215C04600000 tif=ioc
  rejected X/x1 not_open 5.31(b)
