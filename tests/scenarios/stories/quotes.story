# Rule 5.5(c): market makers' quotes, alone and in bulk.
let CALL = SPXW231215C04500000
let PUT = SPXW231215P04500000
let VIX = VIX231220C00015000
series $CALL
2023-09-12 10:00

== A firm has one bid and one offer in a series, and size 0 withdraws a side
quote MM 10@1.00 10@1.20
quote MM 5@0.95 6@1.25
  now bbo 5@0.95 6@1.25
quote MM 0 6@1.25
  now bbo 0 6@1.25

== A quote can move past its own old price
quote MM 10@1.00 10@1.20
quote MM 10@1.20 10@1.40
  now bbo 10@1.20 10@1.40

== Quotes are Day interest
quote MM 10@1.00 0
quote M2 5@0.95 0 sessions=all
16:15
  cancelled MM/- 10 day_ended 5.6(d)
17:00
  cancelled M2/- 5 day_ended 5.6(d)

== Only a pure size cut keeps priority
quote UP 5@1.00 0
quote SAME 5@1.00 0
quote CUT 5@1.00 0
order A/a1 buy 5@1.00
quote UP 6@1.00 0
quote SAME 5@1.00 0
quote CUT 4@1.00 0
order B/b1 sell 20@1.00
  trade CUT B/b1 4@1.00
  trade A/a1 B/b1 5@1.00
  trade UP B/b1 6@1.00
  trade SAME B/b1 5@1.00

== A rejected update removes the old quote
quote MM 10@1.00 7@1.20
quote MM 10@1.20 10@1.20
  rejected MM/- crossed_quote 5.5(c)
  cancelled MM/- 10 quote_rejected 5.5(c)
  cancelled MM/- 7 quote_rejected 5.5(c)
  now bbo 0 0

== A quote takes an order, but never market-maker interest
order A/a1 sell 2@1.10
order M2/m1 sell 5@1.15 capacity=M
quote MM 10@1.15 10@1.40
  trade MM A/a1 2@1.10
  cancelled MM/- 8 would_take_quote 5.32(c)
  now bbo 0 5@1.15

== A quote far through the market is rejected
order A/a1 sell 2@10.00
quote MM 1@10.60 1@11.00
  rejected MM fat_finger 5.34(a)
quote MM 1@10.50 1@11.00
  trade MM A/a1 1@10.00

== A quote is price-adjusted, or cancelled back, like an order
away_quote 10@1.00 10@1.20
quote MM 10@1.20 10@1.40
  now bbo 10@1.15 10@1.40
quote M2 10@1.20 0 cancel_back=true
  cancelled M2/- 10 would_lock 5.32(c)

== A quote can carry an MTP modifier
order MM/m1 sell 5@1.10 mtp=mcn capacity=F
quote MM 10@1.10 0 mtp=mco
  cancelled MM/m1 5 self_trade 5.6(c)
  now bbo 10@1.10 0

== Each series of a bulk quote stands or falls alone, in whichever matching unit
| units = 2
let GOOD = {"symbol": "$CALL", "bid": "1.00", "bid_qty": 5}
let OFF_TICK = {"symbol": "$PUT", "bid": "1.01", "bid_qty": 5}
let OTHER_UNIT = {"symbol": "$VIX", "ask": "2.01", "ask_qty": 7}
bulk_quote firm=MM quotes=[$GOOD, $OFF_TICK, $OTHER_UNIT]
  rejected MM/- off_tick 5.4 symbol=$PUT
  now bbo 5@1.00 0
  now bbo 0 7@2.01 symbol=$VIX

== A quote does not trade through market-maker interest to reach an order behind it
quote M2 0 5@1.10
order A/a1 sell 2@1.15
quote MM 10@1.15 0
  cancelled MM/- 10 would_take_quote 5.32(c)
  now bbo 0 5@1.10

== An offer is checked as a bid is, even when it comes alone
quote MM 0 10@1.21
  rejected MM/- off_tick 5.4
quote MM 0 1000000@1.20
  rejected MM/- bad_size 1.1

== A size cut that changes the quote's sessions takes the new ones
quote MM 10@1.00 0
quote MM 5@1.00 0 sessions=all
16:20
  now bbo 5@1.00 0

== A quote in a series that has expired is rejected
quote MM 10@1.00 10@1.20 symbol="SPXW  230911C04500000"
  rejected MM/- series_expired 4.13 symbol="SPXW  230911C04500000"

== So is one in a root that is not traded here
quote MM 10@1.00 10@1.20 symbol="NOPE  231215C00100000"
  rejected MM/- unknown_root - symbol="NOPE  231215C00100000"
