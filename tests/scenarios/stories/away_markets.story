# Rules 5.6(c), 5.32(b) and 5.32(c): Price Adjust, Cancel Back, Post Only and ISO.
series SPXW231215C04500000
2023-09-12 10:00 away_quote 10@1.00 10@1.20

== An order that would lock or cross an away quote rests a tick short of it
| roots.SPXW.protections = false
order A/a1 buy 5@1.20
  restated A/a1 price_adjusted 1.15
  now bbo 5@1.15 0
order B/b1 sell 7@0.95
  trade A/a1 B/b1 5@1.15
  restated B/b1 price_adjusted 1.05

== The tick is that of the adjusted price
away_quote 10@2.50 10@3.00
order A/a1 buy 5@3.00
  now bbo 5@2.95 0

== With no valid price short of the away offer, the order is cancelled
away_quote 0 10@0.05
order A/a1 buy 5@0.05
  cancelled A/a1 5 would_lock 5.32(c)

== It follows the away quote back to its limit
| roots.SPXW.protections = false
order A/a1 buy 5@1.40
away_quote 10@1.00 10@1.30
  restated A/a1 price_adjusted 1.25
away_quote 10@1.00 10@1.60
  now bbo 5@1.40 0

== In single mode it moves only as far as the price that it first locked
| roots.SPXW.protections = false
order A/a1 buy 5@1.40 price_adjust=single
away_quote 10@1.00 10@1.60
  now bbo 5@1.20 0

== Each move gives it a new timestamp
order A/a1 buy 5@1.20
order B/b1 buy 5@1.20 iso=true
away_quote 10@1.00 10@1.30
order C/c1 sell 5@1.20
  trade B/b1 C/c1 5@1.20

== It trades if the move brings it to our own offer
order B/b1 sell 5@1.25
order A/a1 buy 5@1.25
away_quote 10@1.00 10@1.30
  trade A/a1 B/b1 5@1.25

== A resting order stays when an away quote locks it
order A/a1 buy 5@1.15
away_quote 10@1.00 10@1.15
  no restated
order B/b1 sell 5@1.15
  trade A/a1 B/b1 5@1.15

== A resting order gives way when an away quote crosses it, and comes back
order A/a1 buy 5@1.15
order A/a2 buy 5@1.15 cancel_back=true
order A/a3 buy 5@1.15 aon=true
away_quote 10@1.00 10@1.10
  restated A/a1 price_adjusted 1.05
  cancelled A/a2 5 would_lock 5.32(c)
  restated A/a3 price_adjusted 1.05
order B/b1 sell 5@1.15
  now bbo 5@1.05 5@1.15
away_quote 10@1.00 10@1.20
  trade A/a1 B/b1 5@1.15

== So does a quote
quote MM 5@1.05 5@1.10
away_quote 10@1.15 10@1.20
  restated MM price_adjusted 1.20
  now bbo 5@1.05 5@1.20

== A resting ISO does not, unless it has lost its mark in a queue
let SIGNED = officials=["First", "Second"] officer=Senior
order A/a1 buy 5@1.15 iso=true
away_quote 10@1.00 10@1.10
  now bbo 5@1.15 0
halt $SIGNED
away_quote 10@1.00 10@1.20
resume $SIGNED
  now bbo 5@1.15 0
away_quote 10@1.00 10@1.10
  restated A/a1 price_adjusted 1.05

== A Cancel Back order trades up to the away price, and the rest is cancelled
order B/b1 sell 2@1.20
order B/b2 sell 2@1.25
order A/a1 buy 5@1.25 cancel_back=true
  trade A/a1 B/b1 2@1.20
  cancelled A/a1 3 would_lock 5.32(c)

== An IOC does not trade through either
order B/b1 sell 5@1.25
order A/a1 buy 5@1.25 tif=ioc
  cancelled A/a1 5 unfilled 5.6(d)

== An ISO ignores the away quote
order B/b1 sell 2@1.25
order A/a1 buy 5@1.25 iso=true
  trade A/a1 B/b1 2@1.25 condition=S
  now bbo 3@1.25 0

== A Post Only order never takes liquidity
order B/b1 sell 5@1.10
order A/a1 buy 5@1.15 post_only=true
  restated A/a1 price_adjusted 1.05
order A/a2 buy 5@1.10 post_only=true cancel_back=true
  cancelled A/a2 5 would_lock 5.32(c)
order C/c1 sell 1@1.05
  trade A/a1 C/c1 1@1.05

== It moves back to its limit when our offer goes
order B/b1 sell 5@1.10
order A/a1 buy 5@1.15 post_only=true
cancel B/b1
  cancelled B/b1 5 requested -
  now bbo 5@1.15 0

== An away quote ends with its trading day
2023-09-12 15:59 away_quote 10@1.00 10@1.20
2023-09-13 10:00 order A/a1 buy 1@1.50
  no restated
  now bbo 1@1.50 0

== So does one that comes after the day's close
2023-09-12 17:30 away_quote 10@1.00 10@1.20
20:20 order A/a1 buy 1@1.50 sessions=all
  now bbo 1@1.50 0

== A log begun without the correction keeps yesterday's away quote
| corrections = []
2023-09-12 15:59 away_quote 10@1.00 10@1.20
2023-09-13 10:00 order A/a1 buy 1@1.50
  restated A/a1 price_adjusted 1.15

== A stock's limit state ends with its trading day
series SPY231215C00450000
2023-09-12 15:59 underlying_limit_state underlying=SPY active=true
2023-09-13 10:00 order A/a1 sell 1@1.00
order B/b1 buy 1
  trade B/b1 A/a1 1@1.00

== An order that moves back to its limit says so, and leaves nothing at its old price
order A/a1 buy 5@1.20
away_quote 10@1.00 10@1.30
  restated A/a1 price_adjusted 1.20
cancel A/a1
  cancelled A/a1 5 requested -
  now bbo 0 0

== A size cut that repeats the firm's own limit keeps the priority of an order adjusted once
order A/a1 buy 5@1.25 price_adjust=single
order B/b1 buy 5@1.15
replace A/a1 qty=4 price=1.25
  replaced A/a1 kept_priority=true
order C/c1 sell 1@1.15
  trade A/a1 C/c1 1@1.15
