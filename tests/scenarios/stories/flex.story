# Rules 4.21 and 5.70 to 5.72: FLEX options.
let CALL = root=SPX expiry=2024-03-13 right=call
let TERMS = $CALL strike=4512.34
let DAC = $TERMS dac_delta=0.40 dac_reference=4500
let PERCENT = $CALL strike_percent=101.5
2023-09-12

== An order is auctioned for as long as it asks, and its rest is cancelled
10:00 flex_order X/x1 buy 10@50.01 $TERMS auction_seconds=60
  auction_started 1 buy 10@50.01 kind=flex symbol="4SPX  240313C04512340" ends_at=10:01
  feed auction auction_id=1 kind=flex
auction_response R/r1 1 4@49.99
auction_response S/s1 1 4@50.02
10:01
  trade X/x1 R/r1 4@49.99 kind=flex
  feed trade 4@49.99 kind=flex
  cancelled S/s1 4 auction_over 5.72(c)
  cancelled X/x1 6 auction_over 5.72(c)
  auction_ended 1 4

== Best price, then Priority Customers, then pro-rata with each firm capped at the order's size
10:00 flex_order X/x1 sell 20@50 $TERMS
auction_response R/r1 1 900@50
auction_response S/s1 1 10@50
auction_response C/c1 1 3@50 capacity=C
auction_response T/t1 1 8@51
10:00:03
  trade T/t1 X/x1 8@51.00
  trade C/c1 X/x1 3@50.00
  trade R/r1 X/x1 6@50.00
  trade S/s1 X/x1 3@50.00
  cancelled R/r1 894 auction_over 5.72(c)
  cancelled S/s1 7 auction_over 5.72(c)

== There is no book: opposite orders have an auction each
10:00 flex_order X/x1 buy 1@50 $TERMS
flex_order Y/y1 sell 1@50 $TERMS
replace X/x1 qty=2
  rejected X/x1 in_auction 5.72(c)
10:00:03
  cancelled X/x1 1 auction_over 5.72(c)
  cancelled Y/y1 1 auction_over 5.72(c)

== Style and settlement are part of the series
10:00 flex_order X/x1 buy 1@50 $TERMS style=american settlement=am
  accepted X/x1 symbol="1SPX  240313C04512340"
flex_order X/x2 buy 1@50 $TERMS settlement=asian
  accepted X/x2 symbol="5SPX  240313C04512340"
flex_order X/x3 buy 1@5 root=SPY expiry=2038-09-10 right=put strike=0.01 style=american
  accepted X/x3 symbol="3SPY  380910P00000010"

== Terms that make no series are refused
10:00 flex_order X/x1 buy 1@50 $CALL
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS strike_percent=100
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $CALL strike=4500.001
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $CALL strike=100000
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS expiry=2023-09-12
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS expiry=2023-09-16
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS expiry=2038-09-13
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS style=american settlement=cliquet
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS root=SPY settlement=am
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS root=NOPE
  rejected X/x1 unknown_root -
flex_order X/x1 buy 1@50.005 $TERMS
  rejected X/x1 off_tick 5.4

== An auction lasts 3 seconds to 5 minutes, and ends before its session does
10:00 flex_order X/x1 buy 1@50 $TERMS auction_seconds=2
  rejected X/x1 bad_auction_length 5.72(c)
flex_order X/x1 buy 1@50 $TERMS auction_seconds=301
  rejected X/x1 bad_auction_length 5.72(c)
16:10 flex_order X/x1 buy 1@50 $TERMS auction_seconds=300 sessions=all
  rejected X/x1 bad_auction_length 5.72(c)
flex_order X/x1 buy 1@50 $TERMS auction_seconds=299
  accepted X/x1

== In GTH it begins at 20:15, for All Sessions orders
20:14:59 flex_order X/x1 buy 1@50 $TERMS sessions=all
  rejected X/x1 flex_not_open 5.71(b)
