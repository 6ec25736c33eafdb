# Rule 5.32(e): a replace needs what a new order would, and cannot put hidden size ahead.
| firms.A = { gth = true, disclosure = true }
series SPXW231215C04500000
2023-09-12

== A firm that has lost its GTH authorisation can only cancel
03:00 order A/a1 buy 5@1.00 sessions=all
rule_change settings={"firms": {"A": {"gth": false}}}
replace A/a1 qty=500 price=1.50
  rejected A/a1 no_gth_authorisation 3.61
replace A/a1 qty=4
  rejected A/a1 no_gth_authorisation 3.61
  now bbo 5@1.00 0
replace A/a1 qty=0
  cancelled A/a1 5 replaced_away 5.32(e)

== Without the correction it can replace
| corrections = []
03:00 order A/a1 buy 5@1.00 sessions=all
rule_change settings={"firms": {"A": {"gth": false}}}
replace A/a1 qty=500 price=1.50
  now bbo 500@1.50 0

== A customer's order needs the disclosure
16:20 order A/a1 buy 5@1.00 sessions=rth_curb capacity=C
rule_change settings={"firms": {"A": {"disclosure": false}}}
replace A/a1 price=1.05
  rejected A/a1 no_disclosure 9.20

== An order whose feature is switched off cannot be replaced
| roots.SPXW.curb.disabled = ["gtc"]
16:00 order A/a1 buy 5@1.00 sessions=all tif=gtc
order A/rth buy 5@1.00 tif=gtc
16:20 replace A/a1 price=1.05
  rejected A/a1 disabled 5.6(a)
replace A/rth price=1.05
  replaced A/rth

== An ISO that rests is an ordinary order, and can be replaced in Curb
16:00 order A/a1 buy 5@1.00 sessions=all iso=true
16:20 replace A/a1 price=1.05
  now bbo 5@1.05 0

== A quote needs its appointment even to be cut in size
| firms.MM.appointments = ["SPX"]
10:00 quote MM 10@1.00 0
rule_change settings={"firms": {"MM": {"appointments": []}}}
quote MM 5@1.00 0
  rejected MM not_appointed 5.50
  cancelled MM 10 quote_rejected 5.5(c)

== A higher Max Floor takes effect at the next refill
10:00 order A/a1 sell 500@1.00 max_floor=1
order B/b1 sell 100@1.00
replace A/a1 max_floor=200
  replaced A/a1 kept_priority=true
  now bbo 0 101@1.00
order C/c1 buy 100@1.00
  trade C/c1 A/a1 1@1.00
  trade C/c1 B/b1 99@1.00
  restated A/a1 replenished 1.00 shown=200

== Without the correction it is shown at once
| corrections = []
10:00 order A/a1 sell 500@1.00 max_floor=1
order B/b1 sell 100@1.00
replace A/a1 max_floor=200
order C/c1 buy 100@1.00
  trade C/c1 A/a1 100@1.00

== A new session is no refill
09:00 order A/a1 sell 500@1.00 max_floor=1 sessions=all
order B/b1 sell 100@1.00 sessions=all
replace A/a1 max_floor=200
10:00
  now bbo 0 101@1.00

== A Max Floor of 0 shows all the rest at the next refill
10:00 order A/a1 sell 500@1.00 max_floor=2
replace A/a1 max_floor=0
  now bbo 0 2@1.00
order C/c1 buy 2@1.00
  trade C/c1 A/a1 2@1.00
  now bbo 0 498@1.00

== A lower Max Floor does not top up what is shown
10:00 order A/a1 sell 500@1.00 max_floor=10
order C/c1 buy 8@1.00
  trade C/c1 A/a1 8@1.00
replace A/a1 max_floor=5
  now bbo 0 2@1.00

== An order that loses its priority shows its higher Max Floor at once
10:00 order A/a1 sell 500@1.00 max_floor=1
replace A/a1 max_floor=200 price=1.05
  now bbo 0 200@1.05
