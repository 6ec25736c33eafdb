# Rules 6.5(b) to (d): who may claim, by when, and the theoretical price.
| roots.SPXW.protections = false
series SPXW231215C04500000
let SELL = order S/s1 sell 1@2.00 sessions=all
let BUY = order B/b1 buy 1@2.00 sessions=all
let TRADE = trade B/b1 S/s1 1@2.00
2023-09-12

== An obvious error is claimed within 15 minutes, or 30 if the order was routed here
10:00 $SELL
$BUY
  $TRADE
10:15:00.000000001 error_claim B 1 obvious
  rejected B claim_too_late 6.5(c)(2)
10:30 error_claim B 1 obvious routed=true
  claim_filed firm=B trade_id=1 deadline=10:30

== A customer has 30 minutes, or 45
10:00 $SELL
$BUY capacity=C
  $TRADE
10:30:01 error_claim S 1 obvious routed=true
  rejected S claim_too_late 6.5(c)(2)
error_claim B 1 obvious
  rejected B claim_too_late 6.5(c)(2)
error_claim B 1 obvious routed=true
  claim_filed deadline=10:45

== A catastrophic error in RTH or Curb is claimed by 08:30 on the next trading day
10:00 order S/s1 sell 2@2.00 sessions=all
$BUY
  $TRADE
16:30 $BUY
  $TRADE
2023-09-13 08:30 error_claim B 1 catastrophic
  claim_filed deadline=08:30
08:30:00.000000001 error_claim B 2 catastrophic
  rejected B claim_too_late 6.5(d)(2)

== After a Friday that is Monday
2023-09-15 16:30 $SELL
$BUY
  $TRADE
2023-09-18 08:00 error_claim B 1 catastrophic
  claim_filed deadline=08:30

== A domestic holiday counts as that day
2023-11-22 16:30 $SELL
$BUY
  $TRADE
2023-11-23 08:00 error_claim B 1 catastrophic
  claim_filed deadline=08:30

== Good Friday does not
2023-04-06 10:00 $SELL
$BUY
  $TRADE
2023-04-10 08:00 error_claim B 1 catastrophic
  claim_filed deadline=08:30

== For a GTH trade it is two hours after that session closes
21:00 $SELL
$BUY
  $TRADE
2023-09-13 11:15 error_claim B 1 catastrophic
  claim_filed deadline=11:15

== Each of a holiday's two GTH sessions has its own deadline
2023-11-23 10:00 order S/s1 sell 2@2.00 sessions=all
$BUY
  $TRADE
13:30 error_claim B 1 catastrophic
  claim_filed deadline=13:30
21:00 $BUY
  $TRADE
error_claim B 2 catastrophic
  claim_filed deadline=2023-11-24T11:15

== On its expiry day a series has until 45 minutes after RTH, even for a GTH trade
2023-12-15 02:00 order S/s1 sell 2@2.00 sessions=all
$BUY
  $TRADE
15:00 $BUY
  $TRADE
17:00 error_claim B 1 catastrophic
  claim_filed deadline=17:00
17:00:01 error_claim B 2 catastrophic
  rejected B claim_too_late 6.5(d)(2)

== That is 14:00 on an early close
series SPXW231124C04500000
2023-11-24 10:00 $SELL
$BUY
  $TRADE
error_claim B 1 catastrophic
  claim_filed deadline=14:00

== Only a party may claim, and only on a trade of this trading day or the last
10:00 $SELL
$BUY
  $TRADE
error_claim OTHER 1
  rejected OTHER unknown_trade 6.5
error_claim B 2
  rejected B unknown_trade 6.5
2023-09-14 10:00 error_ruling 1 bust official=Desk
  rejected - unknown_trade 6.5

== A day with an open claim is kept until the ruling, and the days after it are not
10:00 $SELL
$BUY
  $TRADE
error_claim B 1
2023-09-13 10:00 $SELL
$BUY
  $TRADE
2023-09-18 10:00 error_ruling 2 bust official=Desk
  rejected - unknown_trade 6.5
