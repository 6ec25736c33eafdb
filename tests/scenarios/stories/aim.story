# Rule 5.37: how an AIM is answered, shared and ended. aim_entry.story has what may start one.
series XSP231215C00450000
let PAIR = kind=aim capacity=C contras=[{"firm": "INIT", "id": "i", "qty": 100}]
let SMALL = kind=aim capacity=C contras=[{"firm": "INIT", "id": "i", "qty": 10}]
2023-09-12 10:00 quote MM 10@1.00 10@1.10 sessions=all

== With no response the contra takes it all, after 100 ms, and the stop is not shown
paired_order INIT/a buy 100@1.03 $PAIR
  accepted firm=INIT id=a side=buy qty=100 price=1.03
  accepted firm=INIT id=i side=sell qty=100 price=1.03
  auction_started 1 buy 100@- kind=aim market=simple customer=true attributed_to=- ends_at=10:00:00.1
  feed auction auction_id=1 kind=aim qty=100 price=-
  no bbo
10:00:00.1
  trade INIT/a INIT/i 100@1.03 condition=a kind=simple
  auction_ended 1 100 kind=aim

== At one price the customer goes first, then 40% to the contra, then pro rata
order CUST/c sell 10@1.03 capacity=C
paired_order INIT/a buy 100@1.03 $PAIR
auction_response A/r 1 60@1.03
auction_response B/r 1 30@1.03
10:00:00.1
  trade INIT/a CUST/c 10@1.03
  trade INIT/a INIT/i 36@1.03
  trade INIT/a A/r 36@1.03
  trade INIT/a B/r 18@1.03
  cancelled INIT/i 64 auction_over 5.37
  cancelled A/r 24 auction_over 5.37
  cancelled B/r 12 auction_over 5.37
  bbo 10@1.00 10@1.10

== With last priority the contra has only what is left
order CUST/c sell 10@1.03 capacity=C
paired_order INIT/a buy 100@1.03 $PAIR last_priority=true
auction_response A/r 1 60@1.03
auction_response B/r 1 30@1.03
10:00:00.1
  trade INIT/a CUST/c 10@1.03
  trade INIT/a A/r 60@1.03
  trade INIT/a B/r 30@1.03
  cancelled INIT/i 100 auction_over 5.37

== Auto-match equals the others at a better price, and has 40% at the final one
paired_order INIT/a buy 100@1.03 $PAIR auto_match=true
auction_response A/r 1 20@1.01
auction_response B/r 1 100@1.02
auction_response C/r 1 50@1.02
10:00:00.1
  trade INIT/a INIT/i 20@1.01
  trade INIT/a A/r 20@1.01
  trade INIT/a INIT/i 24@1.02
  trade INIT/a B/r 24@1.02
  trade INIT/a C/r 12@1.02
  cancelled INIT/i 56 auction_over 5.37
  cancelled B/r 76 auction_over 5.37
  cancelled C/r 38 auction_over 5.37

== Auto-match stops at its limit, and completes the order where it can
paired_order INIT/a sell 100@1.05 $PAIR auto_match_limit=1.07
auction_response A/r 1 20@1.08
auction_response B/r 1 10@1.07
auction_response C/r 1 30@1.06
10:00:00.1
  trade A/r INIT/a 20@1.08
  trade INIT/i INIT/a 10@1.07
  trade B/r INIT/a 10@1.07
  trade INIT/i INIT/a 30@1.06
  trade C/r INIT/a 30@1.06
  cancelled INIT/i 60 auction_over 5.37

== Without auto-match, better prices can take it all
paired_order INIT/a buy 100@1.03 $PAIR
auction_response A/r 1 100@1.02
auction_response B/r 1 100@1.04
10:00:00.1
  trade INIT/a A/r 100@1.02
  cancelled INIT/i 100 auction_over 5.37
  cancelled B/r 100 auction_over 5.37

== Against one firm the contras have 50%, rounded down, and share it pro rata
paired_order INIT/a buy 75@1.03 kind=aim contras=[{"firm": "P", "id": "p", "qty": 50}, {"firm": "Q", "id": "q", "qty": 25}]
auction_response A/r 1 30@1.03
auction_response A/s 1 30@1.03
10:00:00.1
  trade INIT/a P/p 25@1.03
  trade INIT/a Q/q 12@1.03
  trade INIT/a A/r 30@1.03
  trade INIT/a A/s 8@1.03
  cancelled P/p 25 auction_over 5.37
  cancelled Q/q 13 auction_over 5.37
  cancelled A/s 22 auction_over 5.37

