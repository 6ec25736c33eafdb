# Rules 5.70(b) and 5.72: FLEX orders with several legs.
let CALLS = root=SPX expiry=2024-03-13 right=call
let LOW = "4SPX  240313C04500000"
let HIGH = "4SPX  240313C04600000"
let VERTICAL = $CALLS legs=[{"side": "buy", "strike": 4500, "price": 50}, {"side": "sell", "strike": 4600, "price": 20}]
let STRADDLE = $CALLS strike=4500 legs=[{"side": "buy", "price": "0.03"}, {"side": "buy", "right": "put", "price": 5}]
2023-09-12

== Each leg prints at its own price, after a fill at the net price
10:00 flex_order X/x1 buy 10@30 $VERTICAL
  accepted X/x1 symbol=+1*4SPX240313C04500000,-1*4SPX240313C04600000
  auction_started 1 buy 10@30.00 kind=flex
auction_response R/r1 1 4@30
10:00:03
  complex_fill X/x1 4@30.00 leaves=6
  complex_fill R/r1 4@30.00 leaves=0
  trade X/x1 R/r1 4@50.00 symbol=$LOW kind=flex condition=g
  trade R/r1 X/x1 4@20.00 symbol=$HIGH kind=flex condition=g
  feed trade 4@50.00 kind=flex
  cancelled X/x1 6 auction_over 5.72(c)
  auction_ended 1 4

== The legs share a better price
10:00 flex_order X/x1 buy 1@30 $VERTICAL
auction_response R/r1 1 1@29.80
10:00:03
  trade X/x1 R/r1 1@49.90
  trade R/r1 X/x1 1@20.10

== No leg goes below a penny, and a response that would need it to is refused
10:00 flex_order X/x1 buy 1@5.03 $STRADDLE
auction_response R/r1 1 1@0.01
  rejected R/r1 bad_flex_legs 5.72(b)
auction_response R/r1 1 1@0.02
10:00:03
  trade X/x1 R/r1 1@0.01 symbol=$LOW
  trade X/x1 R/r1 1@0.01 symbol="4SPX  240313P04500000"

== However it is typed, a strategy has one symbol, and its price may be a credit
10:00 flex_order X/x1 buy 3@20 $CALLS legs=[{"side": "buy", "ratio": 4, "strike": 4600, "price": 30}, {"side": "sell", "ratio": 2, "strike": 4500, "price": 50}]
  accepted X/x1 symbol=+1*4SPX240313C04500000,-2*4SPX240313C04600000 side=sell qty=6 price=-10.00
auction_response R/r1 1 6@-10
10:00:03
  trade R/r1 X/x1 6@50.00 symbol=$LOW
  trade X/x1 R/r1 12@30.00 symbol=$HIGH

== In Curb the legs have Curb's trade type
16:20 flex_order X/x1 sell 1@30 $VERTICAL sessions=rth_curb
auction_response R/r1 1 1@30
16:20:03
  trade R/r1 X/x1 1@50.00 condition=v
  trade X/x1 R/r1 1@20.00 condition=v

== Legs that make no strategy are refused
10:00 flex_order X/x1 buy 1@31 $VERTICAL
  rejected X/x1 bad_flex_legs 5.72(b)
flex_order X/x1 buy 1@50 $CALLS legs=[{"side": "buy", "strike": 4500, "price": 50}]
  rejected X/x1 leg_count 5.70(b)
flex_order X/x1 buy 1@0 $CALLS strike=4500 legs=[{"side": "buy", "price": 5}, {"side": "sell", "price": 5}]
  rejected X/x1 bad_flex_legs 5.72(b)
flex_order X/x1 buy 1@0 $CALLS strike=4500 legs=[{"side": "buy", "price": 5}, {"side": "sell", "price": 5, "strike_percent": 100}]
  rejected X/x1 bad_flex_legs 5.72(b)
