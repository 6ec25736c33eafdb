# Rules 5.1(d) and 5.7(e): holidays and early closes.
series SPXW241220C04500000

== A domestic holiday has two GTH sessions, and a Day order lives through the gap
2023-09-03 20:00 order A/a1 sell 5@1.00 sessions=all
20:15
  status open gth trade_date=2023-09-05
2023-09-04 11:29:59 order B/b1 buy 1@1.00 sessions=all
  trade B/b1 A/a1 1@1.00 session=gth trade_date=2023-09-05
11:30 order B/b2 buy 1@1.00 sessions=all
  status closed
  rejected B/b2 closed 5.7
20:00
  status queuing gth trade_date=2023-09-05
20:15 order B/b3 buy 1@1.00 sessions=all
  trade B/b3 A/a1 1@1.00 session=gth trade_date=2023-09-05
2023-09-05 17:00
  cancelled A/a1 3 day_ended 5.6(d)

== After a Friday holiday the second GTH opens on Sunday
2025-07-04 10:00 order A/a1 sell 5@1.00 sessions=all symbol=SPXW251219C06000000
  status open gth trade_date=2025-07-07
2025-07-06 20:15
  2025-07-04 11:30 status closed
  20:00 status queuing gth
  status open gth trade_date=2025-07-07
  now bbo 0 5@1.00 symbol=SPXW251219C06000000

== On a holiday GTC and GTD orders of any root can be cancelled until 11:45
2023-09-01 10:00 order A/spy buy 5@1.00 tif=gtc symbol=SPY231215C00450000
order A/gtc buy 5@1.00 tif=gtc
order A/late buy 5@1.00 tif=gtc
2023-09-04 11:00 order A/day buy 5@1.00 sessions=all
11:30 cancel A/day
  rejected A/day cancels_closed 5.7(e)
cancel A/gtc
  cancelled A/gtc 5 requested -
11:44:59 cancel A/spy
  cancelled A/spy 5 requested - symbol=SPY231215C00450000
11:45 cancel A/late
  rejected A/late cancels_closed 5.7(e)

== A holiday has no RTH, and an RTH Only Day order waits for the next
2023-11-23 09:00 order A/a1 buy 5@1.00
09:30 index_value SPX 4550
10:00 order A/spy buy 5@1.00 symbol=SPY231215C00450000
  rejected A/spy closed 5.7
  now status open gth
  now bbo 0 0
2023-11-24 10:00
  now bbo 5@1.00 0

== No GTH leads into Christmas, and one opens on its evening
2023-12-22 16:30
2023-12-25 19:59
  no status queuing
  no status open
20:15
  status open gth trade_date=2023-12-26

== After Good Friday GTH opens on Sunday
2024-03-28 16:30
2024-03-31 19:59
  no status queuing
  no status open
20:15
  status open gth trade_date=2024-04-01

== An early close ends the day at 13:15, or 13:00 for a stock, without Curb
| roots.AAPL.kind = "equity"
2023-11-24 12:00 order A/all buy 5@1.00 sessions=all
13:00
  status closed root=AAPL
13:15
  cancelled A/all 5 day_ended 5.6(d)
  status closed
16:30 order A/a2 buy 5@1.00 sessions=all
  rejected A/a2 closed 5.7
  no status

== The day of mourning in 2025 has GTH and nothing more
series SPXW251219C06000000
2025-01-09 02:00 order A/a1 buy 5@1.00 sessions=all tif=gtc
  now status open gth
10:00
  09:25 status closed
19:00
  no status open
20:15
  status open gth trade_date=2025-01-10
