# Rule 5.34(c): a firm's largest order, and its guard against duplicates.
series SPXW231215C04500000
let CALL = SPXW231215C04500000
let HIGH = SPXW231215C04600000
| firms.A.appointments = ["SPX"]
2023-09-12 10:00

== The largest size applies to orders, replaces, quotes, complex orders and each party to a cross
| firms.A.max_order_qty = 100
order A/a1 buy 101@1.00
  rejected A/a1 over_max_size 5.34(c)
order A/a1 buy 100@1.00
replace firm=A id=a1 qty=101
  rejected A/a1 over_max_size 5.34(c)
quote A 100@0.90 101@1.20
  rejected A over_max_size 5.34(c)
complex_order A/a2 buy 51@0.10 legs=+1*$CALL,-2*$HIGH
  rejected A/a2 over_max_size 5.34(c)
cross B/b1 qcc 1000 legs=[{"symbol": "$CALL", "side": "buy", "price": "1.10"}] contras=[{"firm": "A", "id": "a3", "qty": 1000}]
  rejected B/b1 over_max_size 5.34(c)

== The largest value is in dollars, and a market order is valued at the offer
| firms.A.max_order_value = "1000"
order A/a1 buy 10@1.00
order A/a2 buy 10@1.05
  rejected A/a2 over_max_value 5.34(c)
replace firm=A id=a1 price=1.05
  rejected A/a1 over_max_value 5.34(c)
quote A 0 10@1.20
  rejected A over_max_value 5.34(c)
order B/b1 sell 20@1.10
order A/a3 buy 10
  rejected A/a3 over_max_value 5.34(c)
order A/a4 buy 9
  trade A/a4 B/b1 9@1.10

== The largest value can leave out the multiplier
| firms.A.max_order_value = 10
| firms.A.order_value_multiplier = false
order A/a1 buy 10@1.00
order A/a2 buy 11@1.00
  rejected A/a2 over_max_value 5.34(c)

== Like orders in a row are rejected from the set number on, whatever their side
| firms.A.duplicate_orders = 3
order A/a1 buy 5@1.00
order A/a2 buy 5@1.00
order A/a3 buy 5@1.00
  rejected A/a3 duplicate_order 5.34(c)
order A/a4 sell 5@1.00
  rejected A/a4 duplicate_order 5.34(c)
order A/a5 buy 6@1.00
order A/a6 buy 5@1.00
  accepted A/a6

== Quotes may repeat
| firms.A.duplicate_orders = 2
quote A 5@1.00 5@1.20
quote A 5@1.00 5@1.20
  quoted firm=A

== A duplicate can lock the firm out until the desk lets it back
| firms.A.duplicate_orders = 2
| firms.A.duplicate_action = "lock_out"
order A/a1 buy 5@1.00
order A/a2 buy 5@1.00
  lockout firm=A active=true
  cancelled A/a1 5 duplicate_order 5.34(c)
  rejected A/a2 duplicate_order 5.34(c)
  now bbo 0 0
risk_reset firm=A
  rejected A locked_out_by_desk 5.34(c)
risk_reset firm=A by_desk=true
order A/a2 buy 5@1.00
  accepted A/a2
