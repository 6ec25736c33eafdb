# The inputs of a golden log: every type of record, ending with orders, auctions and a halt open.
| units = 2
| unit_of = {SPX = 0, VIX = 1}
| roots.SPXW.protections = false
| firms.ACME = {gth = true, disclosure = true}
series SPXW231215C04500000
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let VIX = VIX231220C00020000
let SIGNED = officials=["One", "Two"] officer=Three
let FLEX = root=SPX expiry=2024-03-13 right=call

== A day and the next morning
2023-09-11 20:00 cme_lead_month product=ES contract=ESZ3
cme_limits product=ES low=4200 high=4800
list_series symbol=$B
quote MM 10@5.00 10@5.20 sessions=all
order A/g1 buy 2@5.20 sessions=all
2023-09-12 02:00 cme_circuit_breaker product=ES
03:00 cme_quote product=ES bid=4800 ask=4800.25
03:01 cme_quote product=ES bid=4790 ask=4790.25
04:00 cme_limit_state product=VX active=false
09:00 shorten_session session=gth closes_at=09:10
09:20 delay_opening root=VIX opens_at=09:45
opening_widths max_composite_width=1.00 opening_collar=1.00
bulk_quote firm=MM quotes=[{"symbol": "$B", "bid": "2.00", "bid_qty": 10, "ask": "2.10", "ask_qty": 10}]
09:30 index_value SPX 4480
underlying_trade underlying=SPY price=448
09:50 force_open root=VIX $SIGNED
10:00 away_quote 5@4.90 5@5.40
away_trade 1@5.10
underlying_limit_state underlying=SPY active=true
order S/s1 sell 3@5.10
10:01 complex_order X/x1 buy 4@3.20 legs=+1*$A,-1*$B
10:02 order B/b1 buy 2@5.20
10:03 error_claim B 6
error_ruling 6 official=Desk action=adjust price=5.15
error_claim S 2
error_ruling 2 official=Desk action=stand
order A/bad buy 1@1.01
10:04 cross A/q1 qcc 1000 legs=[{"symbol": "$A", "side": "buy", "price": "5.10"}] contras=[{"firm": "B", "id": "q2", "qty": 1000}]
10:05 flex_order F/f1 buy 5@50.00 $FLEX strike=4512.34 dac_delta=0.40 dac_reference=4500
auction_response R/r1 1 5@50.00
10:10 order K/k1 buy 1@1.00
replace K/k1 qty=2
cancel K/k1
mass_cancel firm=K
kill_switch firm=K
risk_reset firm=K
11:00 market_decline level=1
12:00 halt $SIGNED
12:05 resume $SIGNED
13:00 rule_change settings={"roots": {"SPXW": {"allocation": "price_time"}}}
close_day trade_date=2023-09-14
delay_curb opens_at=16:30
16:05 index_close SPX 4510
16:40 order A/v1 buy 7@1.00 symbol=$VIX sessions=rth_curb
order B/v2 sell 5@1.00 symbol=$VIX sessions=rth_curb
2023-09-13 10:00 quote MM 10@5.00 10@5.20
quote MM 10@2.00 10@2.10 symbol=$B
order A/reserve sell 30@5.30 max_floor=5 replenish_range=2 tif=gtc
order A/stop buy 1@5.40 stop_price=5.30 tif=gtc
order A/aon buy 50@4.90 aon=true tif=gtd expire_at=15:00
order A/close sell 1@5.00 tif=close
complex_order X/x2 sell 2@3.50 legs=+1*$A,-1*$B coa=false tif=gtc
list_roots roots={"AAPL": {"ticks": "0.01"}}
let AAPL = AAPL231215C00180000
market_quote 10@3.00 10@3.05 symbol=$AAPL
order A/taker buy 12@3.05 symbol=$AAPL
market_trade 1@3.05 symbol=$AAPL
order A/iceberg sell 4@3.50 max_floor=1 symbol=$AAPL
market_trade 2@3.50 symbol=$AAPL
settlement_value root=SPXW expiry=2023-09-12 value=4510
rule_change settings={"firms": {"RISKY": {"risk": [{"counter": "volume", "limit": 5, "window": "1s"}, {"counter": "count", "limit": 9}]}}}
order RISKY/k1 buy 8@5.10
order B/k2 sell 5@5.10
complex_order X/iceberg sell 10@3.60 legs=+1*$A,-1*$B max_floor=2 coa=false routable=true
complex_order Y/aon buy 3@2.00 legs=+1*$A,-1*$B aon=true coa=false
halt root=VIX $SIGNED
order A/queued buy 1@1.00 symbol=$VIX
10:01 flex_order F/f2 buy 1@2.00 $FLEX strike_percent=100
complex_order X/x3 buy 1@3.00 legs=+1*$A,-1*$B coa=true
flex_order X/spread buy 2@30 $FLEX dac_reference=4500 legs=[{"side": "buy", "strike": 4500, "price": 50, "dac_delta": "0.50"}, {"side": "sell", "strike": 4600, "price": 20, "dac_delta": "0.30"}]
paired_order P/agency buy 10@5.10 kind=aim symbol=$A auto_match=true contras=[{"firm": "P", "id": "contra", "qty": 10}]
  no notice action=none