== The contra has one contract at least
paired_order INIT/a buy 10@1.03 $SMALL
auction_response A/r 1 9@1.02
auction_response B/r 1 10@1.03
10:00:00.1
  trade INIT/a A/r 9@1.02
  trade INIT/a INIT/i 1@1.03
  cancelled INIT/i 9 auction_over 5.37
  cancelled B/r 10 auction_over 5.37

== A firm's quote and responses count as one, up to the agency order's size
paired_order INIT/a buy 100@1.10 $PAIR
auction_response MM/r 1 900@1.10
auction_response B/r 1 50@1.10
10:00:00.1
  trade INIT/a INIT/i 40@1.10
  trade INIT/a MM/- 10@1.10
  trade INIT/a MM/r 30@1.10
  trade INIT/a B/r 20@1.10
  cancelled INIT/i 60 auction_over 5.37
  cancelled MM/r 870 auction_over 5.37
  cancelled B/r 30 auction_over 5.37
  bbo 10@1.00 0

== The size cap, the percentages and their rounding are settings
| roots.XSP = {paired_size_cap = false, aim_percents = [25, 15], aim_rounds_up = true}
paired_order INIT/a buy 10@1.03 $SMALL
auction_response A/r 1 30@1.03
auction_response B/r 1 10@1.03
10:00:00.1
  trade INIT/a INIT/i 2@1.03
  trade INIT/a A/r 6@1.03
  trade INIT/a B/r 2@1.03
  cancelled INIT/i 8 auction_over 5.37
  cancelled A/r 24 auction_over 5.37
  cancelled B/r 8 auction_over 5.37

== A class may give priority to those who were at the national best
| roots.XSP.aim_priority_orders = true
paired_order INIT/a buy 100@1.03 $PAIR
auction_response A/r 1 90@1.03
auction_response MM/r 1 20@1.03
10:00:00.1
  trade INIT/a INIT/i 40@1.03
  trade INIT/a A/r 45@1.03
  trade INIT/a MM/r 15@1.03
  cancelled INIT/i 60 auction_over 5.37
  cancelled A/r 45 auction_over 5.37
  cancelled MM/r 5 auction_over 5.37

== Reserve size comes after responses, and is refilled; an AON order sits it out
order R/r sell 100@1.03 max_floor=10
order N/n sell 5@1.02 aon=true
paired_order INIT/a buy 100@1.03 $PAIR
auction_response A/r 1 20@1.03
10:00:00.1
  trade INIT/a INIT/i 40@1.03
  trade INIT/a R/r 10@1.03
  trade INIT/a A/r 20@1.03
  trade INIT/a R/r 30@1.03
  restated R/r replenished 1.03
  cancelled INIT/i 60 auction_over 5.37

== The recorded market's quote takes part, and what is taken stays taken
market_quote 5@1.00 30@1.02
paired_order INIT/a buy 100@1.02 $PAIR
10:00:00.1
  trade INIT/a INIT/i 70@1.02
  trade INIT/a *market/- 30@1.02
  cancelled INIT/i 30 auction_over 5.37
market_quote 5@1.00 32@1.02
  now bbo 15@1.00 2@1.02

== A response through the bid counts at the bid, or a step above a customer's
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 1 10@0.50
10:00:00.1
  trade INIT/a A/r 10@1.00
  cancelled INIT/i 10 auction_over 5.37
order CUST/c buy 1@1.00 capacity=C
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 2 10@0.50
10:00:00.2
  trade INIT/a A/r 10@1.01
  cancelled INIT/i 10 auction_over 5.37

== A class may put that cap a step above any bid
| roots.XSP.paired_cap_betters_book = true
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 1 10@0.50
10:00:00.1
  trade INIT/a A/r 10@1.01
  cancelled INIT/i 10 auction_over 5.37

== The NBBO at the start bounds the price, until the end of 2024
paired_order INIT/a buy 10@1.05 $SMALL
quote MM 10@0.90 10@1.10
auction_response A/r 1 10@0.80
10:00:00.1
  trade INIT/a A/r 10@1.00
  cancelled INIT/i 10 auction_over 5.37

== Since then the price can follow the market
| rules_as_of = 2025-01-02
paired_order INIT/a buy 10@1.05 $SMALL
quote MM 10@0.90 10@1.10
auction_response A/r 1 10@0.80
10:00:00.1
  trade INIT/a A/r 10@0.90
  cancelled INIT/i 10 auction_over 5.37

== A response can be replaced or cancelled, and the pair cannot
paired_order INIT/a buy 10@1.05 $SMALL
auction_response INIT/r 1 10@1.04
  rejected INIT/r own_auction 5.37
auction_response A/r 1 10@1.04
auction_response B/r 1 10@1.01
replace firm=A id=r price=1.025
  rejected A/r off_tick 5.4
