# Rules 6.5(c) and (d): remedies, and how a correction reaches the feed.
| roots.SPXW.protections = false
series SPXW231215C04500000
let RULE = error_ruling 1 official=Desk
let BUY = order B/b1 buy tif=ioc iso=true
2023-09-12

== An obvious error is adjusted to the theoretical price and a penalty
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 50@2.00
$BUY 50@2.00
  trade B/b1 S/s1 50@2.00
error_claim B 1
$RULE
  trade_corrected 1 1.25 obvious_error rule=6.5(c) price=2.00 buy_firm=B sell_firm=S decided_by=Desk
  feed correction trade_id=1 price=2.00 qty=50 new_price=1.25 cancel_type=G

== The penalty doubles from 3.00, and grows with size
10:00 away_quote 5@3.00 5@3.10
order B/b1 buy 2000@1.00
order S/s1 sell 51@1.00 iso=true
  trade B/b1 S/s1 51@1.00
order S/s2 sell 251@1.00 iso=true
  trade B/b1 S/s2 251@1.00
order S/s3 sell 1001@1.00 iso=true
  trade B/b1 S/s3 1001@1.00
error_claim S 1
error_claim S 2
error_claim S 3
$RULE
  trade_corrected 1 2.40
error_ruling 2 official=Desk
  trade_corrected 2 2.25
error_ruling 3 official=Desk
  trade_corrected 3 2.10

== A trade stands if it is too near, or if an adjustment would hurt the firm that filed
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 1@1.30
order S/s2 sell 51@1.35
$BUY 52@1.35
  trade B/b1 S/s1 1@1.30
  trade B/b1 S/s2 51@1.35
error_claim B 1
$RULE
  claim_denied trade_id=1
error_claim B 2
  claim_filed qualifies=true
error_ruling 2 official=Desk
  claim_denied trade_id=2
  no feed correction

== A customer's trade is adjusted, unless that breaks the customer's limit
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 1@2.00
order C/c1 sell 1@2.00 capacity=C
$BUY 2@2.00 capacity=C
  trade B/b1 S/s1 1@2.00
  trade B/b1 C/c1 1@2.00
error_claim B 1
$RULE
  trade_corrected 1 1.25
error_claim B 2
error_ruling 2 official=Desk
  trade_corrected 2 - obvious_error

== Until mid-2022 it was busted
2022-06-30 10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 1@2.00
$BUY 1@2.00 capacity=C
  trade B/b1 S/s1 1@2.00
error_claim B 1
$RULE
  trade_corrected 1 - obvious_error

== A catastrophic error has its own amount, and no size modifier
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 1@1.55
order S/s2 sell 500@3.00
order C/c1 sell 1@3.00 capacity=C
$BUY 502@3.00
  trade B/b1 S/s1 1@1.55
  trade B/b1 S/s2 500@3.00
  trade B/b1 C/c1 1@3.00
error_claim B 1 catastrophic
  claim_filed qualifies=false
error_claim B 2 catastrophic
error_ruling 2 official=Desk
  trade_corrected 2 1.60 catastrophic_error rule=6.5(d)
error_claim B 3 catastrophic
error_ruling 3 official=Desk
  trade_corrected 3 - catastrophic_error

== The desk may bust or adjust a trade that nobody has claimed
10:00 order S/s1 sell 1@2.00
$BUY 1@2.00
  trade B/b1 S/s1 1@2.00
$RULE
  rejected - bad_ruling 6.5
$RULE adjust
  rejected - bad_ruling 6.5
$RULE bust price=1.00
  rejected - bad_ruling 6.5
$RULE adjust price=0
  rejected - bad_price 5.3
$RULE adjust price=1.01
  trade_corrected 1 1.01 desk
error_claim B 1
  rejected B already_reviewed 6.5(d)(2)

== The cancel type goes by the trades that still stand
10:00 order S/s1 sell 1@1.00
order S/s2 sell 2@2.00
order S/s3 sell 3@3.00
order S/s4 sell 4@4.00
$BUY 10@4.00
  trade B/b1 S/s1 1@1.00
  trade B/b1 S/s2 2@2.00
  trade B/b1 S/s3 3@3.00
  trade B/b1 S/s4 4@4.00
error_ruling 2 bust official=Desk
  feed correction trade_id=2 new_price=- cancel_type=A
