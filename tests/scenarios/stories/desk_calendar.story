# Rules 5.1 and 5.31(h): the desk changes the hours.
series SPXW231215C04500000
2023-09-12

== The desk closes tomorrow
10:00 order A/a1 buy 5@1.00 tif=gtc sessions=all
close_day trade_date=2023-09-13
  notice close_day
2023-09-13 19:59
  no status queuing
  no status open gth
  no status open rth
20:15
  status open gth trade_date=2023-09-14
  now bbo 5@1.00 0

== The desk closes a day that is still weeks away
10:00 close_day trade_date=2023-10-03
2023-10-02 16:30
2023-10-03 19:59
  no status queuing
20:15
  status open gth trade_date=2023-10-04

== Closing today ends it at once
10:00 order A/day buy 5@1.00 sessions=all
order A/gtc buy 5@1.00 tif=gtc
11:00 close_day trade_date=2023-09-12
  status closed
  cancelled A/day 5 day_ended 5.6(d)
19:59
  no status
20:15
  status open gth trade_date=2023-09-13

== Closing today during GTH takes RTH away too
02:00 order A/rth buy 5@1.00
03:00 close_day trade_date=2023-09-12
  status closed
  status closed root=VIX
  cancelled A/rth 5 day_ended 5.6(d)
19:59
  no status
  no status queuing root=SPY

== A day that is past, or is no trading day, cannot be closed
10:00 close_day trade_date=2023-09-11
  rejected - bad_calendar_change 5.1
close_day trade_date=2023-09-16
  rejected - bad_calendar_change 5.1

== An AM-settled series stops a day sooner when its last day is closed
series SPX230915C04500000
2023-09-13 10:00 order A/a1 buy 5@1.00 tif=gtc
close_day trade_date=2023-09-14
17:00
  cancelled A/a1 5 expired 4.13

== The desk shortens Curb in one root
16:00 order A/a1 buy 5@1.00 sessions=all
shorten_session session=curb closes_at=16:30 root=SPXW
  notice shorten_session
16:30
  cancelled A/a1 5 day_ended 5.6(d)
  status closed
  now status open curb root=SPX

== A shortened GTH gives way to queuing for RTH
02:00 order A/a1 buy 5@1.00 sessions=all
shorten_session session=gth closes_at=04:00
04:00
  status queuing rth
  status queuing rth root=VIX
10:00
  now bbo 5@1.00 0

== A shortened RTH is an early close, without Curb
10:00 order A/rth buy 5@1.00
order A/all buy 5@1.00 sessions=all
order A/loc buy 1@0.50 tif=close
shorten_session session=rth closes_at=14:00
13:57
  now bbo 10@1.00 0
14:00
  cancelled A/rth 5 day_ended 5.6(d)
  cancelled A/all 5 day_ended 5.6(d)
  cancelled A/loc 1 day_ended 5.6(d)
  status closed
index_value SPX 4480
  no index_value
16:30
  no status

== A series that expires on a shortened day stops with RTH
series SPXW230912C04500000
10:00 order A/a1 buy 5@1.00 tif=gtc
shorten_session session=rth closes_at=14:00
14:00
  cancelled A/a1 5 expired 4.13

== A session cannot be lengthened, or closed in the past
10:00 shorten_session session=curb closes_at=17:30
  rejected - bad_calendar_change 5.1
shorten_session session=rth closes_at=09:45
  rejected - bad_calendar_change 5.1
shorten_session session=curb closes_at=16:30 root=SPY
  rejected - bad_calendar_change 5.1
shorten_session session=rth closes_at=14:00 root=ZZZ
  rejected - unknown_root -

== A late Curb queues from 16:15 and opens with an auction
16:00 quote MM 10@1.00 10@1.20 sessions=all
delay_curb opens_at=16:30
  notice delay_curb
16:15
  status queuing curb
  now bbo 0 0
16:20 order A/opg buy 15@1.20 tif=opg sessions=rth_curb
order A/ioc buy 1@1.20 tif=ioc sessions=all
  rejected A/ioc not_open 5.31(b)
16:30
  status open curb
  trade A/opg MM 10@1.20 session=curb condition=v
  cancelled A/opg 5 opening_over 5.31(f)
  opened curb 10@1.20

== Curb cannot be delayed past its close, once it is open, or on a day without it
16:00 delay_curb opens_at=17:00
  rejected - bad_calendar_change 5.1
16:20 delay_curb opens_at=16:30
  rejected - bad_calendar_change 5.1
2023-11-24 12:00 delay_curb opens_at=16:30
  rejected - bad_calendar_change 5.1

== A late Curb is late for one day only
16:00 delay_curb opens_at=16:30
2023-09-13 16:15
  status open curb

== The desk puts back one root's RTH opening
09:20 delay_opening opens_at=09:45
  notice delay_opening root=SPXW
09:30 index_value SPX 4480
09:30:01
  status open rth root=SPX
  no status
09:45
  status open rth

== An opening can be put back only in a known root, and before it has run
09:20 delay_opening opens_at=09:45 root=ZZZ
  rejected - unknown_root -
09:30:30 delay_opening opens_at=09:45
  rejected - bad_calendar_change 5.1

== The desk puts back tonight's GTH opening
16:30 delay_opening opens_at=21:00
21:00
  20:00 status queuing gth
  status open gth

== A change to the hours outlasts a change to the rules
16:00 delay_curb opens_at=16:30
rule_change settings={"roots": {"SPXW": {"allocation": "pro_rata"}}}
16:30
  16:15 status queuing curb
  status open curb

== A session cannot be closed at a time that falls in another
10:00 shorten_session session=curb closes_at=15:00
  rejected - bad_calendar_change 5.1

== When a holiday's first GTH is shortened, entry for the second still begins at 20:00
2023-11-23 09:00 shorten_session session=gth closes_at=10:00
10:00
  status closed
20:00
  status queuing gth