replace firm=A id=r qty=4 price=1.02 new_id=s
  replaced firm=A id=s qty=4 price=1.02 kept_priority=false
cancel firm=B id=r
  cancelled B/r 10 requested -
cancel firm=INIT id=a
  rejected INIT/a pair_is_firm 5.37
cancel firm=INIT id=i
  rejected INIT/i pair_is_firm 5.37
replace firm=INIT id=i price=1.06
  rejected INIT/i pair_is_firm 5.37
mass_cancel firm=INIT
  mass_cancelled count=0
10:00:00.1
  trade INIT/a A/s 4@1.02
  trade INIT/a INIT/i 6@1.05
  cancelled INIT/i 4 auction_over 5.37

== Where a pair may be cancelled, that calls the auction off
| roots.XSP = {paired_cancels = true, initiator_responds = true}
paired_order INIT/a buy 10@1.05 $SMALL
auction_response INIT/r 1 10@1.04
cancel firm=INIT id=a
  cancelled INIT/a 10 requested -
  cancelled INIT/i 10 auction_called_off 5.37
  cancelled INIT/r 10 auction_over 5.37
  auction_ended 1 0

== A bid that would rest above the stop ends it first, and one at the stop does not
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 1 10@1.02
order B/b buy 1@1.06
  trade INIT/a A/r 10@1.02
  cancelled INIT/i 10 auction_over 5.37
  auction_ended 1 10
  bbo 1@1.06 10@1.10
paired_order INIT/a buy 10@1.08 $SMALL
order B/c buy 1@1.08
  no auction_ended
order CUST/c buy 1@1.08 capacity=C
  trade INIT/a INIT/i 10@1.08
  auction_ended 2 10

== So does a quote, and a recorded one
paired_order INIT/a buy 10@1.05 $SMALL
quote MM 10@1.06 10@1.10
  trade INIT/a INIT/i 10@1.05
paired_order INIT/a buy 10@1.08 $SMALL
auction_response A/r 2 10@1.07
market_quote 5@1.09 5@1.10
  trade INIT/a A/r 10@1.07
  cancelled INIT/i 10 auction_over 5.37

== Where orders end nothing, a bid that is still above the stop at the end calls it off
| roots.XSP.paired_ends_for_orders = false
paired_order INIT/a buy 10@1.05 $SMALL
order B/b buy 1@1.06
  no auction_ended
cancel firm=B id=b
  cancelled B/b 1 requested -
10:00:00.1
  trade INIT/a INIT/i 10@1.05
paired_order INIT/a buy 10@1.05 $SMALL
order CUST/c buy 1@1.05 capacity=C
10:00:00.2
  cancelled INIT/a 10 auction_called_off 5.37
  cancelled INIT/i 10 auction_called_off 5.37

== An unrelated sell trades with the book, and what rests of it joins
paired_order INIT/a buy 10@1.05 $SMALL
order S/s sell 14@1.00
  trade MM/- S/s 10@1.00
  no auction_ended
10:00:00.1
  trade INIT/a S/s 4@1.00
  trade INIT/a INIT/i 6@1.05
  cancelled INIT/i 4 auction_over 5.37

== Large auctions overlap, and end in the order of their starting
paired_order INIT/a buy 100@1.05 $PAIR
paired_order X/a buy 50@1.05 kind=aim contras=[{"firm": "X", "id": "i", "qty": 50}]
order S/s sell 20@1.04
order B/b buy 25@1.06
  trade B/b S/s 20@1.04
  trade INIT/a INIT/i 100@1.05
  trade X/a X/i 50@1.05
  auction_ended 1 100
  auction_ended 2 50

== A halt calls it off
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 1 10@1.02
halt root=XSP officials=["One", "Two"] officer=Senior
  cancelled INIT/a 10 auction_called_off 5.37
  cancelled INIT/i 10 auction_called_off 5.37
  cancelled A/r 10 auction_over 5.37
  auction_ended 1 0

== So does a contra's kill switch
paired_order INIT/a buy 10@1.05 kind=aim contras=[{"firm": "P", "id": "p", "qty": 10}]
kill_switch firm=P
  cancelled P/p 10 kill_switch 5.34(c)
  cancelled INIT/a 10 auction_called_off 5.37
  auction_ended 1 0

== What a responder loses to a risk trip is shared again
| firms.A.risk = [{counter = "count", limit = 1, underlying = "XSP"}]
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 1 3@1.02
auction_response A/s 1 3@1.03
auction_response B/r 1 6@1.04
10:00:00.1
  trade INIT/a A/r 3@1.02
  cancelled A/s 3 risk_limit 5.34(c)
  trade INIT/a B/r 4@1.04
  trade INIT/a B/r 2@1.04
  trade INIT/a INIT/i 1@1.05
  cancelled INIT/i 9 auction_over 5.37

