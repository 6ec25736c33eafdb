# Rule 1.5: the rulebook changes while the exchange runs.
series SPXW231215C04500000
2023-09-12

== A new allocation applies to orders that are already resting
10:00 order A/a1 sell 10@1.00
order B/b1 sell 30@1.00
rule_change settings={"roots": {"SPXW": {"allocation": "pro_rata"}}}
  notice rule_change
order C/c1 buy 8@1.00
  trade C/c1 A/a1 2@1.00
  trade C/c1 B/b1 6@1.00

== A new tick applies to new orders, and leaves resting ones alone
10:00 order A/a1 sell 10@1.05
rule_change settings={"roots": {"SPXW": {"ticks": "0.10"}}}
order B/b1 buy 1@1.05
  rejected B/b1 off_tick 5.4
order B/b2 buy 1@1.10
  trade B/b2 A/a1 1@1.05

== A root can be added in the middle of the day
series AAPL231215C00180000
10:00 rule_change settings={"roots": {"AAPL": {"kind": "equity"}}}
  status open rth
order A/a1 sell 10@1.00
order B/b1 buy 10@1.00
  trade B/b1 A/a1 10@1.00

== A firm gains a permission
| firms.A.gth = false
02:00 order A/a1 buy 5@1.00 sessions=all
  rejected A/a1 no_gth_authorisation 3.61
rule_change settings={"firms": {"A": {"gth": true}}}
order A/a1 buy 5@1.00 sessions=all
  accepted A/a1

== New hours apply to the present day
10:00 rule_change settings={"hours": {"curb_closes": "16:45"}}
16:45
  status closed

== A new halt length applies to the next halt
02:00 rule_change settings={"halts": {"circuit_breaker": "5m"}}
cme_circuit_breaker product=ES
02:05
  status open gth

== index_wait may stand at the top level, as it may in the file
09:20 rule_change settings={"index_wait": "5s"}
09:31
  09:30:05 status open rth

== A change that cannot be made is refused whole
10:00 rule_change settings={"roots": {"SPXW": {"ticks": "0.01", "alocation": "pro_rata"}}}
  rejected - bad_rule_change 1.5
rule_change settings={"roots": {"SPXW": {"ticks": "0.01", "settlement": "am"}}}
  rejected - bad_rule_change 1.5
rule_change settings={"units": 2}
  rejected - bad_rule_change 1.5
rule_change settings={"rulebook": "edgx"}
  rejected - bad_rule_change 1.5
order A/a1 buy 5@1.01
  rejected A/a1 off_tick 5.4

== The rulebook can close a later day, but not one that has begun
10:00 rule_change settings={"closed_days": ["2023-09-12"]}
  rejected - bad_rule_change 1.5
rule_change settings={"closed_days": ["2023-09-13"]}
2023-09-13 20:15
  status open gth trade_date=2023-09-14
  no status open trade_date=2023-09-13
