# Rule 5.39: the solicitation auction.
series SPY231215C00450000
let PAIR = kind=sam contras=[{"firm": "SOL", "id": "s", "qty": 500}]
2023-09-12 10:00 quote MM 10@2.00 10@2.20

== Better prices that cannot fill it all leave it to the solicited order
paired_order INIT/a buy 500@2.10 $PAIR
  auction_started 1 buy 500@2.10 kind=sam
auction_response A/r 1 300@2.08
auction_response B/r 1 150@2.09
auction_response C/r 1 500@2.10
10:00:00.1
  trade INIT/a SOL/s 500@2.10 condition=a
  cancelled A/r 300 auction_over 5.39
  cancelled B/r 150 auction_over 5.39
  cancelled C/r 500 auction_over 5.39

== Better prices that can fill it all do
paired_order INIT/a buy 500@2.10 $PAIR
auction_response A/r 1 300@2.08
auction_response B/r 1 200@2.09
10:00:00.1
  trade INIT/a A/r 300@2.08
  trade INIT/a B/r 200@2.09
  cancelled SOL/s 500 auction_over 5.39

== Interest that a risk trip would cancel does not count towards filling it
| firms.A.risk = [{counter = "count", limit = 1, underlying = "SPY"}]
paired_order INIT/a buy 500@2.10 $PAIR
auction_response A/r 1 300@2.08
auction_response A/s 1 200@2.09
10:00:00.1
  trade INIT/a SOL/s 500@2.10
  cancelled A/r 300 auction_over 5.39
  cancelled A/s 200 auction_over 5.39
paired_order INIT/a buy 500@2.10 $PAIR
auction_response A/r 2 300@2.08
auction_response A/s 2 200@2.08
auction_response B/r 2 200@2.09
10:00:00.2
  trade INIT/a A/r 300@2.08
  cancelled A/s 200 risk_limit 5.34(c)
  trade INIT/a B/r 200@2.09
  cancelled SOL/s 500 auction_over 5.39

== Nor do the solicited firm's own responses, beyond the one that would trip it
| firms.SOL.risk = [{counter = "count", limit = 1}]
paired_order INIT/a buy 500@2.10 $PAIR
auction_response SOL/r1 1 300@2.08
auction_response SOL/r2 1 200@2.09
10:00:00.1
  trade INIT/a SOL/s 500@2.10
  cancelled SOL/r1 300 firm_risk_limit 5.34(c)
  cancelled SOL/r2 200 firm_risk_limit 5.34(c)

== With a customer at the stop, other interest fills it if it can
paired_order INIT/a buy 500@2.10 $PAIR
auction_response A/r 1 600@2.10
order CUST/c sell 10@2.10 capacity=C
10:00:00.1
  trade INIT/a CUST/c 10@2.10
  trade INIT/a A/r 490@2.10
  cancelled SOL/s 500 auction_over 5.39
  cancelled A/r 110 auction_over 5.39

== A class may let that customer block the pair, unless better prices can fill it
| roots.SPY.sam_fills_at_stop = false
order CUST/c sell 10@2.10 capacity=C
paired_order INIT/a buy 500@2.10 $PAIR
auction_response A/r 1 600@2.10
10:00:00.1
  cancelled INIT/a 500 sam_blocked 5.39
  cancelled SOL/s 500 sam_blocked 5.39
  cancelled A/r 600 auction_over 5.39

== If other interest cannot fill it, both orders are cancelled
order CUST/c sell 10@2.10 capacity=C
paired_order INIT/a buy 500@2.10 $PAIR
10:00:00.1
  cancelled INIT/a 500 sam_blocked 5.39
  cancelled SOL/s 500 sam_blocked 5.39
  auction_ended 1 0

== So they are if the stop is now outside the book's best price
paired_order INIT/a buy 500@2.10 $PAIR
order S/s sell 10@2.09
10:00:00.1
  cancelled INIT/a 500 sam_blocked 5.39
  cancelled SOL/s 500 sam_blocked 5.39

== A bid above the stop ends it early
paired_order INIT/a buy 500@2.10 $PAIR
order B/b buy 1@2.11
  trade INIT/a SOL/s 500@2.10

== It is for 500 contracts or more, solicited, with no auto-match, and not in Cboe's own indexes
paired_order INIT/a buy 499@2.10 kind=sam contras=[{"firm": "SOL", "id": "s", "qty": 499}]
  rejected INIT/a bad_paired_size 5.39
paired_order INIT/a buy 500@2.10 kind=sam contras=[{"firm": "INIT", "id": "s", "qty": 500, "capacity": "F"}]
  rejected INIT/a bad_pair 5.39
paired_order INIT/a buy 500@2.10 $PAIR auto_match=true
  rejected INIT/a bad_pair 5.39
paired_order INIT/a buy 500@2.21 $PAIR
  rejected INIT/a bad_stop 5.39
paired_order INIT/a buy 500@2.10 $PAIR symbol=SPXW231215C04500000
  rejected INIT/a auction_not_offered 5.39
paired_order INIT/a buy 500@2.10 $PAIR symbol=VIX231220C00020000
  rejected INIT/a auction_not_offered 5.39
paired_order INIT/a buy 500@2.10 $PAIR symbol=XSP231215C00450000
  rejected INIT/a auction_not_offered 5.39
