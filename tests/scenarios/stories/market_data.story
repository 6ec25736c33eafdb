# What the public feed carries.
series SPXW231215C04500000
2023-09-12

== Quotes go out in every session, and only when the best prices or sizes change
02:00 quote MM 10@1.00 10@1.20 sessions=all
  feed quote 10@1.00 10@1.20 session=gth
order A/a1 buy 5@0.95 sessions=all
  no feed quote
10:00 order A/a2 buy 5@1.00 sessions=all
  feed quote 15@1.00 10@1.20 session=rth
16:20 cancel A/a2
  cancelled A/a2 5 requested -
  feed quote 10@1.00 10@1.20 session=curb

== An opening publishes its price and its quote
09:20 quote MM 10@1.00 10@1.20
order A/a1 buy 4@1.20
09:30:30
  trade A/a1 MM 4@1.20
  feed status open rth
  feed trade 4@1.20 condition=I
  feed opened opening=rth price=1.20 qty=4
  feed quote 10@1.00 6@1.20

== A halt is published with its reason, and the reopening trade is type J
10:00 quote MM 10@1.00 10@1.20
market_decline level=1
  feed halt reason=level_1 active=true earliest_end=10:15
  feed status halted rth
order A/a1 buy 4@1.20
10:15
  trade A/a1 MM 4@1.20
  feed halt reason=level_1 active=false
  feed trade 4@1.20 condition=J
order A/a2 buy 1@1.20
  trade A/a2 MM 1@1.20
  feed trade 1@1.20 condition=I

== Curb trades are type v, and add to the day's volume alone
02:00 quote MM 10@1.00 10@1.20 sessions=all
order A/a1 buy 1@1.20 sessions=all
  trade A/a1 MM 1@1.20
  feed trade 1@1.20 condition=I session=gth
10:00 order A/a2 sell 2@1.00
  trade MM A/a2 2@1.00
16:20 quote MM 0 4@2.00 sessions=all
order A/a3 buy 4@2.00 sessions=all
  trade A/a3 MM 4@2.00
  feed trade 4@2.00 condition=v session=curb
17:00
  feed summary trade_date=2023-09-12 volume=7 open=1.20 high=1.20 low=1.00 close=1.00

== A series that trades only in Curb has a volume and no prices
16:20 order A/a1 buy 4@2.00 sessions=all
order B/b1 sell 4@2.00 sessions=all
  trade A/a1 B/b1 4@2.00
17:00
  feed summary volume=4 open=- high=- low=- close=-

== One summary covers both sessions of a holiday and the day after
2023-09-04 10:00 order A/a1 buy 3@2.00 sessions=all
order B/b1 sell 1@2.00 sessions=all
  trade A/a1 B/b1 1@2.00
21:00 order B/b2 sell 2@2.00 sessions=all
  no feed summary
  trade A/a1 B/b2 2@2.00
2023-09-05 17:00
  feed summary trade_date=2023-09-05 volume=3

== Index values go out in RTH, and VIX also from 03:00 to the end of GTH, but never in Curb
02:59:59 index_value VIX 15.00
  no feed index_value
03:00 index_value VIX 15.01
  feed index_value underlying=VIX value=15.01
index_value SPX 4480
  no feed index_value
09:15 index_value VIX 15.02
  no feed index_value
09:30 index_value SPX 4481
  feed index_value underlying=SPX value=4481.00
16:15 index_value VIX 15.03
  no feed index_value

== On a holiday VIX values stop at the ordinary end of GTH
2023-09-04 09:14 index_value VIX 15.00
  feed index_value underlying=VIX
09:15 index_value VIX 15.01
  no feed index_value