flex_order X/x1 buy 1@5 $CALLS strike=4500 legs=[{"side": "buy", "price": 5}, {"side": "sell", "price": 5, "right": "put", "ratio": 0}]
  rejected X/x1 bad_size 1.1
flex_order X/x1 buy 1@0 $CALLS strike=4500 legs=[{"side": "buy", "price": 5}, {"side": "sell", "price": 5, "expiry": "2023-09-16"}]
  rejected X/x1 bad_flex_terms 4.21
flex_order X/x1 buy 1@0 $CALLS strike=4500 legs=[{"side": "buy", "price": "5.005"}, {"side": "sell", "price": "5.005", "right": "put"}]
  rejected X/x1 off_tick 5.4

== Each leg of a DAC order moves by its own delta
let DAC = $CALLS strike=4500 dac_reference=4500 legs=[{"side": "buy", "price": 50, "dac_delta": "0.60"}, {"side": "buy", "right": "put", "price": 40, "dac_delta": "-0.40"}]
10:00 flex_order X/x1 buy 1@90 $DAC sessions=all
  rejected X/x1 must_be_rth_only 5.6(c)
flex_order X/x1 buy 1@90 $DAC
auction_response R/r1 1 1@90
10:00:03
  trade X/x1 R/r1 1@50.00
  trade X/x1 R/r1 1@40.00
16:00 index_close SPX 4510
  trade_corrected 1 56.00 dac
  trade_corrected 2 36.00 dac

== A DAC order needs a delta of the right sign on every leg
10:00 index_value SPX 4500
flex_order X/x1 buy 1@5.03 $STRADDLE dac_delta=0.50
  rejected X/x1 bad_dac 5.70(a)
flex_order X/x1 buy 1@9 $CALLS strike=4500 legs=[{"side": "buy", "price": 5, "dac_delta": "0.60"}, {"side": "buy", "right": "put", "price": 4}]
  rejected X/x1 bad_dac 5.70(a)

== The close fixes percentage strikes leg by leg
10:00 flex_order X/x1 buy 1@1.50 $CALLS legs=[{"side": "buy", "strike_percent": 100, "price": "2.50"}, {"side": "sell", "strike_percent": 105, "price": 1}]
  accepted X/x1 symbol=+1*4SPX240313C0100.00%,-1*4SPX240313C0105.00%
auction_response R/r1 1 1@1.50
10:00:03
  trade X/x1 R/r1 1@2.50
  trade R/r1 X/x1 1@1.00
16:00 index_close SPX 4400
  trade_corrected 1 110.00 percent_strike new_symbol="4SPX  240313C04400000"
  trade_corrected 2 44.00 percent_strike new_symbol="4SPX  240313C04620000"

== A customer's net limit does not bound the adjustment of one leg
10:00 flex_order X/x1 buy 1@30 $VERTICAL capacity=C
auction_response R/r1 1 1@30
10:00:03
  trade X/x1 R/r1 1@50.00
  trade R/r1 X/x1 1@20.00
error_claim R 1 catastrophic
error_ruling 1 theoretical_price=60 official=Desk
  trade_corrected 1 57.00 catastrophic_error

== The largest order size counts the largest leg
| firms.X = { max_order_qty = 10 }
10:00 flex_order X/x1 buy 6@10 $CALLS legs=[{"side": "buy", "strike": 4500, "price": 50}, {"side": "sell", "ratio": 2, "strike": 4600, "price": 20}]
  rejected X/x1 over_max_size 5.34(c)

== A responder that trips a risk limit loses its other responses, and the rest is shared again
| firms.R.risk = [{ counter = "volume", limit = 2 }]
10:00 flex_order X/x1 buy 3@30 $VERTICAL
auction_response R/r1 1 1@29.80
auction_response R/r2 1 2@30
auction_response S/s1 1 2@30
10:00:03
  trade X/x1 R/r1 1
  trade R/r1 X/x1 1
  cancelled R/r2 2 firm_risk_limit 5.34(c)
  trade X/x1 S/s1 2
  trade S/s1 X/x1 2
