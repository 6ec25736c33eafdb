# Rule 5.31(h): the desk puts back a rotation whose time has come, but which has not run.
series SPXW231215C04500000
2023-09-12 09:20 quote MM 10@1.00 10@1.20

== It opens at the desk's time, whenever the index comes
| index_wait = "never"
09:30:05 delay_opening root=SPXW opens_at=09:45
  notice delay_opening
09:31 index_value underlying=SPX value=4500
09:40 rule_change settings={"seed": 1}
09:45
  status open rth
  now bbo 10@1.00 10@1.20

== Without the correction the desk is refused
| corrections = []
09:30:05 delay_opening root=SPXW opens_at=09:45
  rejected - bad_calendar_change 5.1

== It can be put back in the second after the index, and again, but not brought forward
09:30:05 index_value underlying=SPX value=4500
delay_opening root=SPXW opens_at=09:45
09:40 delay_opening root=SPXW opens_at=09:44
  rejected - bad_calendar_change 5.1
delay_opening root=SPXW opens_at=09:50
09:50
  status open rth
  no notice index_wait root=SPXW

== A rotation that has run cannot be put back
09:30:05 index_value underlying=SPX value=4500
09:30:06 delay_opening root=SPXW opens_at=09:45
  rejected - bad_calendar_change 5.1
  no notice
  now status open rth

== The delay is for that day alone
09:30:05 delay_opening root=SPXW opens_at=09:45
16:15
  cancelled MM 10 day_ended 5.6(d)
  cancelled MM 10 day_ended 5.6(d)
2023-09-13 09:30:30
  now status open rth
