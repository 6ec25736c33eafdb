# Rules 5.31(e)(2), (e)(3) and (f). The away quote puts the collar at 0.85 to 1.35, around 1.10.
series SPXW231215C04500000
2023-09-12 09:20 away_quote 1@0.85 1@1.35

== The price that trades the most wins
order A/a1 buy 10@1.25
order B/b1 sell 4@1.00
order B/b2 sell 6@1.25
09:30:30
  trade A/a1 B/b1 4@1.25
  trade A/a1 B/b2 6@1.25
  opened rth 10@1.25

== At equal volume the least imbalance wins
order A/a1 buy 10@1.25
order A/a2 buy 5@1.20
order B/b1 sell 10@1.00
09:30:30
  trade A/a1 B/b1 10@1.25

== With buyers left over the highest price wins
order A/a1 buy 12@1.25
order B/b1 sell 10@1.00
09:30:30
  trade A/a1 B/b1 10@1.25
  now bbo 2@1.25 0

== With sellers left over the lowest price wins
order A/a1 buy 10@1.25
order B/b1 sell 12@1.00
09:30:30
  trade A/a1 B/b1 10@1.00

== With no imbalance the price nearest the midpoint wins
order A/a1 buy 10@1.30
order B/b1 sell 10@1.00
09:30:30
  trade A/a1 B/b1 10@1.10

== The nearest price may be some way from the midpoint
order A/a1 buy 10@1.30
order B/b1 sell 10@1.20
09:30:30
  trade A/a1 B/b1 10@1.20

== A midpoint between two ticks takes the lower
away_quote 1@1.00 1@1.25
order A/a1 buy 10@1.25
order B/b1 sell 10@1.00
09:30:30
  trade A/a1 B/b1 10@1.10

== The collar includes its edges
order A/a1 buy 12@1.35
order B/b1 sell 10@1.35
09:30:30
  trade A/a1 B/b1 10@1.35

== The collar caps the price
order A/a1 buy 12@1.60 tif=opg
order B/b1 sell 10@1.00
09:30:30
  trade A/a1 B/b1 10@1.35
  cancelled A/a1 2 opening_over 5.31(f)

== Only valid ticks are candidates
away_quote 1@2.90 1@3.20
order A/a1 buy 10@3.20
order B/b1 sell 10@2.90
09:30:30
  trade A/a1 B/b1 10@3.00

== If nothing crosses inside the collar the series opens without a trade
order A/a1 buy 10@1.50 tif=opg
order B/b1 sell 10@1.45
09:30:30
  opened rth 0
  cancelled A/a1 10 opening_over 5.31(f)

== Market orders fill first, then better prices, then orders at the price
order A/at buy 5@1.10
order A/better buy 3@1.20
order A/market buy 2
order B/b1 sell 7@1.10
09:30:30
  trade A/market B/b1 2@1.10
  trade A/better B/b1 3@1.10
  trade A/at B/b1 2@1.10

== Orders at the price share by the root's allocation
| roots.SPXW.allocation = "pro_rata"
order A/a1 buy 10@1.10
order B/b1 buy 30@1.10
order C/c1 sell 8@1.10
09:30:30
  trade A/a1 C/c1 2@1.10
  trade B/b1 C/c1 6@1.10

== Openings can have an allocation of their own
| roots.SPXW.opening_allocation = "pro_rata"
order A/a1 buy 10@1.10
order B/b1 buy 30@1.10
order C/c1 sell 8@1.10
09:30:30
  trade A/a1 C/c1 2@1.10
  trade B/b1 C/c1 6@1.10
order C/c2 sell 8@1.10
  trade A/a1 C/c2 8@1.10

== Customers lead in an opening, but there is no entitlement
| roots.SPXW = { overlays = ["customer", "small_order", "entitlement"], lmm = ["MM"] }
order A/a1 buy 10@1.10
quote MM 10@1.10 10@1.30
order B/b1 buy 1@1.10 capacity=C
order C/c1 sell 5@1.10
09:30:30
  trade B/b1 C/c1 1@1.10
  trade A/a1 C/c1 4@1.10

== The hidden size of a reserve order counts in the auction
order A/a1 buy 20@1.10 max_floor=2
order B/b1 sell 15@1.10
09:30:30
  trade A/a1 B/b1 2@1.10
  trade A/a1 B/b1 13@1.10
  opened rth 15@1.10
  now bbo 2@1.10 0

== What is left may drill through only from the collar's edge
away_quote 1@0.85 0
quote MM 5@1.00 5@1.20
order B/b1 sell 5@1.45
order B/b2 sell 5@1.50
order A/a1 buy 15@1.50
09:30:30
  trade A/a1 MM 5@1.35
  trade A/a1 B/b1 5@1.45
  restated A/a1 drill_price 1.45
09:30:31
  trade A/a1 B/b2 5@1.50

== The best price may be a tick above a limit, where that order drops out
order A/a1 buy 10@1.30
order A/a2 buy 5@1.15
order B/b1 sell 10@1.00
09:30:30
  trade A/a1 B/b1 10@1.20

== Or a tick below one
order A/a1 buy 10@1.25
order B/b1 sell 10@0.90
order B/b2 sell 5@1.05
09:30:30
  trade A/a1 B/b1 10@1.00

== If the side left over changes with the price, the price nearest the midpoint wins
# Two bids are left over from 0.90 to 1.10, and two offers from 1.15 to 1.30.
order A/a1 buy 10@1.30
order A/a2 buy 2@1.10
order B/b1 sell 10@0.90
order B/b2 sell 2@1.15
09:30:30
  trade A/a1 B/b1 10@1.10

== The collar's lower edge is the lowest price
order A/a1 buy 10@1.20
order B/b1 sell 12@0.60 tif=opg
09:30:30
  trade A/a1 B/b1 10@0.85
  cancelled B/b1 2 opening_over 5.31(f)

== What is left of a sell drills through from the collar's lower edge
away_quote 0 1@1.35
quote MM 5@1.00 5@1.20
order B/b1 buy 5@0.75
order B/b2 buy 5@0.70
order A/a1 sell 15@0.70
09:30:30
  trade MM A/a1 5@0.85
  trade B/b1 A/a1 5@0.75
  restated A/a1 drill_price 0.75
09:30:31
  trade B/b2 A/a1 5@0.70

== Where customers have no priority they have none in the opening
order A/a1 buy 5@1.10
order B/b1 buy 5@1.10 capacity=C
order C/c1 sell 5@1.10
09:30:30
  trade A/a1 C/c1 5@1.10

== A customer that has filled takes no second share of the opening
| roots.SPXW = { allocation = "pro_rata", overlays = ["customer"] }
order A/a1 buy 2@1.10 capacity=C
order B/b1 buy 10@1.10
order C/c1 sell 8@1.10
09:30:30
  trade A/a1 C/c1 2@1.10
  trade B/b1 C/c1 6@1.10
