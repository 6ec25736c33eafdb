# Rule 5.37(a), (b) and (f): what may start an AIM, and the cross of two customers.
series XSP231215C00450000
let TEN = kind=aim contras=[{"firm": "INIT", "id": "i", "qty": 10}]
let FIFTY = kind=aim contras=[{"firm": "INIT", "id": "j", "qty": 50}]
let CUSTOMERS = kind=aim capacity=C contras=[{"firm": "INIT", "id": "i", "qty": 10, "capacity": "C"}]

== The stop must be within the NBBO, and better the book's own side
2023-09-12 10:00 quote MM 10@1.00 10@1.20
away_quote 10@0.95 10@1.10
paired_order INIT/a buy 10@1.11 $TEN
  rejected INIT/a bad_stop 5.37
paired_order INIT/a buy 10@1.00 $TEN
  rejected INIT/a bad_stop 5.37
paired_order INIT/a sell 10@0.99 $TEN
  rejected INIT/a bad_stop 5.37
paired_order INIT/a sell 10@1.11 $TEN
  rejected INIT/a bad_stop 5.37
paired_order INIT/a buy 10@1.10 $TEN attributable=true
  auction_started 1 customer=false attributed_to=INIT

== A customer may be stopped at the bid, unless that is a customer's too
2023-09-12 10:00 quote MM 10@1.00 10@1.20
paired_order INIT/b buy 50@1.00 $FIFTY capacity=C
  auction_started 1
order CUST/c sell 1@1.20 capacity=C
paired_order INIT/a sell 10@1.20 $TEN capacity=C
  rejected INIT/a auction_running 5.37
10:00:00.1
  trade INIT/b INIT/j 50@1.00
paired_order INIT/a sell 10@1.20 $TEN capacity=C
  rejected INIT/a bad_stop 5.37

== A class may let anyone be stopped at the bid
| roots.XSP.paired_betters_own_side = false
2023-09-12 10:00 quote MM 10@1.00 10@1.20
paired_order INIT/a buy 10@1.00 $TEN
  auction_started 1

== Under 50 contracts, it must improve a market that is one tick wide
2023-09-12 10:00 away_quote 10@1.00 10@1.01
paired_order INIT/a buy 10@1.01 $TEN
  rejected INIT/a bad_stop 5.37
paired_order INIT/b buy 50@1.01 $FIFTY
  auction_started 1

== The step is a penny, whatever the tick
series VIX231220C00020000
2023-09-12 10:00 paired_order INIT/a buy 10@3.01 $TEN
  auction_started 1
auction_response A/r 1 10@3.005
  rejected A/r off_tick 5.4

== It needs an open series, a session that it may trade in, and an NBBO that is not crossed
2023-09-12 09:20 paired_order INIT/a buy 10@1.05 $TEN
  rejected INIT/a not_open 5.31(b)
10:00 away_quote 10@1.10 10@1.00
paired_order INIT/a buy 10@1.05 $TEN
  rejected INIT/a crossed_market 5.37
21:00 paired_order INIT/a buy 10@1.05 $TEN
  rejected INIT/a outside_designation 5.6(c)

== The pair must make sense
2023-09-12 10:00 paired_order INIT/a buy 11@1.05 $TEN
  rejected INIT/a unbalanced_cross 5.6(c)
paired_order INIT/i buy 10@1.05 $TEN
  rejected INIT/i duplicate_id -
paired_order INIT/a buy 10@1.05 $TEN auto_match=true last_priority=true
  rejected INIT/a bad_pair 5.37
paired_order INIT/a buy 10@1.05 $TEN auto_match_limit=1.06
  rejected INIT/a bad_pair 5.37
paired_order INIT/a buy 10@1.05 $TEN auto_match_limit=1.015
  rejected INIT/a off_tick 5.4
paired_order INIT/a buy 10@1.05 $TEN symbol=-
  rejected INIT/a bad_pair 5.37

== A contra needs the permissions of any order
| firms.P = {gth = false, max_order_qty = 5}
2023-09-12 10:00 paired_order INIT/a buy 10@1.05 kind=aim sessions=all contras=[{"firm": "P", "id": "p", "qty": 10}]
  rejected INIT/a no_gth_authorisation 3.61
paired_order INIT/a buy 10@1.05 kind=aim contras=[{"firm": "P", "id": "p", "qty": 10}]
  rejected INIT/a over_max_size 5.34(c)

== SPX keeps its ticks, shows the stop, and takes 10 contracts at most in RTH
series SPXW231215C04500000
2023-09-12 10:00 paired_order INIT/a buy 10@3.05 $TEN
  rejected INIT/a off_tick 5.4
paired_order INIT/b buy 50@3.10 $FIFTY
  rejected INIT/b bad_paired_size 5.37
paired_order INIT/a buy 10@3.10 $TEN
  auction_started 1 buy 10@3.10
auction_response A/r 1 10@2.99
  rejected A/r off_tick 5.4
10:00:00.1
  trade INIT/a INIT/i 10@3.10
16:20 paired_order INIT/b buy 50@3.10 $FIFTY sessions=rth_curb
16:20:00.1
  trade INIT/b INIT/j 50@3.10 condition=v
21:00 paired_order INIT/b buy 50@3.10 $FIFTY sessions=all
21:00:00.1
  trade INIT/b INIT/j 50@3.10 session=gth condition=a

== Before 2021-02-22 SPX had AIM in GTH alone, and hid the stop
series SPXW211217C04500000
2021-02-19 04:00 paired_order INIT/b buy 50@3.10 $FIFTY sessions=all
  auction_started 1 buy 50@-
04:00:00.1
  trade INIT/b INIT/j 50@3.10
10:00 paired_order INIT/a buy 10@3.10 $TEN
  rejected INIT/a auction_not_offered 5.37
2021-02-22 10:00 paired_order INIT/a buy 10@3.10 $TEN
  auction_started 2 buy 10@3.10

== Two customers cross at once, on a tick, within the NBBO and not at a customer's price
| roots.XSP.ticks = "0.05"
2023-09-12 10:00 quote MM 10@1.00 10@1.20
order CUST/c sell 1@1.20 capacity=C
paired_order INIT/a buy 10@1.03 $CUSTOMERS
  rejected INIT/a off_tick 5.4
paired_order INIT/a buy 10@0.95 $CUSTOMERS
  rejected INIT/a bad_stop 5.37
paired_order INIT/a buy 10@1.20 $CUSTOMERS
  rejected INIT/a bad_stop 5.37
paired_order INIT/a buy 10@1.00 $CUSTOMERS
  trade INIT/a INIT/i 10@1.00 condition=c aggressor=-
  no auction_started

== With two units, the ids of a pair lead to its unit
| units = 2
series VIX231220C00020000
2023-09-12 10:00 paired_order INIT/a buy 10@1.05 $TEN
  auction_started 1000000000001
cancel firm=INIT id=i
  rejected INIT/i pair_is_firm 5.37
order INIT/i buy 1@1.00 symbol=SPXW231215C04500000
  rejected INIT/i duplicate_id -
