# Rules 4.13 and 5.1(b): when a series is listed, and when it stops.

== A PM-settled series stops at 16:00 on its expiry date, and its orders die with it
series SPXW230912C04500000
2023-09-12 15:00 order A/gtc buy 5@1.00 tif=gtc sessions=all
order A/next buy 5@1.00 tif=gtc sessions=all symbol=SPXW230913C04500000
15:59:59.999999999 order B/b1 sell 1@1.00
  trade A/gtc B/b1 1@1.00
16:00
  cancelled A/gtc 4 expired 4.13
  listing active=false
  now bbo 0 0
16:20 order B/b2 sell 1@1.00 sessions=all
  rejected B/b2 series_expired 4.13
order B/b3 sell 1@1.00 sessions=all symbol=SPXW230913C04500000
  trade A/next B/b3 1@1.00 symbol=SPXW230913C04500000

== On an early close it stops at 13:00
series XSP231124C00450000
2023-11-24 12:00 order A/a1 buy 5@1.00
13:00
  cancelled A/a1 5 expired 4.13
  now status open rth

== An AM-settled series trades through Curb on the day before
series SPX230915C04500000
2023-09-14 16:00 order A/a1 buy 5@1.00 tif=gtc sessions=all
16:59:59 order B/b1 sell 1@1.00 sessions=all
  trade A/a1 B/b1 1@1.00
17:00
  cancelled A/a1 4 expired 4.13
20:30 order B/b2 sell 1@1.00 sessions=all
  rejected B/b2 series_expired 4.13

== The root decides the settlement, not the date
2023-09-15 10:00 order A/am buy 5@1.00 symbol=SPX230915C04500000
  rejected A/am series_expired 4.13
order A/pm buy 5@1.00 symbol=SPXW230915C04500000
  accepted A/pm

== A VIX series that expires on Wednesday stops on Tuesday
series VIX230920C00015000
2023-09-19 16:00 order A/a1 buy 5@1.00 tif=gtc
17:00
  cancelled A/a1 5 expired 4.13

== An AM-settled series that expires after a holiday stops before the holiday
series VIXW230705C00015000
2023-07-03 12:00 order A/a1 buy 5@1.00 tif=gtc sessions=all
13:15
  cancelled A/a1 5 expired 4.13

== Before Curb existed an AM-settled series stopped at 16:15
series SPX210917C04500000
2021-09-16 16:00 order A/a1 buy 5@1.00 tif=gtc
16:15
  cancelled A/a1 5 expired 4.13

== A series is listed when it is first named
series SPXW231215C04500000
2023-09-12 10:00 order A/a1 buy 5@1.00
  listing active=true
order A/a2 buy 5@1.00 symbol="SPXW  231215C04500000"
  no listing
  now bbo 10@1.00 0
order A/a3 buy 5@1.00 symbol=SPXW231315C04500000
  rejected A/a3 unknown_symbol -
order A/a4 buy 5@1.00 symbol=ZZZ231215C04500000
  rejected A/a4 unknown_root -

== Without automatic listing it needs a record
| auto_list = false
series SPXW231215C04500000
2023-09-12 10:00 order A/a1 buy 5@1.00
  rejected A/a1 not_listed 4.13
list_series
order A/a1 buy 5@1.00
  accepted A/a1
list_series symbol=SPXW230911C04500000
  rejected - series_expired 4.13

== An ETF series trades to its root's usual close, and so do its on-close orders
series SPY230912C00450000
2023-09-12 15:50 order A/a1 sell 3@1.00 tif=gtc
order B/moc buy 1 tif=close
16:05 order B/b1 buy 1@1.00
  trade B/b1 A/a1 1@1.00
16:12
  trade B/moc A/a1 1@1.00
16:15
  cancelled A/a1 1 expired 4.13
error_claim B 1 catastrophic
  claim_filed deadline=17:00

== On an early close an ETF series trades to 13:15
series SPY231124C00450000
2023-11-24 12:00 order A/a1 buy 5@1.00 tif=gtc
13:15
  cancelled A/a1 5 expired 4.13

== A stock's series trades to its root's close, whichever that is
| roots.ABC = { kind = "equity" }
| roots.XYZ = { kind = "equity", late_close = true }
2023-09-12 15:00 order A/abc buy 5@1.00 tif=gtc symbol=ABC230912C00050000
order A/xyz buy 5@1.00 tif=gtc symbol=XYZ230912C00050000
17:00
  16:00 cancelled A/abc 5 expired 4.13 symbol=ABC230912C00050000
  16:15 cancelled A/xyz 5 expired 4.13 symbol=XYZ230912C00050000

== Without the correction an ETF series stops at 16:00
| corrections = []
series SPY230912C00450000
2023-09-12 15:50 order A/a1 sell 3@1.00
16:00
  cancelled A/a1 3 expired 4.13
