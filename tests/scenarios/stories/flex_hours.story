# Rules 5.6(c), 5.70 and 5.71: the sessions in which each kind of FLEX order is taken.
let TERMS = root=SPX expiry=2024-03-13 right=call strike=4500
let DAC = $TERMS dac_delta=0.40
let CLIQUET = root=SPX expiry=2024-09-12 right=call strike_percent=100 settlement=cliquet
2023-09-12

== A DAC order sent in GTH is auctioned when FLEX opens for RTH, at the reference price of then
02:00 flex_order X/x1 buy 1@50 $DAC auction_seconds=60
  accepted X/x1
  no auction_started
09:29 index_value SPX 4400
09:30:05
  no auction_started
index_value SPX 4500
  auction_started 1 buy 1@50.00 ends_at=09:31:05
auction_response R/r1 1 1@50
09:31:05
  trade X/x1 R/r1 1@50.00 session=rth
16:00 index_close SPX 4510
  trade_corrected 1 54.00 dac

== Those sent while queuing wait too, in order, and a reference that was given stands
09:20 flex_order X/x1 buy 1@50 $DAC dac_reference=4490
09:30:01 flex_order Y/y1 sell 2@51 $DAC
09:30:02 index_value SPX 4500
  auction_started 1 buy 1@50.00
  auction_started 2 sell 2@51.00
auction_response R/r1 1 1@50
09:30:05
  trade X/x1 R/r1 1@50.00
  cancelled Y/y1 2 auction_over 5.72(c)
16:00 index_close SPX 4510
  trade_corrected 1 58.00 dac

== It can be cancelled while it waits, but not replaced
02:00 flex_order X/x1 buy 2@50 $DAC
replace X/x1 qty=1
  rejected X/x1 flex_waiting 5.72(c)
cancel X/x1
  cancelled X/x1 2 requested -
09:30:05 index_value SPX 4500
  no auction_started

== Its terms are checked when it is sent
02:00 flex_order X/x1 buy 1@50 $DAC auction_seconds=2
  rejected X/x1 bad_auction_length 5.72(c)
flex_order X/x1 buy 1@50 $DAC dac_reference=0
  rejected X/x1 bad_dac 5.70(a)

== If FLEX opens with no value of the underlying, one with no reference is cancelled
02:00 flex_order X/x1 buy 1@50 $DAC
09:30:30
  cancelled X/x1 1 bad_dac 5.70(a)

== It waits through a halt of the opening
02:00 flex_order X/x1 buy 1@50 $DAC
09:29 halt root=SPX officials=["One", "Two"] officer=Three
09:30:05 index_value SPX 4500
  no auction_started
09:40 resume root=SPX officials=["One", "Two"] officer=Three
  auction_started 1 buy 1@50.00

== It waits while DAC is switched off, and is cancelled if its auction would outlast RTH
02:00 flex_order X/x1 buy 1@50 $DAC auction_seconds=300
rule_change settings={"roots": {"SPX": {"disabled": ["dac"]}}}
09:30:05 index_value SPX 4500
  no auction_started
16:12 rule_change settings={"roots": {"SPX": {"disabled": []}}}
  cancelled X/x1 1 bad_auction_length 5.72(c)

== Without the correction a DAC order is refused before RTH
| corrections = []
02:00 flex_order X/x1 buy 1@50 $DAC dac_reference=4500
  rejected X/x1 outside_designation 5.6(c)
09:20 flex_order X/x1 buy 1@50 $DAC dac_reference=4500
  rejected X/x1 flex_not_open 5.71(b)

== A Cliquet percentage strike trades in GTH, and the close of its trade date fixes it
16:00 index_close SPX 4000
21:00 flex_order X/x1 buy 1@5 $CLIQUET sessions=all
auction_response R/r1 1 1@5
21:00:03
  trade X/x1 R/r1 1@5.00 session=gth trade_date=2023-09-13
  no trade_corrected
2023-09-13 08:00 index_close SPX 4000
  no trade_corrected
16:00 index_close SPX 4400
  trade_corrected 1 220.00 percent_strike new_symbol="6SPX  240912C04400000"

== In Curb that close is known, and fixes it at once
16:00 index_close SPX 4400
16:20 flex_order X/x1 buy 1@5 $CLIQUET sessions=rth_curb
auction_response R/r1 1 1@5
16:20:03
  trade X/x1 R/r1 1@5.00 session=curb
  trade_corrected 1 220.00 percent_strike

== It can still be switched off
| roots.SPX.curb.disabled = ["percent_strike"]
16:20 flex_order X/x1 buy 1@5 $CLIQUET sessions=rth_curb
  rejected X/x1 disabled 5.6(a)

== Without the correction it is RTH Only
| corrections = []
16:20 flex_order X/x1 buy 1@5 $CLIQUET sessions=rth_curb
  rejected X/x1 must_be_rth_only 5.70

== A FLEX order may be Attributable or Electronic Only, but there is no floor
10:00 flex_order X/x1 buy 1@50 $TERMS attributable=true electronic_only=true
  accepted X/x1
flex_order X/x2 buy 1@50 $TERMS not_held=true
  rejected X/x2 floor_only 5.6(c)

== Switching FLEX off ends its auctions without a trade
10:00 flex_order X/x1 buy 1@50 $TERMS
auction_response R/r1 1 1@50
10:00:01 rule_change settings={"roots": {"SPX": {"disabled": ["flex"]}}}
  cancelled R/r1 1 auction_over 5.72(c)
  cancelled X/x1 1 auction_over 5.72(c)