20:15 flex_order X/x1 buy 1@50 $TERMS sessions=rth_curb
  rejected X/x1 outside_designation 5.6(c)
flex_order X/x1 buy 1@50 $TERMS sessions=all
auction_response R/r1 1 1@50
20:15:03
  trade X/x1 R/r1 1@50.00 session=gth trade_date=2023-09-13

== In RTH it begins with the first index value after 09:30, ahead of the rotation
09:29:59 index_value SPX 4500
09:30:05 flex_order X/x1 buy 1@50 $TERMS
  rejected X/x1 flex_not_open 5.71(b)
index_value SPX 4500
flex_order X/x1 buy 1@50 $TERMS
  accepted X/x1
  now status queuing rth root=SPX

== In Curb it begins at 16:15
16:15 flex_order X/x1 buy 1@50 $TERMS
  rejected X/x1 rth_is_over 5.6(d)
flex_order X/x1 buy 1@50 $TERMS sessions=rth_curb
auction_response R/r1 1 1@50
16:15:03
  trade X/x1 R/r1 1@50.00 condition=v

== A halt ends an auction without a trade, and none starts in one
10:00 flex_order X/x1 buy 1@50 $TERMS
auction_response R/r1 1 1@50
market_decline level=1
  cancelled R/r1 1 auction_over 5.72(c)
  cancelled X/x1 1 auction_over 5.72(c)
flex_order X/x1 buy 1@50 $TERMS
  rejected X/x1 flex_not_open 5.71(b)

== DAC orders and percentage strikes do not trade outside RTH
02:00 flex_order X/x1 buy 1@50 $DAC sessions=all
  rejected X/x1 must_be_rth_only 5.6(c)
flex_order X/x1 buy 1@2 $PERCENT
  rejected X/x1 outside_designation 5.6(c)
flex_order X/x1 buy 1@2 $PERCENT sessions=all
  rejected X/x1 must_be_rth_only 5.70
16:20 flex_order X/x1 buy 1@50 $DAC sessions=rth_curb
  rejected X/x1 must_be_rth_only 5.6(c)
flex_order X/x1 buy 1@2 $PERCENT
  rejected X/x1 rth_is_over 5.6(d)

== DAC needs an index or ETP, a fixed strike, plain settlement, a delta and a reference
| roots.AAPL.kind = "equity"
10:00 flex_order X/x1 buy 1@50 $DAC root=AAPL
  rejected X/x1 bad_dac 5.70(a)
flex_order X/x1 buy 1@2 $PERCENT dac_delta=0.40 dac_reference=4500
  rejected X/x1 bad_dac 5.70(a)
flex_order X/x1 buy 1@50 $DAC settlement=asian
  rejected X/x1 bad_dac 5.70(a)
flex_order X/x1 buy 1@50 $DAC right=put
  rejected X/x1 bad_dac 5.70(a)
flex_order X/x1 buy 1@50 $TERMS dac_delta=0.40
  rejected X/x1 bad_dac 5.70(a)
flex_order X/x1 buy 1@50 $DAC root=SPY
  accepted X/x1

== A DAC trade moves by delta times the underlying's move, once, at the close
10:00 index_value SPX 4490
flex_order X/x1 buy 1@50 $DAC
auction_response R/r1 1 1@50
flex_order X/x2 buy 1@5 $TERMS right=put dac_delta=-0.50
auction_response R/r2 2 1@5
10:00:03
  trade X/x1 R/r1 1@50.00
  trade X/x2 R/r2 1@5.00
15:59:59 index_close SPX 4400
  no trade_corrected
16:00 index_close VIX 15
  no trade_corrected
# The put would fall by 10.00, and stops at a penny.
index_close SPX 4510
  trade_corrected 1 54.00 dac
  trade_corrected 2 0.01 dac
  feed correction trade_id=1 price=50.00 new_price=54.00 reason=dac
