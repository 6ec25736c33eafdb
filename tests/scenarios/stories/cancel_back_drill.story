# Rules 5.6(c) and 5.34(a): Cancel Back meets drill-through protection.
series SPXW231215C04500000
2023-09-12 10:00 order A/a sell 1@1.00

== A Cancel Back order that drill-through would hold short of its limit is cancelled
order X/x buy 5@1.50 cancel_back=true
  trade X/x A/a 1@1.00
  cancelled X/x 4 drill_through 5.34(a)

== One whose limit is within the buffer rests
order X/x buy 5@1.10 cancel_back=true
  trade X/x A/a 1@1.00
  bbo 4@1.10 0

== Without the correction it rests at its drill-through price
| corrections = []
order X/x buy 5@1.50 cancel_back=true
  trade X/x A/a 1@1.00
  restated X/x drill_price 1.10
