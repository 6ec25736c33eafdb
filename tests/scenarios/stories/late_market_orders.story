# Rules 5.6(b) to (d) and 5.34(a): a market order that has waited is checked when its time comes.
series SPXW231215C04500000
2023-09-12

== An elected sell stop with no bid and a low offer rests at the lowest tick
10:00 order S/s1 sell 5 stop_price=0.30
order A/a1 sell 1@0.20
  restated S/s1 elected
  restated S/s1 no_bid_limit 0.05
  now bbo 0 5@0.05

== Without the correction it is cancelled
| corrections = []
10:00 order S/s1 sell 5 stop_price=0.30
order A/a1 sell 1@0.20
  cancelled S/s1 5 unfilled 5.6(d)

== And so it is without the price checks
| roots.SPXW.protections = false
10:00 order S/s1 sell 5 stop_price=0.30
order A/a1 sell 1@0.20
  cancelled S/s1 5 unfilled 5.6(d)

== With no bid and a higher offer it is cancelled, and takes no hidden order
10:00 order H/hidden buy 5@0.05 aon=true
order S/s1 sell 5 stop_price=1.00
order A/a1 sell 1@0.55
  cancelled S/s1 5 no_bid 5.34(a)

== An elected buy stop with no offer is cancelled
10:00 order H/hidden sell 5@90.00 aon=true
order B/b1 buy 5 stop_price=1.00
away_trade 1@1.00
  cancelled B/b1 5 no_offer 5.34(a)

== A market-on-close order gets the same checks, whether it was held or not
10:00 order A/a1 sell 1@0.20
order S/held sell 5 tif=close
16:12
  restated S/held close_is_near
  restated S/held no_bid_limit 0.05
order S/late sell 2 tif=close
  now bbo 0 7@0.05

== One sent in the last three minutes does not trade in a limit state
series SPY231215C00450000
16:13 order A/a1 sell 1@1.00
underlying_limit_state underlying=SPY active=true
order B/b1 buy 1 tif=close
  cancelled B/b1 1 underlying_limit_state 5.6(b)

== What an opening leaves of a sell order rests at the lowest tick, if no bid is left
09:20 order S/s1 sell 5
quote MM 2@0.05 10@0.20
09:30:30
  trade MM S/s1 2@0.05
  restated S/s1 no_bid_limit 0.05
  now bbo 0 3@0.05
