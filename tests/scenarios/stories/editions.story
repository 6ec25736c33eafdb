# Hours and parameters follow the trade date, unless the configuration pins them.
series SPXW261218C04500000

== Before November 2021 GTH opened at 03:00
2021-11-17 21:00 order A/a1 buy 5@1.00 sessions=all
  rejected A/a1 closed 5.7
2021-11-18 03:00
  02:00 status queuing gth
  status open gth trade_date=2021-11-18

== A running exchange takes up the longer GTH on its first Sunday
2021-11-19 16:00
2021-11-21 20:15
  status open gth trade_date=2021-11-22

== Until holiday sessions began, GTH after a holiday opened at midnight
2021-11-24 16:00
2021-11-25 23:00
  no status open
2021-11-26 00:00
  status open gth trade_date=2021-11-26

== Before Curb the day ended with RTH, and cancels ran to 16:45
2022-04-22 16:00 order A/day buy 5@1.00 sessions=all
order A/g1 buy 5@1.00 tif=gtc
order A/g2 buy 5@1.00 tif=gtc
16:15
  cancelled A/day 5 day_ended 5.6(d)
  status closed
16:44:59 cancel A/g1
  cancelled A/g1 5 requested -
16:45 cancel A/g2
  rejected A/g2 cancels_closed 5.7(e)
2022-04-25 16:15
  status open curb

== XSP joins GTH and Curb in December 2022
series XSP231215C00450000
2022-12-09 10:00 order A/a1 buy 5@1.00 sessions=all
  rejected A/a1 rth_root 5.6(c)
2022-12-11 20:15 order A/a1 buy 5@1.00 sessions=all
  status open gth trade_date=2022-12-12
  now bbo 5@1.00 0

== GTH runs to 09:25 from August 2024
2024-08-23 09:00
09:15
  status queuing rth
2024-08-26 09:25
  status queuing rth

== The VIX tick narrows in October 2022
series VIX221221C00030000
2022-09-30 10:00 order A/a1 buy 5@1.01 tif=gtc
  rejected A/a1 off_tick 5.4
2022-10-03 10:00 order A/a1 buy 5@1.01
  accepted A/a1

== rules_as_of gives an old date a Curb session
| rules_as_of = 2023-06-01
2020-03-16 16:00
20:15
  16:15 status open curb
  status open gth trade_date=2020-03-17

== rules_as_of takes Curb from a recent date
| rules_as_of = 2021-06-01
2023-09-12 16:00
2023-09-13 03:00
  2023-09-12 16:15 status closed
  status open gth
