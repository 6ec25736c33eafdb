# Rule 5.22. From a close of 2711.02 the levels are 2521.24, 2358.58 and 2168.81.
series SPXW231215C04500000
let SIGNED = officials=["Ames", "Bell"] officer=Cole
let CLOSE = index_close SPX 2711.02
2023-09-12

== Level 1 is cut to the cent, and halts every root for fifteen minutes
10:00 $CLOSE
index_value SPX 2521.245
  no status halted
index_value SPX 2521.24
  status halted rth reason=level_1
  now status halted root=VIX
  now status halted root=SPY
10:15
  status open rth
  now status open root=SPY

== Each level halts once a day
10:00 $CLOSE
index_value SPX 2500
10:20 index_value SPX 2358.59
  no status halted
index_value SPX 2358.58
  status halted rth reason=level_2
10:40 index_value SPX 2168.82
  10:35 status open rth
  no status halted
index_value SPX 2168.81
  status halted rth reason=level_3

== The levels are fresh the next day
10:00 market_decline level=1
2023-09-13 10:00 market_decline level=1
  status halted rth

== Reaching Level 2 uses up Level 1
10:00 market_decline level=2
10:20 market_decline level=1
  no status halted

== Level 2 during a Level 1 halt has its own fifteen minutes
10:00 market_decline level=1
10:10 market_decline level=2
10:25
  status open rth

== A decline in the first index value holds back the opening
09:00 $CLOSE
quote MM 10@1.00 10@1.20
order A/a1 buy 4@1.20
09:30:01 index_value SPX 2508
09:45:01
  09:30:02 status halted rth
  status open rth
  trade A/a1 MM 4@1.20

== Levels 1 and 2 halt up to and including 15:25
15:25 market_decline level=1
  status halted rth
15:25:00.000000001 market_decline level=2
15:40
  status open rth

== On an early close the limit is 12:25
2023-11-24 12:25 market_decline level=1
  status halted rth
12:26 market_decline level=2
12:40
  status open rth

== A decline outside its window is ignored, not held
02:00 market_decline level=3
09:20 market_decline level=1
10:00
  09:30:30 status open rth
  no halt_declared
market_decline level=1
  status halted rth

== Levels 1 and 2 do not halt Curb
16:20 market_decline level=2
  no status halted

== Another index does not trip the levels
10:00 index_close VIX 30
index_value VIX 15
  no status halted

== Level 3 takes out Curb, where orders queue and expire, and GTH opens as usual
15:00 order A/rth buy 5@1.00
order A/gtc buy 5@1.00 tif=gtc sessions=all
15:50 market_decline level=3
  status halted rth reason=level_3
16:15
  status halted curb
  cancelled A/rth 5 day_ended 5.6(d)
16:20 order B/b1 sell 5@1.00 sessions=all
  accepted B/b1
17:00
  cancelled B/b1 5 day_ended 5.6(d)
  status closed
  no status open
20:15
  status open gth trade_date=2023-09-13
  now bbo 5@1.00 0

== Level 3 can be reached in Curb
16:30 market_decline level=3
  status halted curb

== After the close it is ignored
17:00 market_decline level=3
20:15
  status open gth

== Level 3 outlasts the Level 1 halt that it interrupts
10:00 market_decline level=1
10:05 market_decline level=3
16:00
  no status open

== The desk cannot end a market-wide halt
10:00 market_decline level=1
10:05 resume $SIGNED
  rejected - market_wide_halt 5.22
force_open $SIGNED
  rejected - nothing_to_open 5.31(h)
11:00 market_decline level=3
16:20 resume $SIGNED
  rejected - market_wide_halt 5.22
  now status halted

== The desk can end its own halt under a market-wide one, which runs on
10:00 halt $SIGNED
market_decline level=1
10:05 resume $SIGNED
  halt_lifted desk
  now status halted
10:15
  status open rth

== Today's close, given during Curb, sets tomorrow's levels
16:20 $CLOSE
2023-09-13 10:00 index_value SPX 2521.24
  status halted rth

== Level 3 lasts to the end of a day that is made longer
15:00 market_decline level=3
rule_change settings={"hours": {"curb_closes": "17:10"}}
17:10
  no status open
  status closed

== A root added during a market-wide halt is halted too
series AAPL231215C00180000
2023-09-12 10:00 market_decline level=1
10:05 rule_change settings={"roots": {"AAPL": {"kind": "equity"}}}
  now status halted
  no status open
10:15
  status open rth

== A close sets the levels of one trade date
16:20 $CLOSE
2023-09-14 10:00 index_value SPX 2500
  no status halted
market_decline level=1
  status halted rth

== A close that is given in the morning holds through Curb, and no longer
09:00 $CLOSE
16:59 index_value SPX 2100
  status halted curb
17:30
2023-09-13 10:00 index_value SPX 2100
  no status halted

== Friday's close sets Tuesday's levels after a holiday
2023-09-01 16:00 $CLOSE
2023-09-05 10:00 index_value SPX 2500
  status halted rth

== A day that is closed before RTH leaves the prior close as it was
16:00 $CLOSE
2023-09-13 03:00 close_day trade_date=2023-09-13
2023-09-14 10:00 index_value SPX 2500
  status halted rth

== The close of a day that the desk ends early sets the next day's levels
12:00 close_day trade_date=2023-09-12
12:05 $CLOSE
2023-09-13 10:00 index_value SPX 2500
  status halted rth

== Without the correction, a close holds until it is replaced
| corrections = []
16:20 $CLOSE
2023-09-14 10:00 index_value SPX 2500
  status halted rth

== A decline counts from the very start of RTH
09:30 market_decline level=1
  halt_declared level_1 earliest_end=09:45

== An index value of zero is no decline
10:00 $CLOSE
index_value SPX 0
  no halt_declared
