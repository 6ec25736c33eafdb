# Rule 5.31(e)(1): in the width check, capacity M counts only from a firm appointed in the class.
series SPXW231215C04500000
2023-09-12 09:20 quote MM 10@1.00 10@2.00

== A firm with no appointment cannot use capacity M to pass the check
| firms.A.appointments = ["VIX"]
order A/a1 buy 1@1.95 capacity=M
09:31
  no opened
cancel A/a1
  cancelled A/a1 1 requested -
  now bbo 10@1.00 10@2.00

== An appointed firm can
| firms.A.appointments = ["SPX"]
order A/a1 buy 1@1.95 capacity=M
09:31
  now bbo 1@1.95 10@2.00

== Without the correction any firm can
| corrections = []
| firms.A.appointments = []
order A/a1 buy 1@1.95 capacity=M
09:31
  now bbo 1@1.95 10@2.00

== The quote of a firm that has lost its appointment does not narrow the composite market
| firms.A.appointments = ["SPX"]
quote A 10@1.40 10@1.60
rule_change settings={"firms": {"A": {"appointments": []}}}
09:31
  no opened
