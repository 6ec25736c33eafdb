# Rule 5.6(c): reserve orders.
series SPXW231215C04500000
2023-09-12 10:00

== It shows its Max Floor, and refills only when that is used up
order A/a1 sell 12@1.00 max_floor=5
  now bbo 0 5@1.00
order B/b1 buy 3@1.00
  trade B/b1 A/a1 3@1.00
  now bbo 0 2@1.00
order B/b2 buy 2@1.00
  trade B/b2 A/a1 2@1.00
  restated A/a1 replenished 1.00 shown=5
order B/b3 buy 5@1.00
  trade B/b3 A/a1 5@1.00
  now bbo 0 2@1.00

== A refill goes to the back of the queue
order A/a1 sell 12@1.00 max_floor=5
order B/b1 sell 5@1.00
order C/c1 buy 5@1.00
  trade C/c1 A/a1 5@1.00
order C/c2 buy 5@1.00
  trade C/c2 B/b1 5@1.00

== Shown size trades before hidden size, and hidden size before a worse price
order A/a1 sell 12@1.00 max_floor=5
order B/b1 sell 5@1.00
order B/b2 sell 5@1.05
order C/c1 buy 18@1.05
  trade C/c1 A/a1 5@1.00
  trade C/c1 B/b1 5@1.00
  trade C/c1 A/a1 7@1.00
  trade C/c1 B/b2 1@1.05

== A customer's hidden size leads other hidden size
| roots.SPXW.overlays = ["customer"]
order A/a1 sell 10@1.00 max_floor=2
order B/b1 sell 10@1.00 max_floor=2 capacity=C
order C/c1 buy 9@1.00
  trade C/c1 B/b1 2@1.00
  trade C/c1 A/a1 2@1.00
  trade C/c1 B/b1 5@1.00

== Pro-rata counts shown size alone
| roots.SPXW.allocation = "pro_rata"
order A/a1 sell 100@1.00 max_floor=10
order B/b1 sell 30@1.00
order C/c1 buy 20@1.00
  trade C/c1 A/a1 5@1.00
  trade C/c1 B/b1 15@1.00

== An FOK counts hidden size
order A/a1 sell 12@1.00 max_floor=5
order B/b1 buy 12@1.00 tif=fok
  trade B/b1 A/a1 5@1.00
  trade B/b1 A/a1 7@1.00

== An incoming reserve order trades its whole size
order A/a1 sell 8@1.00
order B/b1 buy 20@1.00 max_floor=5
  trade B/b1 A/a1 8@1.00
  now bbo 5@1.00 0

== A new Max Floor keeps priority
order A/a1 sell 20@1.00 max_floor=5
order B/b1 sell 5@1.00
replace A/a1 max_floor=3
  replaced A/a1 kept_priority=true
order C/c1 buy 2@1.00
  trade C/c1 A/a1 2@1.00

== A random refill is never more than what is left
order A/a1 sell 15@1.00 max_floor=10 replenish_range=4
  now bbo 0 10@1.00
order B/b1 buy 10@1.00
  trade B/b1 A/a1 10@1.00
  restated A/a1 replenished 1.00 shown=5

== It must be a limit order, with a range below its Max Floor
order B/b1 sell 5@1.00
order A/a1 buy 20 max_floor=5
  rejected A/a1 conflicting_instructions 5.6(c)
order A/a2 buy 20@0.90 max_floor=5 replenish_range=5
  rejected A/a2 bad_reserve 5.6(c)
order A/a3 buy 20@0.90 replenish_range=2
  rejected A/a3 bad_reserve 5.6(c)

== It never shows more than it has
order A/a1 sell 8@1.00
order B/b1 buy 10@1.00 max_floor=5
  trade B/b1 A/a1 8@1.00
  now bbo 2@1.00 0

== A new Max Floor does not save the priority of an order that grows
order A/a1 sell 20@1.00 max_floor=5
order B/b1 sell 5@1.00
replace A/a1 qty=25 max_floor=3
  replaced A/a1 kept_priority=false
order C/c1 buy 2@1.00
  trade C/c1 B/b1 2@1.00

== A lower Max Floor is shown at once, and sets the size of each refill
order A/a1 sell 20@1.00 max_floor=5
replace A/a1 max_floor=3
  now bbo 0 3@1.00
order B/b1 buy 3@1.00
  trade B/b1 A/a1 3@1.00
  restated A/a1 replenished 1.00 shown=3