error_ruling 1 bust official=Desk
  feed correction trade_id=1 cancel_type=E
  trade_corrected 1 volume=7 open=3.00 high=4.00 low=3.00 close=4.00
error_ruling 4 bust official=Desk
  feed correction trade_id=4 cancel_type=C
error_ruling 3 bust official=Desk
  feed correction trade_id=3 cancel_type=G
17:00
  feed summary volume=0 open=- close=-

== The day's summary has the corrections so far, and is sent again after a later one
10:00 order S/s1 sell 1@1.00
order S/s2 sell 2@2.00
$BUY 3@2.00
  trade B/b1 S/s1 1@1.00
  trade B/b1 S/s2 2@2.00
$RULE adjust price=1.50
  no feed summary
16:20 order S/s3 sell 4@9.00 sessions=all
order B/b2 buy 4@9.00 sessions=all
  trade B/b2 S/s3 4@9.00
17:00
  feed summary volume=7 open=1.50 high=2.00 low=1.50 close=2.00
17:05 error_ruling 3 bust official=Desk
  feed correction condition=v session=curb
  feed summary trade_date=2023-09-12 volume=3 close=2.00
21:00 order S/s4 sell 5@5.00 sessions=all
order B/b3 buy 5@5.00 sessions=all
  trade B/b3 S/s4 5@5.00
error_ruling 2 bust official=Desk
  feed correction trade_date=2023-09-12 cancel_type=C
  feed summary trade_date=2023-09-12 volume=1 high=1.50 close=1.50
2023-09-13 17:00
  feed summary trade_date=2023-09-13 volume=5 open=5.00

== The legs of a complex trade are reviewed one by one
let VERTICAL = +1*SPXW231215C04500000,-1*SPXW231215C04600000
10:00 complex_order S/s1 sell 1@1.00 legs=$VERTICAL coa=false
complex_order B/b1 buy 1@1.00 legs=$VERTICAL
  trade B/b1 S/s1 1@1.01
  trade S/s1 B/b1 1@0.01 symbol=SPXW231215C04600000
$RULE bust
  feed correction trade_id=1 kind=complex condition=f
  no trade_corrected 2 symbol=SPXW231215C04600000

== A penalty of 0.375 is rounded up to a penny, for a buyer and a seller alike
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 251@2.00
$BUY 251@2.00
  trade B/b1 S/s1 251@2.00
order B/b2 buy 251@0.20
order S/s2 sell 251@0.20 iso=true
  trade B/b2 S/s2 251@0.20
error_claim B 1
$RULE
  trade_corrected 1 1.48 obvious_error
error_claim S 2
error_ruling 2 official=Desk
  trade_corrected 2 0.62 obvious_error

== Even until mid-2022 only a customer's obvious error was busted
2022-06-30 10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 2@2.00
$BUY 1@2.00
  trade B/b1 S/s1 1@2.00
$BUY 1@2.00 capacity=C
  trade B/b1 S/s1 1@2.00
error_claim B 1 obvious
$RULE
  trade_corrected 1 1.25 obvious_error
error_claim B 2 catastrophic
error_ruling 2 official=Desk
  trade_corrected 2 1.60 catastrophic_error

== A customer's sale may be adjusted down to its limit, and no further
10:00 away_quote 5@1.00 5@1.10
order B/b1 buy 2@2.00 iso=true
order C/at sell 1@1.25 capacity=C
  trade B/b1 C/at 1@2.00
order C/above sell 1@1.30 capacity=C
  trade B/b1 C/above 1@2.00
error_claim B 1
$RULE theoretical_price=1.10
  trade_corrected 1 1.25
error_claim B 2
error_ruling 2 official=Desk theoretical_price=1.10
  trade_corrected 2 -

== A customer's purchase may be adjusted up to its limit, and no further
10:00 away_quote 5@1.00 5@1.10
order S/s1 sell 2@0.50 iso=true
order C/at buy 1@0.85 capacity=C
  trade C/at S/s1 1@0.50
order C/below buy 1@0.80 capacity=C
  trade C/below S/s1 1@0.50
error_claim S 1
$RULE theoretical_price=1.00
  trade_corrected 1 0.85
error_claim S 2
error_ruling 2 official=Desk theoretical_price=1.00
  trade_corrected 2 -
