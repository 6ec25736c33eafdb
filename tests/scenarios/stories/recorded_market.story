series SPXW231215C04500000
| roots.SPXW.protections = false
let OFFICIALS = officials=["Ann", "Bo"] officer=Cy
let LOW = SPXW231215C04500000
let HIGH = SPXW231215C04600000

== What members have taken stays taken until the price changes
2023-09-12 10:00 market_quote 10@1.00 10@1.20
  now bbo 10@1.00 10@1.20
  feed quote bid=1.00 ask=1.20
order A/a1 buy 14@1.25 tif=ioc
  trade A/a1 *market 10@1.20 aggressor=buy
  cancelled A/a1 4 unfilled 5.6(d)
market_quote 10@1.00 12@1.20
  now bbo 10@1.00 2@1.20
market_quote 10@1.00 7@1.20
  now bbo 10@1.00 0
market_quote 10@1.00 7@1.25
  now bbo 10@1.00 7@1.25

== A quote that reaches a resting order trades at the order's price, and only once
2023-09-12 10:00 market_quote 10@1.00 10@1.20
order A/a1 buy 5@1.10
market_quote 10@0.80 3@0.95
  trade A/a1 *market 3@1.10 aggressor=sell
market_quote 10@0.80 3@0.95
market_quote 10@0.80 4@0.95
  trade A/a1 *market 1@1.10

== A side whose price is unchanged keeps its place, however its size changes
2023-09-12 10:00 market_quote 10@1.00 10@1.20
order A/a1 buy 5@1.00
market_quote 30@1.00 10@1.25
market_trade 31@1.00
  trade A/a1 *market 1@1.00
  market_trade qty=31 price=1.00 condition=I
  now bbo 4@1.00 10@1.25
# The size that the trade used up comes back, ahead of the member again.
market_quote 6@1.00 10@1.25
market_trade 6@1.00
market_quote 6@0.95 10@1.25
market_quote 6@1.00 10@1.25
market_trade 3@1.00
  trade A/a1 *market 3@1.00

== A trade at the order's price is shared pro rata where the root is
| roots.SPXW.allocation = "pro_rata"
2023-09-12 10:00 market_quote 30@1.00 10@1.20
order A/a1 buy 10@1.00
market_trade 8@1.00
  trade A/a1 *market 2@1.00

== A trade through an order fills it at its own price, whatever was ahead
2023-09-12 10:00 market_quote 50@1.00 10@1.20
order A/a1 buy 5@1.00
market_trade 3@0.95
  trade A/a1 *market 3@1.00
  feed trade qty=3 price=0.95

== With no member at its price, a trade leaves the quote as it was recorded
2023-09-12 10:00 market_quote 10@1.00 10@1.20
market_trade 10@1.20
  now bbo 10@1.00 10@1.20

== Complex, late and cancelled trades fill nothing
2023-09-12 10:00 order A/a1 buy 5@1.10
market_trade 5@1.00 complex=true
  market_trade condition=f kind=complex
market_trade 5@1.00 late=true
  market_trade condition=B
market_trade 5@1.00 cancelled=true
  no market_trade

== A recorded trade elects a stop, and so does a recorded quote
2023-09-12 10:00 market_quote 10@1.00 10@1.40
order A/a1 buy 1 stop_price=1.30
order B/b1 sell 1 stop_price=1.20
market_trade 1@1.30
  restated A/a1 elected
  trade A/a1 *market 1@1.40
market_quote 10@0.90 10@1.20
  trade *market B/b1 1@0.90

== It is off the tick, crossed and far from the last, and is still a fact
| roots.SPXW.protections = true
2023-09-12 10:00 market_quote 10@1.00 10@1.20
market_quote 10@9.07 10@9.03
  now bbo 10@9.07 10@9.03
order A/a1 buy 1@19.00
  rejected A/a1 fat_finger 5.34(c)(1)
order A/a2 buy 1@9.10
  trade A/a2 *market 1@9.03

