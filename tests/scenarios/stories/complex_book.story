# Rules 5.33(e) and (f): complex orders against each other.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let VERTICAL = +1*$A,-1*$B
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A sessions=all
quote MM 10@1.00 10@1.20 symbol=$B sessions=all

== They trade at the resting price, with each leg inside its market
complex_order X/x1 sell 5@1.00 legs=$VERTICAL
complex_order Y/y1 sell 3@-1.10 legs=-1*$A,+1*$B
  complex_fill Y/y1 3@1.00 side=buy leaves=0
  complex_fill X/x1 3@1.00 side=sell leaves=2
  trade Y/y1 X/x1 3@2.10 symbol=$A condition=f kind=complex
  trade X/x1 Y/y1 3@1.10 symbol=$B condition=f kind=complex
  feed trade 3@2.10 condition=f
  now complex_bbo 0 2@1.00
  no bbo

== A credit and a zero price trade like a debit
complex_order X/x1 sell 1@-0.10 legs=+1*$A,-2*$B
complex_order X/x2 sell 1@0 legs=+1*$A,-2*$B
complex_order Y/y1 buy 2@0 legs=+1*$A,-2*$B
  complex_fill Y/y1 1@-0.10
  trade Y/y1 X/x1 1@2.10
  trade X/x1 Y/y1 2@1.10
  complex_fill Y/y1 1@0.00
  trade Y/y1 X/x2 1@2.12
  trade X/x2 Y/y1 2@1.06

== Price, then time; a replace that adds size goes to the back
complex_order X/x1 sell 1@1.10 legs=$VERTICAL
complex_order X/x2 sell 1@1.00 legs=$VERTICAL
complex_order X/x3 sell 1@1.00 legs=$VERTICAL
replace X/x2 qty=2
complex_order Y/y1 buy 5@1.10 legs=$VERTICAL tif=ioc
  trade Y/y1 X/x3 1@2.10
  trade X/x3 Y/y1 1@1.10
  trade Y/y1 X/x2 2@2.10
  trade X/x2 Y/y1 2@1.10
  trade Y/y1 X/x1 1@2.15
  trade X/x1 Y/y1 1@1.05
  cancelled Y/y1 1 unfilled 5.6(d)

== The class's allocation applies
| roots.SPXW.allocation = "pro_rata"
| roots.SPXW.overlays = ["customer"]
complex_order X/x1 sell 10@1.00 legs=$VERTICAL
complex_order X/x2 sell 30@1.00 legs=$VERTICAL
complex_order C/c1 sell 2@1.00 legs=$VERTICAL capacity=C
complex_order Y/y1 buy 10@1.00 legs=$VERTICAL
  trade Y/y1 C/c1 2
  trade C/c1 Y/y1 2
  trade Y/y1 X/x1 2
  trade X/x1 Y/y1 2
  trade Y/y1 X/x2 6
  trade X/x2 Y/y1 6

== At one price the complex book is ahead of the legs
complex_order X/x1 sell 2@1.20 legs=$VERTICAL
complex_order Y/y1 buy 5@1.20 legs=$VERTICAL
  trade Y/y1 X/x1 2@2.20 condition=f
  trade X/x1 Y/y1 2@1.00 condition=f
  trade Y/y1 MM 3@2.20 condition=j
  trade MM Y/y1 3@1.00 condition=j

== But Priority Customers in the legs are ahead of both
| roots.SPXW.overlays = ["customer"]
order C/c1 sell 1@2.20 symbol=$A capacity=C
complex_order X/x1 sell 2@1.20 legs=$VERTICAL
complex_order Y/y1 buy 5@1.20 legs=$VERTICAL
  trade Y/y1 C/c1 1@2.20
  trade MM Y/y1 1@1.00
  trade Y/y1 X/x1 2@2.20
  trade X/x1 Y/y1 2@1.00
  trade Y/y1 MM 2@2.20
  trade MM Y/y1 2@1.00

== Where customers have no priority, the leg trades up to the last of them
quote MM 20@1.00 10@1.20 symbol=$B
order C/c1 sell 1@2.20 symbol=$A capacity=C
order D/d1 sell 5@2.20 symbol=$A
complex_order X/x1 sell 2@1.20 legs=$VERTICAL
complex_order Y/y1 buy 13@1.20 legs=$VERTICAL
  trade Y/y1 MM 10@2.20
  trade Y/y1 C/c1 1@2.20
  trade MM Y/y1 11@1.00
  trade Y/y1 X/x1 2@2.20
  trade X/x1 Y/y1 2@1.00

