# Rule 5.6(c): All-or-None and Minimum Quantity.
series SPXW231215C04500000
2023-09-12 10:00

== An AON is hidden, and is passed over unless it fills whole
order A/aon buy 10@1.05 aon=true
  no bbo
order B/b1 buy 5@1.00
order C/c1 sell 5@1.00
  trade B/b1 C/c1 5@1.00
order C/c2 sell 10@1.00
  trade A/aon C/c2 10@1.05

== An AON is last at its price, behind reserve size, with customers first
order A/aon buy 2@1.00 aon=true
order B/aon buy 2@1.00 aon=true capacity=C
order C/reserve buy 3@1.00 max_floor=1
order D/d1 sell 7@1.00
  trade C/reserve D/d1 1@1.00
  trade C/reserve D/d1 2@1.00
  trade B/aon D/d1 2@1.00
  trade A/aon D/d1 2@1.00

== An incoming AON can be filled by several orders
order A/a1 sell 4@1.00
order B/b1 sell 6@1.05
order C/aon buy 10@1.05 aon=true
  trade C/aon A/a1 4@1.00
  trade C/aon B/b1 6@1.05

== A resting AON trades once enough has gathered
order A/aon buy 10@1.00 aon=true
order B/b1 sell 6@1.00
  now bbo 0 6@1.00
order C/c1 sell 4@1.00
  trade A/aon B/b1 6@1.00
  trade A/aon C/c1 4@1.00

== Or once it is cut to a size that can fill
order B/b1 sell 6@1.00
order A/aon buy 10@1.00 aon=true
replace A/aon qty=6
  trade A/aon B/b1 6@1.00

== An AON sits out the auction, and trades with what is left
2023-09-13 09:20 quote MM 10@1.00 10@1.20
order A/aon buy 6@1.20 aon=true
order B/b1 buy 4@1.20
09:30:30
  trade B/b1 MM 4@1.20
  trade A/aon MM 6@1.20
  opened rth 4@1.20

== An AON is price-adjusted even if it asks to be cancelled back
away_quote 10@1.00 10@1.20
order A/aon buy 10@1.20 aon=true cancel_back=true
  restated A/aon price_adjusted 1.15

== It is not price-adjusted against our own book
order B/b1 sell 6@1.00
order A/aon buy 10@1.05 aon=true
  no restated
  now bbo 0 6@1.00

== Neither an AON nor an FOK can be Post Only
order A/a1 buy 10@1.00 aon=true post_only=true
  rejected A/a1 conflicting_instructions 5.6(c)
order A/a2 buy 10@1.00 tif=fok post_only=true
  rejected A/a2 conflicting_instructions 5.6(c)

== AON can be switched off for one series
| roots.SPXW.aon_restricted = ["SPXW231215C04500000"]
order A/a1 buy 10@1.00 aon=true
  rejected A/a1 disabled 5.6(a)
order A/a2 buy 10@1.00 aon=true symbol=SPXW231215C04600000

== A minimum quantity may be met by several orders at once
order A/a1 sell 3@1.00
order B/b1 sell 3@1.05
order C/c1 buy 10@1.05 tif=ioc min_qty=7
  cancelled C/c1 10 minimum_not_met 5.6(c)
order C/c2 buy 10@1.05 tif=ioc min_qty=6
  trade C/c2 A/a1 3@1.00
  trade C/c2 B/b1 3@1.05
  cancelled C/c2 4 unfilled 5.6(d)

== It is ignored on anything but an IOC
order A/a1 sell 3@1.00
order C/c1 buy 10@1.00 min_qty=7
  trade C/c1 A/a1 3@1.00

== Of two resting AONs at one price, a Priority Customer's takes the size that gathers
order A/older buy 10@1.00 aon=true
order B/customer buy 10@1.00 aon=true capacity=C
order C/c1 sell 6@1.00
order D/d1 sell 4@1.00
  trade B/customer C/c1 6@1.00
  trade B/customer D/d1 4@1.00

== A higher AON bid takes it ahead of a customer's
order A/customer buy 10@1.00 aon=true capacity=C
order B/higher buy 10@1.05 aon=true
order C/c1 sell 6@1.00
order D/d1 sell 4@1.00
  trade B/higher C/c1 6
  trade B/higher D/d1 4

== So does a lower AON offer
order A/customer sell 10@1.05 aon=true capacity=C
order B/lower sell 10@1.00 aon=true
order C/c1 buy 6@1.05
order D/d1 buy 4@1.05
  trade C/c1 B/lower 6
  trade D/d1 B/lower 4

== An incoming order takes the best-priced AON first, on either side
order A/worse buy 2@0.95 aon=true capacity=C
order A/better buy 2@1.00 aon=true
order B/worse sell 2@1.25 aon=true capacity=C
order B/better sell 2@1.20 aon=true
order C/c1 sell 2@0.95
  trade A/better C/c1 2@1.00
order C/c2 buy 2@1.25
  trade C/c2 B/better 2@1.20

== An order cannot reach an AON ahead of a better price on its own side
order A/a1 sell 6@1.00
order B/aon buy 10@1.05 aon=true
order C/c1 sell 10@1.05
  trade B/aon A/a1 6@1.00
  trade B/aon C/c1 4@1.05

== A worse price on its own side does not stand in its way
order A/a1 sell 6@1.10
order B/aon buy 10@1.05 aon=true
order C/c1 sell 10@1.05 tif=ioc
  trade B/aon C/c1 10@1.05
