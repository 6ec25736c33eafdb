# Rules 3.61, 5.50 and 9.20. A firm that the configuration names has only what it lists.
series SPXW231215C04500000
| firms.PLAIN = {}
| firms.NIGHT = { gth = true }
| firms.RETAIL = { gth = true, disclosure = true }
| firms.MM = { appointments = ["SPX"] }
2023-09-12 10:00

== All Sessions orders need a GTH authorisation at any hour, and Curb needs none
order PLAIN/p1 buy 5@1.00 sessions=all
  rejected PLAIN/p1 no_gth_authorisation 3.61
order PLAIN/p2 buy 5@1.00 sessions=rth_curb
  accepted PLAIN/p2
order NIGHT/n1 buy 5@1.00 sessions=all
  accepted NIGHT/n1

== Customer orders for GTH or Curb need the risk disclosure
order NIGHT/n1 buy 5@1.00 capacity=C sessions=all
  rejected NIGHT/n1 no_disclosure 9.20
order NIGHT/n2 buy 5@1.00 capacity=C sessions=rth_curb
  rejected NIGHT/n2 no_disclosure 9.20
order NIGHT/n3 buy 5@1.00 capacity=C
  accepted NIGHT/n3
order RETAIL/r1 buy 5@1.00 capacity=C sessions=all
  accepted RETAIL/r1

== A quote needs an appointment in its class
quote MM 5@1.00 5@1.20
  quoted MM
quote MM 5@1.00 5@1.20 symbol=VIX231220C00015000
  rejected MM not_appointed 5.50
quote PLAIN 5@1.00 5@1.20
  rejected PLAIN not_appointed 5.50
quote MM 5@1.00 5@1.20 symbol=SPX231215C04500000 sessions=all
  rejected MM no_gth_authorisation 3.61

== In replay a firm that is not named has every permission
order GUEST/g1 buy 5@1.00 capacity=C sessions=all
quote GUEST 5@1.00 5@1.20 sessions=all
  now bbo 10@1.00 5@1.20

== A firm cannot have more open orders than its limit
| firms.SMALL = { max_open_orders = 1 }
2023-09-12 10:00 order SMALL/s1 buy 1@1.00
order SMALL/s2 buy 1@1.00
  rejected SMALL/s2 too_many_orders -
cancel SMALL/s1
  cancelled SMALL/s1 1 requested -
order SMALL/s2 buy 1@1.00