== A trip of the pair's own firm does not leave the agency order half filled
| firms.INIT = {disclosure = true, risk = [{counter = "count", limit = 1, underlying = "XSP"}]}
order INIT/o buy 1@0.50
paired_order INIT/a buy 10@1.05 $SMALL
auction_response A/r 1 3@1.02
10:00:00.1
  trade INIT/a A/r 3@1.02
  trade INIT/a INIT/i 7@1.05
  cancelled INIT/i 3 auction_over 5.37
  cancelled INIT/o 1 risk_limit 5.34(c)

== Once a contra's firm has reached its limit, only the contra trades on
| firms.P.risk = [{counter = "count", limit = 1}]
paired_order INIT/a buy 10@1.05 kind=aim contras=[{"firm": "P", "id": "p", "qty": 10}]
order P/o1 sell 2@1.02
order P/o2 sell 2@1.03
auction_response A/r 1 3@1.04
10:00:00.1
  trade INIT/a P/o1 2@1.02
  trade INIT/a A/r 3@1.04
  trade INIT/a P/p 5@1.05
  cancelled P/p 5 auction_over 5.37
  cancelled P/o2 2 firm_risk_limit 5.34(c)

== It then neither auto-matches nor takes its percentage, and only makes up the rest
| firms.P.risk = [{counter = "count", limit = 1}]
paired_order INIT/a buy 10@1.05 kind=aim auto_match=true contras=[{"firm": "P", "id": "p", "qty": 10}]
auction_response A/r 1 1@1.02
auction_response B/r 1 2@1.03
10:00:00.1
  trade INIT/a P/p 1@1.02
  trade INIT/a A/r 1@1.02
  trade INIT/a B/r 2@1.03
  trade INIT/a P/p 6@1.05
  cancelled P/p 3 auction_over 5.37

== Its trade is a last sale, and can be claimed as an error
order S/s buy 1@1.10 stop_price=1.05
paired_order INIT/a buy 10@1.05 $SMALL
10:00:00.1
  trade INIT/a INIT/i 10@1.05
  restated S/s elected
  trade S/s MM/- 1@1.10
error_claim INIT 1 obvious
  claim_filed trade_id=1 qualifies=false

== The close ends it in the session's last instant, with its trades
16:14:59.95 paired_order INIT/a buy 10@1.05 $SMALL
  auction_started 1 ends_at=16:14:59.999999999
16:15:01
  16:14:59.999999999 trade INIT/a INIT/i 10@1.05 session=rth condition=a

== So does its series' expiry
series XSP230912C00450000
15:59:59.95 paired_order INIT/a buy 10@1.05 $SMALL sessions=all
16:00:01
  15:59:59.999999999 trade INIT/a INIT/i 10@1.05

== A class may have the close call it off instead
| roots.XSP.paired_ends_for_close = false
16:14:59.95 paired_order INIT/a buy 10@1.05 $SMALL
  auction_started 1 ends_at=16:15:00.05
16:15
  cancelled INIT/a 10 day_ended 5.6(d)
  cancelled INIT/i 10 day_ended 5.6(d)
  auction_ended 1 0

== It does so too if the pair could have traded in a later session
| roots.XSP.paired_ends_for_close = false
17:00
  cancelled MM/- 10 day_ended 5.6(d)
  cancelled MM/- 10 day_ended 5.6(d)
2023-09-13 09:14:59.95 paired_order INIT/a buy 10@1.05 $SMALL sessions=all
09:15
  cancelled INIT/a 10 auction_called_off 5.37
  cancelled INIT/i 10 auction_called_off 5.37

== A pair that may trade in Curb runs on into it, with its responses
16:14:59.95 paired_order INIT/a buy 10@1.05 $SMALL sessions=rth_curb
auction_response A/r 1 4@1.04
16:15:00.05
  trade INIT/a A/r 4@1.04 session=curb condition=v
  trade INIT/a INIT/i 6@1.05 session=curb condition=v
  cancelled INIT/i 4 auction_over 5.37

== It does not if Curb has no AIM
| roots.XSP.curb.paired_auctions = []
16:14:59.95 paired_order INIT/a buy 10@1.05 $SMALL sessions=rth_curb
16:15:01
  16:14:59.999999999 trade INIT/a INIT/i 10@1.05 session=rth
paired_order INIT/a buy 10@1.05 $SMALL sessions=rth_curb
  rejected INIT/a auction_not_offered 5.37
