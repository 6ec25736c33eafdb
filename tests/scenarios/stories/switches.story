# Rule 5.6(a): a feature that is switched off also stops the orders and quotes that already have it.
series SPXW231215C04500000
2023-09-12

== An order sleeps through a Curb that has its feature switched off, and keeps its priority
| roots.SPXW.curb.disabled = ["reserve"]
16:00 order A/a1 sell 20@1.00 max_floor=5 tif=gtc sessions=all
order B/b1 sell 3@1.00 tif=gtc sessions=all
16:15
  now bbo 0 3@1.00
order C/c1 buy 1@1.00 sessions=all
  trade C/c1 B/b1 1@1.00
20:20 order C/c2 buy 1@1.00 sessions=all
  trade C/c2 A/a1 1@1.00

== Without the correction it trades there
| corrections = []
| roots.SPXW.curb.disabled = ["reserve"]
16:00 order A/a1 sell 20@1.00 max_floor=5 sessions=all
16:20 order C/c1 buy 1@1.00 sessions=all
  trade C/c1 A/a1 1@1.00

== It sits out the opening of such a session, and wakes as Curb begins
| roots.SPXW.rth.disabled = ["gtc"]
02:00 order A/a1 sell 5@1.00 tif=gtc sessions=all
09:20 order B/b1 buy 2@1.10 sessions=all
09:31
  now bbo 2@1.10 0
16:15
  trade B/b1 A/a1 2@1.10 condition=v
  now bbo 0 3@1.00

== A rule change puts it to sleep at once, and another wakes it in its old place
10:00 order A/a1 sell 5@1.00 post_only=true
order B/b1 sell 3@1.00
rule_change settings={"roots": {"SPXW": {"disabled": ["post_only"]}}}
  restated A/a1 switched_off 1.00 shown=0
  now bbo 0 3@1.00
rule_change settings={"roots": {"SPXW": {"disabled": []}}}
  restated A/a1 switched_on 1.00
  now bbo 0 8@1.00
order C/c1 buy 1@1.00
  trade C/c1 A/a1 1@1.00

== A quote sleeps too, and is no part of the composite market
| roots.SPXW.rth.disabled = ["quote"]
02:00 quote MM 10@1.00 10@1.20 sessions=all
09:20 order A/a1 buy 1@1.10
order B/b1 sell 1@1.10
09:31
  no opened
away_quote 10@1.00 10@1.20
  trade A/a1 B/b1 1@1.10
  now bbo 0 0
16:15
  now bbo 10@1.00 10@1.20

== A sleeping stop is not elected, and an elected one is a stop no longer
10:00 order A/waits buy 1@1.00 stop_price=2.00
order A/elected buy 2@0.90 stop_price=0.50
away_trade 1@0.50
  restated A/elected elected 0.90
rule_change settings={"roots": {"SPXW": {"disabled": ["stop_limit"]}}}
  restated A/waits switched_off
away_trade 1@2.00
  no restated
  now bbo 2@0.90 0
rule_change settings={"roots": {"SPXW": {"disabled": []}}}
away_trade 1@2.00
  restated A/waits elected 1.00

== AON can be switched off in one series
10:00 order A/a1 sell 5@1.00 aon=true
rule_change settings={"roots": {"SPXW": {"aon_restricted": ["SPXW231215C04500000"]}}}
  restated A/a1 switched_off
order B/b1 buy 5@1.00
  now bbo 5@1.00 0
replace A/a1 price=0.95
  rejected A/a1 disabled 5.6(a)
rule_change settings={"roots": {"SPXW": {"aon_restricted": []}}}
  trade B/b1 A/a1 5@1.00

== A sleeping order can be cancelled, or replaced so as to drop its Max Floor
10:00 order A/a1 sell 20@1.00 max_floor=5
order A/a2 sell 20@1.00 max_floor=5
rule_change settings={"roots": {"SPXW": {"disabled": ["reserve"]}}}
  now bbo 0 0
cancel A/a2
  cancelled A/a2 20 requested -
replace A/a1 max_floor=0
  now bbo 0 5@1.00

== The recorded market is a fact, and no switch stops it
10:00 market_quote 10@1.00 10@1.20
rule_change settings={"roots": {"SPXW": {"disabled": ["quote"]}}}
  now bbo 10@1.00 10@1.20

== A stop that wakes is elected by the trade of an older order that wakes with it
10:00 order A/a1 buy 1@1.00 tif=gtc
order A/stop sell 2@1.50 stop_price=1.00 tif=gtc
rule_change settings={"roots": {"SPXW": {"disabled": ["gtc"]}}}
order B/b1 sell 1@1.00
rule_change settings={"roots": {"SPXW": {"disabled": []}}}
  trade A/a1 B/b1 1@1.00
  now bbo 0 2@1.50
