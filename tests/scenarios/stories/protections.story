# Rule 5.34: price checks and drill-through.
series SPXW231215C04500000
2023-09-12

== A limit too far through the market is rejected, on entry or by a replace
10:00 quote MM 10@0.60 10@0.80
order A/a1 buy 1@1.85
  rejected A/a1 fat_finger 5.34(c)(1)
order A/a2 buy 1@1.80
  trade A/a2 MM 1@0.80
order A/a3 buy 1@0.50
replace A/a3 price=1.85
  rejected A/a3 fat_finger 5.34(c)(1)

== The buffer grows with the limit price, and the away quote counts
series XSP231215C00450000
10:00 away_quote 10@200.00 10@201.00
order A/a1 sell 1@192.30 tif=ioc
  rejected A/a1 fat_finger 5.34(c)(1)
order A/a2 sell 1@192.31 tif=ioc
  cancelled A/a2 1 unfilled 5.6(d)

== It is wider outside RTH
02:00 quote MM 10@1.00 10@1.20 sessions=all
order A/a1 buy 1@16.30 sessions=all
  rejected A/a1 fat_finger 5.34(c)(1)
order A/a2 buy 1@16.20 sessions=all
  trade A/a2 MM 1@1.20

== The checks can be switched off
| roots.SPXW.protections = false
10:00 quote MM 10@1.00 10@20.00
order A/a1 buy 1@90.00
  trade A/a1 MM 1@20.00
order A/a2 buy 1
  trade A/a2 MM 1@20.00

== A put cannot be bid at its strike
series VIX231220P00015000
10:00 order A/a1 buy 1@15.00
  rejected A/a1 put_above_strike 5.34(a)
order A/a2 buy 1@14.95
  accepted A/a2

== A market buy needs an offer
10:00 quote MM 10@1.00 0
order A/a1 buy 1
  rejected A/a1 no_offer 5.34(a)

== A market sell with no bid becomes a limit order only if the offer is low
10:00 quote MM 0 10@0.55
order A/a1 sell 3
  rejected A/a1 no_bid 5.34(a)
quote MM 0 10@0.50
order A/a2 sell 3
  restated A/a2 no_bid_limit 0.05
  now bbo 0 3@0.05

== A market order needs a market no wider than its midpoint, taken as 5.00 to 10.00
10:00 quote MM 10@1.00 10@6.00
order A/a1 buy 1
  trade A/a1 MM 1@6.00
quote MM 10@1.00 10@6.10
order A/a2 buy 1
  rejected A/a2 market_too_wide 5.34(a)
quote MM 10@4.00 10@12.00
order A/a3 buy 1
  trade A/a3 MM 1@12.00
quote MM 10@50.00 10@60.10
order A/a4 buy 1
  rejected A/a4 market_too_wide 5.34(a)

== Elected stops and on-close orders skip the width and fat-finger checks
10:00 quote MM 10@1.00 10@9.00
order A/stop buy 1 stop_price=2.00
order A/stop_limit buy 1@20.00 stop_price=2.00
order A/moc buy 1 tif=close
order A/loc buy 1@20.00 tif=close
away_trade 1@2.00
  trade A/stop MM 1@9.00
  trade A/stop_limit MM 1@9.00
16:12
  trade A/moc MM 1@9.00
  trade A/loc MM 1@9.00

== An order steps through the market once a second until it reaches its limit
10:00 order A/a1 sell 1@1.00
order A/a2 sell 1@1.10
order A/a3 sell 1@1.20
order B/b1 buy 5@1.25
  trade B/b1 A/a1 1@1.00
  trade B/b1 A/a2 1@1.10
  restated B/b1 drill_price 1.10
10:00:01
  trade B/b1 A/a3 1@1.20
  now bbo 2@1.20 0
10:00:02
  bbo 2@1.25 0
10:01
  no bbo

== An IOC or a market order gets one step
10:00 order A/a1 sell 1@1.00
order A/a2 sell 1@1.20
order A/a3 sell 1@1.40
order B/b1 buy 5@1.25 tif=ioc
  trade B/b1 A/a1 1@1.00
  cancelled B/b1 4 drill_through 5.34(a)
order B/b2 buy 5
  trade B/b2 A/a2 1@1.20
  cancelled B/b2 4 drill_through 5.34(a)

== A drill-through price between ticks widens to the next tick
10:00 order A/a1 sell 1@2.95
order A/a2 sell 1@3.10
order B/b1 buy 2@3.50
  trade B/b1 A/a1 1@2.95
  trade B/b1 A/a2 1@3.10

== Under the older rule the rest waits two seconds and is cancelled
| rules_as_of = 2021-06-01
10:00 order A/a1 sell 1@1.00
order A/a2 sell 1@1.15
order A/a3 sell 1@1.20
order B/b1 buy 5@1.25
  trade B/b1 A/a1 1@1.00
  trade B/b1 A/a2 1@1.15
  now bbo 3@1.15 1@1.20
10:00:02
  cancelled B/b1 3 drill_through 5.34(a)

== A halt stops the steps
10:00 order A/a1 sell 1@1.00
order A/a2 sell 1@1.20
order B/b1 buy 2@1.25
  trade B/b1 A/a1 1@1.00
market_decline level=1
10:01
  now bbo 0 0

== A sell is held by drill-through too, at the next tick down
| roots.SPXW.drill_through = "0.12"
10:00 order A/a1 buy 1@1.20
order A/a2 buy 1@1.05
order A/a3 buy 1@1.00
order B/b1 sell 3@0.90 tif=ioc
  trade A/a1 B/b1 1@1.20
  trade A/a2 B/b1 1@1.05
  cancelled B/b1 1 drill_through 5.34(a)

== Drill-through is not blamed when nothing is left within an IOC's limit
10:00 order A/a1 sell 1@1.00
order A/a2 sell 1@1.40
order B/b1 buy 2@1.25 tif=ioc
  trade B/b1 A/a1 1@1.00
  cancelled B/b1 1 unfilled 5.6(d)

== With no opposite market in the queue, no limit is too far through it
09:20 order A/a1 buy 1@50.00
  accepted A/a1

== Before the RTH opening the wider buffer applies, from the composite market
09:20 quote MM 10@1.00 10@1.20
order A/a1 buy 1@16.30
  rejected A/a1 fat_finger 5.34(c)(1)
order A/a2 buy 1@16.20
  accepted A/a2
