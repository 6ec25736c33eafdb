# Rule 5.33(b)(5): complex All-or-None orders.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let V = legs=+1*$A,-1*$B
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A sessions=all
quote MM 10@1.00 10@1.20 symbol=$B sessions=all

== It is hidden, and an order too small for it passes it by
complex_order X/x1 sell 5@1.00 $V aon=true
  no complex_bbo
complex_order Z/z1 sell 1@1.10 $V
complex_order Y/y1 buy 4@1.10 $V tif=ioc
  trade Y/y1 Z/z1 1
  trade Z/z1 Y/y1 1
  cancelled Y/y1 3 unfilled 5.6(d)
complex_order Y/y2 buy 5@1.10 $V tif=fok
  complex_fill Y/y2 5@1.00
  trade Y/y2 X/x1 5
  trade X/x1 Y/y2 5

== It is last at its price, behind hidden size and the legs
complex_order X/x1 sell 2@1.20 $V aon=true
complex_order Z/z1 sell 3@1.20 $V max_floor=1
complex_order Y/y1 buy 15@1.20 $V aon=true
  trade Y/y1 Z/z1 3
  trade Z/z1 Y/y1 3
  trade Y/y1 MM 10
  trade MM Y/y1 10
  trade Y/y1 X/x1 2
  trade X/x1 Y/y1 2

== It rests until several orders together can fill it
complex_order X/x1 buy 5@1.00 $V aon=true
complex_order Y/y1 sell 2@1.00 $V
  now complex_bbo 0 2@1.00
complex_order Z/z1 sell 3@1.00 $V aon=true
  trade X/x1 Y/y1 2
  trade Y/y1 X/x1 2
  trade X/x1 Z/z1 3
  trade Z/z1 X/x1 3

== It does not trade if better interest would leave too little for the AON order that it needs
complex_order Y/y1 sell 2@0.95 $V
complex_order Z/z1 sell 5@1.00 $V aon=true
complex_order X/x1 buy 5@1.00 $V aon=true tif=ioc
  cancelled X/x1 5 unfilled 5.6(d)

== It legs only when the legs have enough
complex_order X/x1 buy 5@1.10 $V aon=true
order S/s1 sell 4@2.10 symbol=$A
order S/s2 sell 1@2.10 symbol=$A
  complex_fill X/x1 5@1.10
  trade X/x1 S/s1 4@2.10
  trade X/x1 S/s2 1@2.10
  trade MM X/x1 5@1.00

== Its auction fills it whole or not at all
| defaults.coa_duration = "100ms"
complex_order X/x1 buy 5@1.00 $V aon=true
auction_response R/r1 1 4@1.00
10:00:00.1
  cancelled R/r1 4 auction_over 5.33(d)
  auction_ended 1 0
cancel X/x1
  cancelled X/x1 5 requested -
complex_order X/x2 buy 5@1.00 $V aon=true
auction_response R/r2 2 4@1.00
auction_response S/s1 2 1@1.00
10:00:00.2
  trade X/x2 R/r2 4
  trade R/r2 X/x2 4
  trade X/x2 S/s1 1
  trade S/s1 X/x2 1

== It sits out the opening, and then meets what is left
halt root=SPXW officials=["One", "Two"] officer=Three
complex_order X/x1 buy 2@1.10 $V aon=true
complex_order Y/y1 buy 3@1.00 $V
complex_order Z/z1 sell 5@1.00 $V
10:05 resume root=SPXW officials=["One", "Two"] officer=Three
  trade Y/y1 Z/z1 3 aggressor=-
  trade Z/z1 Y/y1 3 aggressor=-
  trade X/x1 Z/z1 2
  trade Z/z1 X/x1 2

== Any MTP modifier acts as MCN, unless better orders fill it first
complex_order Y/y1 sell 2@0.95 $V
complex_order X/x1 sell 5@1.00 $V mtp=mcn
complex_order X/x2 buy 3@1.00 $V aon=true mtp=mco
  cancelled X/x2 3 self_trade 5.6(c)
complex_order X/x3 buy 2@1.00 $V aon=true mtp=mco
  trade X/x3 Y/y1 2
  trade Y/y1 X/x3 2

== It is RTH Only, never Post Only, and barred with a leg in which AON is
| roots.SPXW.aon_restricted = ["SPXW231215C04700000"]
complex_order X/x1 buy 5@1.00 $V aon=true sessions=all
  rejected X/x1 must_be_rth_only 5.6(c)
complex_order X/x1 buy 5@1.00 $V aon=true post_only=true
  rejected X/x1 conflicting_instructions 5.6(c)
complex_order X/x1 buy 5@1.00 legs=+1*$A,-1*SPXW231215C04700000 aon=true
  rejected X/x1 disabled 5.6(a)
