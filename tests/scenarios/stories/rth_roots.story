# Rules 5.1(b) and 5.7: roots that trade in RTH alone.
| roots.AAPL.kind = "equity"
series AAPL231215C00180000
2023-09-12

== An equity root queues from 07:30, opens on a trade and closes at 16:00
07:29:59 order A/a1 buy 5@1.00
  rejected A/a1 closed 5.7
07:30 order A/a1 buy 5@1.00
  status queuing rth
09:29:59 underlying_trade underlying=AAPL price=179
09:30:05 underlying_trade underlying=AAPL price=179
  no status
09:30:06
  status open rth
16:00
  cancelled A/a1 5 day_ended 5.6(d)
  status closed

== A designated ETF and an index trade to 16:15, and have no Curb
15:00
16:15
  status closed root=RUT
  status closed root=SPY

== An RTH root takes RTH Only orders and quotes alone
10:00 order A/a1 buy 5@1.00 sessions=all
  rejected A/a1 rth_root 5.6(c)
order A/a2 buy 5@1.00 sessions=rth_curb
  rejected A/a2 rth_root 5.6(c)
quote MM 5@1.00 5@1.20 sessions=all
  rejected MM rth_root 5.6(c)

== Its GTC orders can be cancelled until 17:15, and then not before 07:30
10:00 order A/a1 buy 5@1.00 tif=gtc
order A/a2 buy 5@1.00 tif=gtc
17:14 cancel A/a1
  cancelled A/a1 5 requested -
21:00 cancel A/a2
  rejected A/a2 cancels_closed 5.7(e)
2023-09-13 07:30 cancel A/a2
  cancelled A/a2 5 requested -

== A market order is cancelled if the stock is in a limit state as the rotation starts
09:00 quote MM 10@1.00 10@1.20
order A/market buy 2
order B/limit buy 3@1.20
09:30 underlying_limit_state underlying=AAPL active=true
underlying_trade underlying=AAPL price=179
09:30:01
  cancelled A/market 2 underlying_limit_state 5.31(i)
  trade B/limit MM 3@1.20

== A market order is rejected while the stock is in a limit state
10:00 quote MM 10@1.00 10@1.20
underlying_limit_state underlying=AAPL active=true
order A/a1 buy 2
  rejected A/a1 underlying_limit_state 5.6(b)
underlying_limit_state underlying=AAPL active=false
order A/a1 buy 2
  trade A/a1 MM 2@1.20
