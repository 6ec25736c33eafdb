# EDGX Rules 21.2, 21.6 and 21.7.
| rulebook = "edgx"
series XSP231215C00450000
2023-09-12

== XSP queues from 07:30, has GTH from 08:30 to 09:15, and no Curb
07:29 order A/a1 buy 5@1.00 sessions=all
  rejected A/a1 closed 5.7
07:30 order A/a1 buy 5@1.00 sessions=all
  status queuing gth
08:30
  status open gth
  now bbo 5@1.00 0
09:15
  status queuing rth
16:15
  cancelled A/a1 5 day_ended 5.6(d)
  status closed

== Every other root trades in RTH alone
08:45 order A/a1 buy 5@1.00 sessions=all symbol=SPXW231215C04500000
  rejected A/a1 rth_root 5.6(c)
  now status queuing rth root=SPXW

== GTH needs no authorisation
| firms.A.gth = false
08:45 order A/a1 buy 5@1.00 sessions=all
  accepted A/a1

== Cancels run to 16:45
16:00 order A/a1 buy 5@1.00 tif=gtc
order A/a2 buy 5@1.00 tif=gtc
16:44:59 cancel A/a1
  cancelled A/a1 5 requested -
16:45 cancel A/a2
  rejected A/a2 cancels_closed 5.7(e)

== A holiday has no session
2023-09-01 16:00
2023-09-05 07:29
  no status queuing
  no status open
08:30
  status open gth trade_date=2023-09-05

== CME does not halt it
08:40 cme_circuit_breaker product=ES
  no halt_declared
cme_limit_state product=ES active=true
  no halt_declared
  now status open gth

== A rulebook that has CME halts does, as an old log's has
| halts.cme = true
08:40 cme_circuit_breaker product=ES
  status halted gth
rule_change settings={"halts": {"cme": false}}
  status open gth
