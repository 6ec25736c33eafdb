# Rule 5.34(c): the risk counters, trips and resets.
series SPXW231215C04500000
let SPX = symbol=SPX231215C04500000
let VIX = symbol=VIX231220C00015000
| firms.A.gth = true
| firms.A.appointments = ["SPX", "VIX"]
2023-09-12 10:00

== Reaching a limit is enough: the firm's interest goes, and it is locked out until it resets
| firms.A.risk = [{ counter = "volume", limit = 10 }]
order A/vix buy 3@1.00 tif=gtc $VIX
quote A 20@1.00 20@1.20
order B/b1 sell 9@1.00
  trade A/- B/b1 9@1.00
  no risk_tripped
order B/b2 buy 1@1.20
  trade B/b2 A/- 1@1.20
  risk_tripped firm=A underlying=- counter=volume trade_id=2
  lockout firm=A underlying=- active=true
  cancelled A/- 11 firm_risk_limit 5.34(c)
  cancelled A/- 19 firm_risk_limit 5.34(c)
  cancelled A/vix 3 firm_risk_limit 5.34(c) $VIX
  now bbo 0 0
quote A 20@1.00 20@1.20
  rejected A locked_out 5.34(c)
risk_reset firm=A underlying=SPX
  rejected A locked_out_of_all 5.34(c)
risk_reset firm=A
  lockout firm=A active=false
quote A 20@1.00 20@1.20
order B/b3 sell 9@1.00
  trade A/- B/b3 9@1.00
  no risk_tripped

== The tripping trade stands in full, and SPX and SPXW count together
| firms.A.risk = [{ counter = "volume", limit = "10", underlying = "SPX" }]
order A/vix buy 30@1.00 $VIX
order A/a1 buy 6@1.00 $SPX
order A/a2 buy 50@1.00
order B/b1 sell 6@1.00 $SPX
  trade A/a1 B/b1 6@1.00 $SPX
order B/b2 sell 40@1.00
  trade A/a2 B/b2 40@1.00
  lockout firm=A underlying=SPX active=true
  cancelled A/a2 10 risk_limit 5.34(c)
order B/b3 sell 20@1.00 $VIX
  trade A/vix B/b3 20@1.00 $VIX

== With "*" each underlying has the limit alone, unless it has limits of its own
| firms.A.risk = [{ counter = "count", limit = 1, underlying = "*" }, { counter = "count", limit = 2, underlying = "VIX" }]
order A/a1 buy 5@1.00
order A/vix buy 5@1.00 $VIX
order B/b1 sell 1@1.00 $VIX
  trade A/vix B/b1 1@1.00 $VIX
order B/b2 sell 1@1.00
  trade A/a1 B/b2 1@1.00
  cancelled A/a1 4 risk_limit 5.34(c)
order B/b3 sell 1@1.00 $VIX
  trade A/vix B/b3 1@1.00 $VIX
  cancelled A/vix 3 risk_limit 5.34(c) $VIX

== The limits for "*" can apply on top of an underlying's own
| firms.A.risk = [{ counter = "count", limit = 1, underlying = "*" }, { counter = "volume", limit = 9, underlying = "SPX" }]
| firms.A.risk_counting.named_displaces = false
order A/a1 buy 5@1.00
order B/b1 sell 1@1.00
  trade A/a1 B/b1 1@1.00
  cancelled A/a1 4 risk_limit 5.34(c)

== Notional is price times contracts
| firms.A.risk = [{ counter = "notional", limit = 12.5 }]
order A/a1 buy 9@2.50
order B/b1 sell 4@2.50
  trade A/a1 B/b1 4@2.50
order B/b2 sell 1@2.50
  trade A/a1 B/b2 1@2.50
  risk_tripped counter=notional
  cancelled A/a1 4 firm_risk_limit 5.34(c)

== Notional can take in the multiplier
| firms.A.risk = [{ counter = "notional", limit = 250 }]
| firms.A.risk_counting.multiplier = true
order A/a1 buy 9@2.50
order B/b1 sell 1@2.50
  trade A/a1 B/b1 1@2.50
  cancelled A/a1 8 firm_risk_limit 5.34(c)

== Percent of quote adds up both sides, each by the size last quoted, and thirds make a whole
| firms.A.risk = [{ counter = "percent", limit = 100 }]
quote A 9@1.00 3@1.20
order B/b1 sell 3@1.00
  trade A/- B/b1 3@1.00
order B/b2 buy 1@1.20
  trade B/b2 A/- 1@1.20
quote A 3@1.00 0
order B/b3 sell 1@1.00
  trade A/- B/b3 1@1.00
  risk_tripped counter=percent
  cancelled A/- 2 firm_risk_limit 5.34(c)

== A window rolls: an execution counts for just its length
| firms.A.risk = [{ counter = "count", limit = 3, window = "10s" }]
order A/a1 buy 9@1.00
order B/b1 sell 1@1.00
  trade A/a1 B/b1 1@1.00
10:00:08 order B/b2 sell 1@1.00
  trade A/a1 B/b2 1@1.00
10:00:10 order B/b3 sell 1@1.00
  trade A/a1 B/b3 1@1.00
