# Rule 5.22(a): the levels come from the prior trading day's close.
series SPXW231215C04500000
2023-09-12

== Level 3 in Curb is measured from yesterday's close, even once today's is known
09:00 index_close underlying=SPX value=4000
16:00 index_close underlying=SPX value=3240
16:20 index_value underlying=SPX value=3200.01
  now status open curb
index_value underlying=SPX value=3200
  status halted curb reason=level_3

== Without the correction today's close replaces it at once
| corrections = ["stale_input"]
09:00 index_close underlying=SPX value=4000
16:00 index_close underlying=SPX value=3240
16:20 index_value underlying=SPX value=3160
  now status open curb

== Today's close, as last given, serves the next trading day and no later one
2023-09-15 09:00 index_close underlying=SPX value=4000
16:00 index_close underlying=SPX value=3500
17:30 index_close underlying=SPX value=3000
2023-09-18 10:00 index_value underlying=SPX value=2790.01
  now status open rth
index_value underlying=SPX value=2790
  status halted rth reason=level_1
2023-09-19 10:00 index_value underlying=SPX value=1000
  now status open rth

== It stands in for the prior close only if there is no other
16:00 index_close underlying=SPX value=4000
16:20 index_value underlying=SPX value=3200
  status halted curb reason=level_3

== On an early close, a close from 13:00 on is today's
2023-11-24 09:00 index_close underlying=SPX value=4000
13:00 index_close underlying=SPX value=3240
13:05 index_value underlying=SPX value=3160
  status halted rth reason=level_3
