# Rule 5.6(c): stop and stop-limit orders.
series SPXW231215C04500000
| roots.SPXW.protections = false
2023-09-12

== A buy stop is hidden until a sale at or above its stop price
10:00 quote MM 10@1.00 10@1.20
order A/stop buy 3 stop_price=1.20
  no bbo
order B/b1 sell 1@1.00
  trade MM B/b1 1@1.00
order B/b2 buy 1@1.20
  trade B/b2 MM 1@1.20
  restated A/stop elected
  trade A/stop MM 3@1.20

== The national best bid elects a buy, and the best offer a sell
10:00 order A/buy buy 3@1.00 stop_price=1.10
order A/sell sell 3@1.50 stop_price=1.20
away_quote 10@1.05 10@1.25
  no restated
away_quote 10@1.10 10@1.25
  restated A/buy elected
  now bbo 3@1.00 0
order B/b1 sell 1@1.20
  restated A/sell elected

== A sale on another exchange counts, unless it is a complex trade outside the NBBO
10:00 quote MM 10@1.00 10@1.20
order A/stop sell 3 stop_price=1.00
away_trade 1@0.90 complex=true
  no restated
away_trade 1@1.00 complex=true
  trade MM A/stop 3@1.00

== A sale before the order's entry does not elect it
10:00 quote MM 10@1.00 10@1.20
away_trade 1@1.20
order A/stop buy 3 stop_price=1.15
  no restated

== A bid that is already there does
10:00 quote MM 10@1.00 10@1.20
order A/stop buy 3 stop_price=1.00
  trade A/stop MM 3@1.20

== One stop's trade elects the next
10:00 order A/a1 sell 1@1.10
order A/a2 sell 1@1.20
order A/a3 sell 1@1.30
order B/second buy 1 stop_price=1.20
order B/first buy 1 stop_price=1.10
order C/c1 buy 1@1.10
  trade C/c1 A/a1 1@1.10
  trade B/first A/a2 1@1.20
  trade B/second A/a3 1@1.30

== An opening trade elects a stop
09:20 quote MM 10@1.00 10@1.20
order A/stop buy 3 stop_price=1.20
order B/b1 buy 1@1.20
09:30:30
  trade B/b1 MM 1@1.20
  trade A/stop MM 3@1.20
  opened rth 1@1.20

== GTH and Curb prices elect nothing
02:00 order A/stop buy 3@1.20 stop_price=1.20 tif=gtc
quote MM 0 1@1.20 sessions=all
order B/b1 buy 1@1.20 sessions=all
  trade B/b1 MM 1@1.20
16:20 away_trade 1@1.50
  no restated
2023-09-13 10:00
  no restated

== A stop is not elected in a halt
10:00 quote MM 10@1.00 10@1.20
order A/stop buy 3 stop_price=1.15
market_decline level=1
away_trade 1@1.20
  no restated

== A new stop price keeps priority
10:00 order C/c1 sell 1@1.20
order A/a1 buy 1@1.20 stop_price=1.50
order B/b1 buy 1@1.20 stop_price=1.15
replace A/a1 stop_price=1.15
  replaced A/a1 kept_priority=true
away_trade 1@1.15
  trade A/a1 C/c1 1@1.20

== A stop that is never elected ends with RTH
10:00 order A/stop buy 3 stop_price=1.20
16:15
  cancelled A/stop 3 day_ended 5.6(d)

== Any sale in a sweep of the bids elects a stop, whether it is the first or the last
10:00 order A/hidden buy 1@1.20 aon=true
order A/a1 buy 1@1.10
order B/buy buy 1@0.50 stop_price=1.20
order B/sell sell 1@2.00 stop_price=1.10
order C/c1 sell 2@1.10
  trade A/hidden C/c1 1@1.20
  trade A/a1 C/c1 1@1.10
  restated B/buy elected
  restated B/sell elected

== So does any sale in a sweep of the offers
10:00 order A/hidden sell 1@1.10 aon=true
order A/a1 sell 1@1.20
order B/buy buy 1@0.50 stop_price=1.20
order B/sell sell 1@2.00 stop_price=1.10
order C/c1 buy 2@1.20
  trade C/c1 A/hidden 1@1.10
  trade C/c1 A/a1 1@1.20
  restated B/buy elected
  restated B/sell elected

== An elected order takes its time from its election, and keeps it through a halt
10:00 order A/stop buy 1@1.00 stop_price=1.20
order B/b1 buy 1@1.00
away_trade 1@1.20
  restated A/stop elected
market_decline level=1
10:20 order C/c1 sell 1@1.00
  trade B/b1 C/c1 1@1.00

== A replace that gives no stop price leaves the stop waiting
10:00 order A/stop buy 3@1.00 stop_price=1.20
replace A/stop qty=4
  now bbo 0 0
away_trade 1@1.20
  restated A/stop elected
  now bbo 4@1.00 0

== A replace that only repeats the stop price loses priority
10:00 order A/stop buy 3@1.00 stop_price=1.20
replace A/stop stop_price=1.20
  replaced A/stop kept_priority=false