10:00:17 order B/b4 sell 1@1.00
  trade A/a1 B/b4 1@1.00
  cancelled A/a1 5 firm_risk_limit 5.34(c)

== A window that does not roll empties all at once
| firms.A.risk = [{ counter = "count", limit = 3, window = "10s" }]
| firms.A.risk_counting.rolling = false
order A/a1 buy 9@1.00
order B/b1 sell 1@1.00
  trade A/a1 B/b1 1@1.00
10:00:08 order B/b2 sell 1@1.00
  trade A/a1 B/b2 1@1.00
10:00:10 order B/b3 sell 1@1.00
  trade A/a1 B/b3 1@1.00
10:00:17 order B/b4 sell 1@1.00
  trade A/a1 B/b4 1@1.00
  no risk_tripped

== A day's counter runs from GTH to Curb and starts again, but a trip lasts until the reset
| firms.A.risk = [{ counter = "volume", limit = 10 }]
order A/a1 buy 30@1.00 tif=gtc sessions=all
order B/b1 sell 9@1.00
  trade A/a1 B/b1 9@1.00
21:00 order B/b2 sell 9@1.00 sessions=all
  trade A/a1 B/b2 9@1.00
2023-09-13 16:20 order B/b3 sell 1@1.00 sessions=all
  trade A/a1 B/b3 1@1.00
  cancelled A/a1 11 firm_risk_limit 5.34(c)
2023-09-14 10:00 order A/a2 buy 1@1.00
  rejected A/a2 locked_out 5.34(c)

== Trips in underlyings add up to a firm-wide trip, since an underlying's reset leaves that counter
| firms.A.risk = [{ counter = "volume", limit = 5, underlying = "*" }, { counter = "count", limit = 1, underlying = "*" }, { counter = "trips", limit = 2 }]
order A/vix buy 3@1.00 $VIX
order B/b1 sell 20@1.00
order A/a1 buy 5@1.00
  trade A/a1 B/b1 5@1.00
  risk_tripped underlying=SPX counter=volume
  no risk_tripped counter=count
risk_reset firm=A underlying=SPX
order A/a2 buy 5@1.00
  trade A/a2 B/b1 5@1.00
  risk_tripped underlying=SPX counter=volume
  risk_tripped underlying=- counter=trips
  cancelled A/vix 3 firm_risk_limit 5.34(c) $VIX
risk_reset firm=A
order A/a3 buy 5@1.00
  trade A/a3 B/b1 5@1.00
  no risk_tripped counter=trips

== A reset that keeps the counters ends a kill switch's lockout, but not a trip's
| firms.A.risk = [{ counter = "volume", limit = 10 }]
order B/b1 sell 20@1.00
order A/a1 buy 6@1.00
  trade A/a1 B/b1 6@1.00
kill_switch firm=A
risk_reset firm=A keep_counters=true
  lockout firm=A active=false
order A/a2 buy 4@1.00
  trade A/a2 B/b1 4@1.00
  risk_tripped counter=volume
risk_reset firm=A keep_counters=true
  rejected A risk_limit 5.34(c)

== A firm cannot reset a trip while the desk has it locked out
| firms.A.risk = [{ counter = "volume", limit = 5 }]
order B/b1 sell 20@1.00
order A/a1 buy 5@1.00
  trade A/a1 B/b1 5@1.00
kill_switch firm=A by_desk=true
risk_reset firm=A
  rejected A locked_out_by_desk 5.34(c)
risk_reset firm=A by_desk=true
order A/a2 buy 4@1.00
  trade A/a2 B/b1 4@1.00
  no risk_tripped

== A limit can arrive during the day, and a lower one keeps its count and may trip at once
order A/a1 buy 30@1.00
order B/b1 sell 9@1.00
  trade A/a1 B/b1 9@1.00
rule_change settings={"firms": {"A": {"risk": [{"counter": "volume", "limit": 8}]}}}
order B/b2 sell 6@1.00
  trade A/a1 B/b2 6@1.00
rule_change settings={"firms": {"A": {"risk": [{"counter": "volumes", "limit": 5}]}}}
  rejected - bad_rule_change 1.5
rule_change settings={"firms": {"A": {"risk": [{"counter": "volume", "limit": "5"}]}}}
  risk_tripped firm=A counter=volume trade_id=-
  cancelled A/a1 15 firm_risk_limit 5.34(c)
  now bbo 0 0

== Each matching unit counts a firm-wide limit, and trips, by itself
| units = 2
| firms.A.risk = [{ counter = "volume", limit = 10 }]
order A/a1 buy 30@1.00
order A/vix buy 30@1.00 $VIX
order B/b1 sell 10@1.00
  trade A/a1 B/b1 10@1.00
  cancelled A/a1 20 firm_risk_limit 5.34(c)
order B/b2 sell 9@1.00 $VIX
  trade A/vix B/b2 9@1.00 $VIX
  no risk_tripped

== A firm may leave its quotes out
| firms.A.risk = [{ counter = "count", limit = 1 }]
| firms.A.risk_counting.quotes = false
quote A 5@1.00 0
order B/b1 sell 1@1.00
  trade A/- B/b1 1@1.00
  no risk_tripped