index_close SPX 4520
  no trade_corrected
17:00
  feed summary symbol="4SPX  240313C04512340" volume=1 close=54.00

== One made after the close is known is adjusted at once
16:01 index_close SPX 4510
flex_order X/x1 buy 1@50 $DAC
auction_response R/r1 1 1@50
16:01:03
  trade X/x1 R/r1 1@50.00
  trade_corrected 1 54.00 dac
2023-09-13 10:00 flex_order X/x2 buy 1@50 $DAC
auction_response R/r2 2 1@50
10:00:03
  trade X/x2 R/r2 1@50.00
  no trade_corrected

== A close that comes next morning still fixes it, unless it was busted
10:00 flex_order X/x1 buy 2@50 $DAC
auction_response R/r1 1 1@49
auction_response R/r2 1 1@50
10:00:03
  trade X/x1 R/r1 1@49.00
  trade X/x1 R/r2 1@50.00
error_ruling 1 bust official=Desk
2023-09-13 08:00 index_close SPX 4490
  no trade_corrected 1
  trade_corrected 2 46.00 dac
  feed summary trade_date=2023-09-12 volume=1 close=46.00

== The close turns a percentage strike and price into dollars
10:00 flex_order X/x1 buy 3@2.25 $PERCENT
auction_response R/r1 1 3@2.25
10:00:03
  trade X/x1 R/r1 3@2.25 symbol="4SPX  240313C0101.50%"
16:00 index_close SPX 4400
  trade_corrected 1 99.00 percent_strike new_symbol="4SPX  240313C04466000"
# Its figures stay with the symbol that it traded as.
error_ruling 1 adjust price=98 official=Desk
  trade_corrected 1 98.00 desk symbol="4SPX  240313C04466000"
17:00
  feed summary symbol="4SPX  240313C0101.50%" volume=3 close=98.00
  no feed summary symbol="4SPX  240313C04466000"

== A customer's limit is turned into dollars too
10:00 flex_order X/x1 buy 1@2.25 $PERCENT capacity=C
auction_response R/r1 1 1@2
10:00:03
  trade X/x1 R/r1 1@2.00
16:00 index_close SPX 4400
error_claim R 1 catastrophic
error_ruling 1 theoretical_price=95 official=Desk
  trade_corrected 1 92.00 catastrophic_error

== A response needs the GTH authorisation in GTH, and none in Curb
| firms.R = {}
02:00 flex_order X/x1 buy 1@50 $TERMS sessions=all
auction_response R/r1 1 1@50
  rejected R/r1 no_gth_authorisation 3.61
16:20 flex_order X/x2 buy 1@50 $TERMS sessions=all
  02:00:03 cancelled X/x1 1 auction_over 5.72(c)
auction_response R/r2 2 1@50
  accepted R/r2

== A FLEX order is held to the firm's permissions and limits, like any other
| firms.X = { max_open_orders = 1 }
10:00 flex_order X/x1 buy 1@50 $TERMS sessions=all
  rejected X/x1 no_gth_authorisation 3.61
flex_order X/x1 buy 0@50 $TERMS
  rejected X/x1 bad_size 1.1
flex_order X/x1 buy 1@50 $TERMS
flex_order X/x1 buy 1@50 $TERMS
  rejected X/x1 duplicate_id -
flex_order X/x2 buy 1@50 $TERMS
  rejected X/x2 too_many_orders -

== A strike of zero is refused, and so is a DAC reference with no delta
10:00 flex_order X/x1 buy 1@50 $CALL strike=0
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@50 $TERMS dac_reference=4500
  rejected X/x1 bad_dac 5.70(a)

== The close leaves a trade with a fixed strike and no DAC alone
10:00 flex_order X/x1 buy 1@50 $TERMS
auction_response R/r1 1 1@50
10:00:03
  trade X/x1 R/r1 1@50.00
16:00 index_close SPX 4510
  no trade_corrected
