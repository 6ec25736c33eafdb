# Rules 5.31(b) to (d): queuing, auction updates, and what starts the rotation.
series SPXW231215C04500000
2023-09-12

== GTH opens by the clock
20:00 quote MM 10@1.00 10@1.20 sessions=all
order A/a1 buy 4@1.20 sessions=all
  no bbo
20:15
  trade A/a1 MM 4@1.20 session=gth trade_date=2023-09-13 aggressor=-
  opened gth 4@1.20
  now bbo 10@1.00 6@1.20

== RTH opens one second after the first index value from 09:30
09:29:59.999 index_value SPX 4480
09:30:05 index_value SPX 4481
  no status
09:30:05.5 index_value SPX 4482
09:30:06
  status open rth root=SPX
  status open rth
  now status queuing root=VIX

== With no index value the rotation starts at 09:30:30, as a deviation
09:20
09:30:30
  status open rth
  notice index_wait root=SPXW

== The wait for the index can be endless
| roots.SPXW.index_wait = "never"
09:20
11:00 index_value SPX 4480
  no status
11:00:01
  status open rth
  no notice index_wait root=SPXW

== IOC and FOK orders are rejected while queuing
09:20 order A/a1 buy 5@1.00 tif=ioc
  rejected A/a1 not_open 5.31(b)
order A/a2 buy 5@1.00 tif=fok
  rejected A/a2 not_open 5.31(b)

== MTP is not enforced in the auction
09:20 quote MM 10@0.90 10@1.30
order A/a1 buy 5@1.10 mtp=mcb
order A/a2 sell 5@1.10 mtp=mcb
09:30:30
  trade A/a1 A/a2 5@1.10

== AON, stop and on-close orders sit out the auction and the width check
09:20 quote MM 10@1.00 10@2.00
order A/aon buy 5@1.50 aon=true
order A/stop buy 5 stop_price=2.50
order A/moc buy 5 tif=close
09:30:30
  opened rth 0
  now bbo 10@1.00 10@2.00

== An ISO loses its mark in the queue
09:20 away_quote 10@1.00 10@1.20
order A/a1 buy 5@1.25 iso=true
09:30:30
  restated A/a1 price_adjusted 1.15
  now bbo 5@1.15 0

== An OPG order takes part in one opening
09:20 quote MM 10@1.00 3@1.20
order A/a1 buy 5@1.20 tif=opg
order A/a2 buy 5@0.50 tif=opg
09:30:30
  trade A/a1 MM 3@1.20
  cancelled A/a1 2 opening_over 5.31(f)
  cancelled A/a2 5 opening_over 5.31(f)

== An OPG order is rejected when no opening is pending
10:00 order A/a1 buy 5@1.00 tif=opg
  rejected A/a1 no_opening 5.6(d)
16:20 order A/a2 buy 5@1.00 tif=opg sessions=all
  rejected A/a2 no_opening 5.6(d)

== An OPG order waits for the first opening that it may join
20:00 order A/all buy 5@1.00 tif=opg sessions=all
order A/rth buy 5@1.00 tif=opg
20:15
  cancelled A/all 5 opening_over 5.31(f)
21:00 order A/late buy 5@1.00 tif=opg sessions=all
  now bbo 0 0
2023-09-13 09:30:30
  cancelled A/rth 5 opening_over 5.31(f)
  cancelled A/late 5 opening_over 5.31(f)

== Updates come every five seconds when there is news, and otherwise every minute
09:20 quote MM 10@1.00 10@1.20
order A/a1 buy 4@1.20
09:20:05
  auction_update would_open opening=rth price=1.20 buy_qty=4 sell_qty=10
09:21:04
  no auction_update
09:21:05
  auction_update would_open buy_qty=4
09:21:06 order A/a2 buy 3@1.20
09:21:10
  auction_update would_open buy_qty=7
  feed auction_update condition=would_open buy_qty=7

== A series that would open without a trade has no update
09:20 quote MM 10@1.00 10@1.20
order A/a1 buy 4@1.05
09:29
  no auction_update

== An update says why a series would not open
09:20 order A/a1 buy 4@1.50
order B/b1 sell 4@1.50
09:20:05
  auction_update needs_quote
quote MM 10@1.00 10@2.00
09:20:10
  auction_update too_wide composite_bid=1.00 composite_ask=2.00
quote M2 10@2.10 10@2.20
09:20:15
  auction_update crossed_composite

== RTH updates begin an hour before, and count the GTH book
02:00 quote MM 10@1.00 10@1.20 sessions=all
order A/a1 buy 4@1.20
08:29:59
  no auction_update
08:30:05
  auction_update would_open opening=rth price=1.20 buy_qty=4 sell_qty=10
  now status open gth
