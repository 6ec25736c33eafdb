# Rule 5.33(d): a complex order auction that is running as RTH becomes Curb.
let VERTICAL = +1*SPXW231215C04500000,-1*SPXW231215C04600000
2023-09-12 16:14:59.95 complex_order X/x buy 5@2.10 legs=$VERTICAL sessions=all coa=true

== It keeps its responses, and trades
auction_response R/r 1 5@2.05
16:15:00.05
  complex_fill X/x 5@2.05
  trade X/x R/r 5 condition=v
  trade R/r X/x 5 condition=v

== A response that its firm may not send for Curb ends with RTH
| firms.R.disclosure = false
auction_response R/r 1 5@2.05 capacity=C
16:15:00.05
  16:15 cancelled R/r 5 day_ended 5.6(d)

== Without the correction, every response does
| corrections = []
auction_response R/r 1 5@2.05
16:15:00.05
  16:15 cancelled R/r 5 day_ended 5.6(d)