== An away quote does not move it
2023-09-12 10:00 market_quote 10@1.00 10@1.20
away_quote 5@0.80 5@0.90
  now bbo 10@1.00 10@1.20

== A queued quote opens its series, however wide it is
2023-09-12 09:20 order A/a1 buy 4
09:21 market_quote 10@1.00 10@6.03
09:31
  09:30:30 trade A/a1 *market 4@6.03 aggressor=-
  now bbo 10@1.00 6@6.03

== A quote from GTH is gone before the RTH opening, and nobody is told of a cancel
2023-09-12 09:00 market_quote 10@1.00 10@1.20
09:20 order A/a1 buy 1@1.20
09:31
  now bbo 1@1.20 0

== The last quote of RTH is gone in Curb, where a recorded trade prints as v
2023-09-12 16:14 market_quote 10@1.00 10@1.20
16:15
  now bbo 0 0
market_trade 2@1.10
  feed trade qty=2 condition=v

== A quote that comes while the root is closed is not kept for the next session
2023-09-12 18:00 market_quote 10@1.00 10@1.20
20:20 order A/a1 buy 1@1.20 sessions=all
  now bbo 1@1.20 0

== In a halt nothing prints or trades, and the latest quote joins the reopening
2023-09-12 10:00 market_quote 10@1.00 10@1.20
order A/a1 buy 5@1.10
10:01 halt $OFFICIALS
market_trade 5@1.00
  no market_trade
market_quote 10@0.90 3@1.10
10:05 resume $OFFICIALS
  trade A/a1 *market 3@1.10 condition=J

== A complex order legs into recorded quotes
2023-09-12 10:00 market_quote 10@5.00 10@5.20 symbol=$LOW
market_quote 4@3.00 10@3.20 symbol=$HIGH
complex_order A/a1 buy 6@2.20 legs=+1*$LOW,-1*$HIGH tif=ioc
  trade A/a1 *market 4@5.20 symbol=$LOW
  trade *market A/a1 4@3.00 symbol=$HIGH
  cancelled A/a1 2 unfilled 5.6(d) symbol=+1*$LOW,-1*$HIGH

== A resting spread does not meet one leg's new price beside the other's old one
2023-09-12 10:00 market_quote 10@5.00 10@5.20 symbol=$LOW
market_quote 10@3.00 10@3.20 symbol=$HIGH
complex_order A/a1 buy 1@2.00 legs=+1*$LOW,-1*$HIGH coa=false
10:01 market_quote 10@4.50 10@4.70 symbol=$LOW partial=true
market_quote 10@2.50 10@2.70 symbol=$HIGH
10:02 market_quote 10@4.30 10@4.50 symbol=$LOW partial=true
market_quote 10@2.50 10@2.60 symbol=$HIGH
  trade A/a1 *market 1@4.50 symbol=$LOW
  trade *market A/a1 1@2.50 symbol=$HIGH

== A bust restates the day with the recorded trades in it, which cannot be busted themselves
2023-09-12 10:00 market_quote 10@1.00 10@1.20
market_trade 7@1.10
order A/a1 buy 2@1.20
  trade A/a1 *market 2@1.20
error_ruling 2 bust official=Ann
  trade_corrected 2 volume=7 close=1.10
error_ruling 1 bust official=Ann
  rejected - unknown_trade 6.5

== No member may call itself the market
2023-09-12 10:00 market_quote 10@1.00 10@1.20
order *market/m1 buy 1@1.20
  rejected *market/m1 reserved_firm -
quote *market 0 0
  rejected *market reserved_firm -
  now bbo 10@1.00 10@1.20
order A/a1 buy 2@1.20
  trade A/a1 *market 2@1.20
error_claim *market 1
  rejected *market reserved_firm -

== A recorded trade above a member's offer fills it at its own price
2023-09-12 10:00 order A/a1 sell 5@1.10
market_trade 3@1.15
  trade *market A/a1 3@1.10
  now bbo 0 2@1.10
