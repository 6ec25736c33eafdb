# Rules 5.6(a) and 5.34(c): what binds a complex order after it has been accepted.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let V = legs=+1*$A,-1*$B
# The vertical is 0.80 bid, offered at 1.20.
2023-09-12 10:00 quote MM 10@2.00 10@2.20 symbol=$A sessions=all
quote MM 10@1.00 10@1.20 symbol=$B sessions=all

== It neither shows nor legs in a session that has complex orders switched off
| roots.SPXW.curb.disabled = ["complex"]
complex_order X/x1 buy 1@1.10 $V sessions=all tif=gtc
16:15
  now complex_bbo 0 0
order S/s1 sell 1@2.10 symbol=$A sessions=all tif=gtc
order B/b1 buy 1@1.00 symbol=$B sessions=all tif=gtc
20:15
  trade X/x1 S/s1 1@2.10
  trade B/b1 X/x1 1@1.00
  17:00 cancelled MM 10 day_ended 5.6(d)
  17:00 cancelled MM 10 day_ended 5.6(d)
  17:00 cancelled MM 10 day_ended 5.6(d)
  17:00 cancelled MM 10 day_ended 5.6(d)

== Without the correction it trades there
| corrections = []
| roots.SPXW.curb.disabled = ["complex"]
complex_order X/x1 buy 1@1.10 $V sessions=all
16:20 order S/s1 sell 1@2.10 symbol=$A sessions=all
  trade X/x1 S/s1 1@2.10
  trade MM X/x1 1@1.00

== An instruction or time in force that is switched off holds only the orders that have it
complex_order X/x1 sell 5@1.00 $V max_floor=1
complex_order X/x2 sell 5@1.00 $V tif=gtc
complex_order Z/z1 sell 1@1.10 $V
rule_change settings={"roots": {"SPXW": {"disabled": ["reserve", "gtc"]}}}
  now complex_bbo 0 1@1.10
complex_order Y/y1 buy 1@1.00 $V
rule_change settings={"roots": {"SPXW": {"disabled": []}}}
  trade Y/y1 X/x1 1
  trade X/x1 Y/y1 1

== A market order that missed its opening that way is worked when it is allowed again
halt root=SPXW officials=["One", "Two"] officer=Three
complex_order X/x1 buy 11 $V
rule_change settings={"roots": {"SPXW": {"disabled": ["market"]}}}
10:05 resume root=SPXW officials=["One", "Two"] officer=Three
rule_change settings={"roots": {"SPXW": {"disabled": []}}}
  trade X/x1 MM 10
  trade MM X/x1 10
  cancelled X/x1 1 unfilled 5.6(d)

== A replace needs the permissions of a new order, unless it leaves nothing open
| firms.X = { gth = true }
complex_order X/x1 buy 5@1.00 $V sessions=all
rule_change settings={"firms": {"X": {"gth": false}}}
replace X/x1 price=1.05
  rejected X/x1 no_gth_authorisation 3.61
replace X/x1 qty=0
  cancelled X/x1 5 replaced_away 5.32(e)

== Without the correction it does not
| corrections = []
| firms.X = { gth = true }
complex_order X/x1 buy 5@1.00 $V sessions=all
rule_change settings={"firms": {"X": {"gth": false}}}
replace X/x1 price=1.05
  replaced X/x1 price=1.05

== The largest order size holds on entry and on a replace, by the largest leg
| firms.X = { max_order_qty = 10 }
complex_order X/x1 buy 6@0 legs=+1*$A,-2*$B
  rejected X/x1 over_max_size 5.34(c)
complex_order X/x1 buy 5@0 legs=+1*$A,-2*$B
replace X/x1 qty=6
  rejected X/x1 over_max_size 5.34(c)

== A trip takes a firm's other orders out of the sweep that caused it
| firms.X.risk = [{ counter = "volume", limit = 2 }]
complex_order X/x1 sell 1@1.00 $V
complex_order X/x2 sell 1@1.00 $V
complex_order Z/z1 sell 1@1.00 $V
complex_order Y/y1 buy 2@1.00 $V
  trade Y/y1 X/x1 1
  trade X/x1 Y/y1 1
  cancelled X/x2 1 firm_risk_limit 5.34(c)
  trade Y/y1 Z/z1 1
  trade Z/z1 Y/y1 1

== And out of the opening
| firms.X.risk = [{ counter = "volume", limit = 2 }]
halt root=SPXW officials=["One", "Two"] officer=Three
complex_order X/x1 sell 1@1.00 $V
complex_order X/x2 sell 1@1.00 $V
complex_order Z/z1 sell 1@1.00 $V
complex_order Y/y1 buy 2@1.00 $V
10:05 resume root=SPXW officials=["One", "Two"] officer=Three
  trade Y/y1 X/x1 1
  trade X/x1 Y/y1 1
  cancelled X/x2 1 firm_risk_limit 5.34(c)
  trade Y/y1 Z/z1 1 aggressor=-
  trade Z/z1 Y/y1 1 aggressor=-

== A routable order, simple or complex, is treated as Book Only
away_quote 10@1.90 10@2.10 symbol=$A
order X/x1 buy 1@2.20 symbol=$A routable=true
  restated X/x1 price_adjusted 2.05
complex_order X/x2 buy 1@0.90 $V routable=true
  now complex_bbo 1@0.90 0