== Orders that cannot leg wait behind a Priority Customer at the synthetic price
| defaults.max_legging_legs = 0
order C/c1 sell 1@2.20 symbol=$A capacity=C
complex_order X/x1 sell 2@1.20 legs=$VERTICAL
complex_order Y/y1 buy 2@1.20 legs=$VERTICAL
  now complex_bbo 2@1.20 2@1.20
cancel C/c1
  cancelled C/c1 1 requested -
  trade Y/y1 X/x1 2@2.20
  trade X/x1 Y/y1 2@1.00

== In a standard ratio one leg may print at a customer's price if another betters its own
| roots.SPXW.ticks = "0.01"
order C/c1 buy 1@2.10 symbol=$A capacity=C
order C/c2 sell 1@2.11 symbol=$A capacity=C
complex_order X/x1 sell 1@1.00 legs=$VERTICAL
complex_order Y/y1 buy 1@1.00 legs=$VERTICAL
  trade Y/y1 X/x1 1@2.10
  trade X/x1 Y/y1 1@1.10

== In an index combo every such leg must better it
| roots.SPXW.ticks = "0.01"
| defaults.max_legging_legs = 0
let COMBO = +1*$A,-4*$B,-1*SPXW231215P04500000
order C/c1 buy 1@2.10 symbol=$A capacity=C
order C/c2 sell 1@2.11 symbol=$A capacity=C
complex_order X/x1 sell 1@-4.00 legs=$COMBO
complex_order Y/y1 buy 1@-4.00 legs=$COMBO
  now complex_bbo 1@-4.00 1@-4.00
replace C/c2 price=2.12
  trade Y/y1 X/x1 1@2.11
  trade X/x1 Y/y1 4@1.10
  trade X/x1 Y/y1 1@1.71

== A resting price outside the synthetic market trades at its edge
| defaults.max_legging_legs = 0
complex_order X/x1 sell 2@0.70 legs=$VERTICAL
complex_order Y/y1 buy 1@0.75 legs=$VERTICAL tif=ioc
  cancelled Y/y1 1 unfilled 5.6(d)
complex_order Y/y2 buy 1@1.00 legs=$VERTICAL
  complex_fill Y/y2 1@0.80
  trade Y/y2 X/x1 1@2.00
  trade X/x1 Y/y2 1@1.20

== No leg prints at zero
let STRADDLE = +1*XSP231215C00450000,+1*XSP231215P00450000
complex_order X/x1 sell 1@0.01 legs=$STRADDLE
complex_order Y/y1 buy 1@0.01 legs=$STRADDLE tif=ioc
  cancelled Y/y1 1 unfilled 5.6(d)
complex_order Y/y2 buy 1@0.02 legs=$STRADDLE
  trade Y/y2 X/x1 1@0.01
  trade Y/y2 X/x1 1@0.01

== Nor ahead of a customer who offers at a penny
| defaults.max_legging_legs = 0
order C/c1 sell 1@0.01 symbol=XSP231215C00450000 capacity=C
order C/c2 sell 1@0.01 symbol=XSP231215P00450000 capacity=C
let STRADDLE = +1*XSP231215C00450000,+1*XSP231215P00450000
complex_order X/x1 sell 1@0.02 legs=$STRADDLE
complex_order Y/y1 buy 1@0.02 legs=$STRADDLE tif=ioc
  cancelled Y/y1 1 unfilled 5.6(d)

== A Post Only order is cancelled if it would take, and never legs
complex_order X/x1 sell 1@1.10 legs=$VERTICAL
complex_order Y/y1 buy 1@1.10 legs=$VERTICAL post_only=true
  cancelled Y/y1 1 would_take 5.33(b)
complex_order Y/y2 sell 1@0.80 legs=$VERTICAL post_only=true
  cancelled Y/y2 1 would_take 5.33(b)
complex_order Y/y3 buy 1@1.00 legs=$VERTICAL post_only=true
order D/d1 sell 1@2.05 symbol=$A
order D/d2 buy 1@1.05 symbol=$B
  now complex_bbo 1@1.00 1@1.10 synthetic_ask=1.00

== Match Trade Prevention applies between complex orders
complex_order X/x1 sell 5@1.00 legs=$VERTICAL mtp=mdc
complex_order X/x2 buy 2@1.00 legs=$VERTICAL mtp=mdc
  cancelled X/x1 2 self_trade 5.6(c) leaves=3
  cancelled X/x2 2 self_trade 5.6(c) leaves=0
