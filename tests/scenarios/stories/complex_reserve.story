# Rule 5.33(b)(5): complex reserve orders.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let V = legs=+1*$A,-1*$B
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A sessions=all
quote MM 10@1.00 10@1.20 symbol=$B sessions=all

== It shows its Max Floor, and a refill goes to the back
complex_order X/x1 sell 10@1.00 $V max_floor=2
  now complex_bbo 0 2@1.00
complex_order Z/z1 sell 3@1.00 $V
complex_order Y/y1 buy 2@1.00 $V
  trade Y/y1 X/x1 2
  trade X/x1 Y/y1 2
  restated X/x1 replenished 1.00 shown=2
  now complex_bbo 0 5@1.00
complex_order Y/y2 buy 1@1.00 $V
  trade Y/y2 Z/z1 1
  trade Z/z1 Y/y2 1

== Hidden size trades after all that is shown at its price, and before the legs and worse prices
complex_order X/x1 sell 10@1.20 $V max_floor=2
complex_order Z/z1 sell 3@1.20 $V
complex_order Y/y1 buy 7@1.20 $V
  trade Y/y1 X/x1 4
  trade X/x1 Y/y1 4
  trade Y/y1 Z/z1 3
  trade Z/z1 Y/y1 3
  now complex_bbo 0 2@1.20

== Max Floor is in the terms that were typed
complex_order X/x1 sell 10@2.00 legs=+2*$A,-2*$B max_floor=2
  now complex_bbo 0 4@1.00

== A higher Max Floor keeps priority and waits for the refill; a lower one shows at once
complex_order X/x1 sell 20@1.00 $V max_floor=2
complex_order Z/z1 sell 3@1.00 $V
replace X/x1 max_floor=9
  replaced X/x1 kept_priority=true
  now complex_bbo 0 5@1.00
complex_order Y/y1 buy 4@1.00 $V
  trade Y/y1 X/x1 2
  trade X/x1 Y/y1 2
  trade Y/y1 Z/z1 2
  trade Z/z1 Y/y1 2
  now complex_bbo 0 10@1.00
replace X/x1 max_floor=4
  now complex_bbo 0 5@1.00
replace X/x1 max_floor=0
  now complex_bbo 0 5@1.00
replace Z/z1 max_floor=1
  rejected Z/z1 not_replaceable 5.32(e)

== When the legs reach resting orders, shown size legs first
complex_order X/x1 buy 10@1.10 $V max_floor=1
complex_order Z/z1 buy 3@1.10 $V
order S/s1 sell 5@2.10 symbol=$A
  trade X/x1 S/s1 1@2.10
  trade MM X/x1 1@1.00
  trade Z/z1 S/s1 3@2.10
  trade MM Z/z1 3@1.00
  trade X/x1 S/s1 1@2.10
  trade MM X/x1 1@1.00
  restated X/x1 replenished
  now complex_bbo 1@1.10 0

== Its auction announces the Max Floor, and can fill it all
| defaults.coa_duration = "100ms"
complex_order X/x1 buy 10@1.00 $V max_floor=2
  auction_started 1 buy 2@1.00
auction_response R/r1 1 10@1.00
10:00:01
  10:00:00.1 trade X/x1 R/r1 10
  10:00:00.1 trade R/r1 X/x1 10

== At the opening it counts in full, behind what is shown
halt root=SPXW officials=["One", "Two"] officer=Three
complex_order X/x1 sell 10@1.00 $V max_floor=2
complex_order Z/z1 sell 3@1.00 $V
complex_order Y/y1 buy 8@1.00 $V
10:05 resume root=SPXW officials=["One", "Two"] officer=Three
  trade Y/y1 X/x1 5
  trade X/x1 Y/y1 5
  trade Y/y1 Z/z1 3
  trade Z/z1 Y/y1 3
  now complex_bbo 0 2@1.00

== It is a limit order, not AON, with a range below its Max Floor
complex_order X/x1 sell 10 $V max_floor=2
  rejected X/x1 conflicting_instructions 5.6(c)
complex_order X/x1 sell 10@1.00 $V max_floor=2 aon=true
  rejected X/x1 conflicting_instructions 5.6(c)
complex_order X/x1 sell 10@1.00 $V max_floor=2 replenish_range=2
  rejected X/x1 bad_reserve 5.6(c)

== Without the correction, Reserve and AON are refused
| corrections = []
complex_order X/x1 buy 5@1.00 $V max_floor=1
  rejected X/x1 not_for_complex 5.33(b)
complex_order X/x1 buy 5@1.00 $V replenish_range=1
  rejected X/x1 not_for_complex 5.33(b)
complex_order X/x1 buy 5@1.00 $V aon=true
  rejected X/x1 not_for_complex 5.33(b)