error_ruling 1 bust official=Desk
  trade_corrected 1 - obvious_error

== Without the correction, a trade has one claim and one review
| corrections = []
10:00 $SELL
$BUY
  $TRADE
error_claim B 1 obvious
error_claim S 1 obvious
  rejected S already_reviewed 6.5(d)(2)
error_ruling 1 stand official=Desk
  claim_denied firm=B trade_id=1 decided_by=Desk
error_claim B 1 catastrophic
  rejected B already_reviewed 6.5(d)(2)
error_ruling 1 bust official=Desk
  rejected - already_reviewed 6.5(d)(2)

== The theoretical price is the offer before a buy, even as the order sweeps on
10:00 quote MM 1@1.00 1@1.10
order S/s1 sell 1@1.30
order S/s2 sell 1@1.35
order B/b1 buy 3@1.35
  trade B/b1 MM 1@1.10
  trade B/b1 S/s1 1@1.30
  trade B/b1 S/s2 1@1.35
error_claim B 2
  claim_filed theoretical_price=1.10 qualifies=false
error_claim B 3
  claim_filed theoretical_price=1.10 qualifies=true

== It is the national bid before a sell
10:00 away_quote 5@3.00 5@3.20
order B/b1 buy 1@2.60
order S/s1 sell 1@2.60 iso=true
  trade B/b1 S/s1 1@2.60
away_quote 5@2.50 5@2.70
error_claim S 1
  claim_filed theoretical_price=3.00 qualifies=true

== It includes the quote that set the trade off
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 1@2.00
order B/b1 buy 1 stop_price=1.50
away_quote 5@1.90 5@2.10
  trade B/b1 S/s1 1@2.00
error_claim B 1
  claim_filed theoretical_price=2.00 qualifies=false

== The desk must set it if quotes were absent
10:00 order B/b1 buy 1@2.00
order S/s1 sell 1@2.00
  $TRADE
error_claim B 1
  claim_filed theoretical_price=- qualifies=-
error_ruling 1 official=Desk
  rejected - bad_ruling 6.5
error_ruling 1 theoretical_price=1.00 official=Desk
  trade_corrected 1 1.15 obvious_error

== Or crossed
10:00 away_quote 5@2.10 5@2.20
$SELL iso=true
$BUY
  $TRADE
error_claim B 1
  claim_filed theoretical_price=-

== Or wide, having been narrow in the last 10 seconds
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 2@2.00
10:01 away_quote 5@1.00 5@3.00
10:01:10 $BUY
  $TRADE
10:01:11 $BUY
  $TRADE
error_claim B 1
  claim_filed theoretical_price=-
error_claim B 2
  claim_filed theoretical_price=2.00

== A sale that is a tick short of the error amount does not qualify
10:00 away_quote 5@3.00 5@3.20
order B/b1 buy 1@2.65
order S/s1 sell 1@2.65 iso=true
  trade B/b1 S/s1 1@2.65
error_claim S 1
  claim_filed theoretical_price=3.00 qualifies=false

== A locked market is not a crossed one, and gives a theoretical price
10:00 away_quote 5@2.00 5@2.20
$SELL iso=true
$BUY
  $TRADE
error_claim B 1
  claim_filed theoretical_price=2.00

== A seller needs only a bid for one
10:00 order B/b1 buy 1@2.00
order S/s1 sell 1@2.00
  $TRADE
error_claim S 1
  claim_filed theoretical_price=2.00

== A firm that was on both sides claims for the side that was wronged
10:00 away_quote 5@3.00 5@3.20
order B/b1 buy 1@2.00
order B/b2 sell 1@2.00 iso=true
  trade B/b1 B/b2 1@2.00
error_claim B 1
  claim_filed theoretical_price=3.00 qualifies=true

== A market is wide as soon as it reaches the wide-quote amount
10:00 away_quote 5@1.25 5@1.35
$SELL
10:01 away_quote 5@1.25 5@2.00
$BUY
  $TRADE
error_claim B 1
  claim_filed theoretical_price=-
