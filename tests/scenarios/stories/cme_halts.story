# Rule 5.20(f): automatic halts in GTH. On this date the lead month is ESZ3.
series SPXW231215C04500000
let SIGNED = officials=["Ames", "Bell"] officer=Cole
let LIMITS = cme_limits product=ES low=4200 high=4800
let AT_LIMIT = cme_quote product=ES ask=4200
let OFF_LIMIT = cme_quote product=ES bid=4200 ask=4200.25
2023-10-10

== A circuit breaker halts all five index roots for two minutes
02:00 quote MM 10@1.00 10@1.20 sessions=all
cme_circuit_breaker product=ES
  halt_declared cme_circuit_breaker earliest_end=02:02
  status halted gth reason=cme_circuit_breaker
  now status halted root=SPX
  now status halted root=VIX
  now status halted root=VIXW
  now status halted root=XSP
  now bbo 0 0
02:01 order A/a1 buy 4@1.20 sessions=all
02:02
  status open gth
  trade A/a1 MM 4@1.20 condition=J
  opened halt 4@1.20

== A second circuit breaker restarts the two minutes
02:00 cme_circuit_breaker product=ES
02:01:30 cme_circuit_breaker product=ES
02:03:30
  status open gth

== A circuit breaker halts a holiday session
2023-11-23 10:30 cme_circuit_breaker product=ES
  status halted gth
10:32
  status open gth

== A circuit breaker just before GTH holds the opening until its two minutes end
20:14 cme_circuit_breaker product=ES
20:15
  status halted gth
20:16
  status open gth

== An earlier one is over by then
20:13 cme_circuit_breaker product=ES
20:15
  status open gth
  no status halted

== An offer at the lower limit halts for ten minutes
04:00 $LIMITS
$OFF_LIMIT
  no status halted
$AT_LIMIT
  status halted gth reason=cme_limit_state
04:09:30 $OFF_LIMIT
04:10
  status open gth

== So does a bid at the upper limit
04:00 $LIMITS
cme_quote product=ES bid=4799.75 ask=4800
  no status halted
cme_quote product=ES bid=4800
  status halted gth

== So do limits that arrive after the quote
04:00 $AT_LIMIT
  no status halted
04:01 $LIMITS
  status halted gth

== So does an announcement
04:00 cme_limit_state product=ES active=true
  status halted gth
04:20 cme_limit_state product=ES active=false
04:20:30
  status open gth

== Each touch of the limit restarts the thirty seconds, but not the ten minutes
04:00 $LIMITS
$AT_LIMIT
04:01 $OFF_LIMIT
04:09:45 $AT_LIMIT
$OFF_LIMIT
04:09:55 $AT_LIMIT
$OFF_LIMIT
04:10:25
  status open gth

== Further quotes off the limit do not restart the thirty seconds
| halts.off_limit = "45s"
04:00 $LIMITS
$AT_LIMIT
04:10 $OFF_LIMIT
04:10:20 cme_quote product=ES bid=4201 ask=4202
04:10:45
  status open gth

== A new limit state after the resumption is a new halt
04:00 $LIMITS
$AT_LIMIT
04:01 $OFF_LIMIT
04:11 $AT_LIMIT
  04:10 status open gth
  status halted gth
04:12 $OFF_LIMIT
04:21
  status open gth

== If the future is at its limit as GTH opens, the ten minutes start at the open
18:05 $LIMITS
$AT_LIMIT
20:15
  status halted gth
  no status open
20:16 $OFF_LIMIT
20:25
  status open gth

== A limit state that ends before GTH opens halts nothing
18:05 $LIMITS
$AT_LIMIT
20:14:50 $OFF_LIMIT
20:15
  status open gth

== A CME halt ends with its GTH session
09:10 cme_limit_state product=ES active=true
09:14 cme_circuit_breaker product=ES
09:15
  status queuing rth
  halt_lifted cme_limit_state
09:30:30
  status open rth

== It ends with a GTH session that the desk cuts short
04:00 cme_limit_state product=ES active=true
shorten_session session=gth closes_at=04:05
04:05
  halt_lifted cme_limit_state
09:30:30
  status open rth

== Each of a holiday's two sessions has its own ten minutes
2023-11-23 11:25 cme_limit_state product=ES active=true
11:30
  status closed
20:16 cme_limit_state product=ES active=false
  20:15 status halted gth
20:25
  status open gth

== CME signals never halt RTH or Curb
09:29:30 cme_circuit_breaker product=ES
10:00 cme_circuit_breaker product=ES
  09:30:30 status open rth
  no status halted
16:20 cme_limit_state product=ES active=true
  no status halted
cme_circuit_breaker product=ES
  no status halted

== A root stays halted while either CME reason holds
04:00 cme_limit_state product=ES active=true
04:01 cme_limit_state product=ES active=false
04:09 cme_circuit_breaker product=ES
04:11
  04:10 halt_lifted cme_limit_state
  status open gth

== Only the lead month of the related future counts
02:00 cme_circuit_breaker product=ES contract=ESH4
  no status halted
cme_limit_state product=ES contract=ESH4 active=true
  no status halted
cme_circuit_breaker product=NQ
  no status halted
cme_circuit_breaker product=ES contract=ESZ3
  status halted gth

== Limits that name no month are the lead month's
02:00 $LIMITS
cme_quote product=ES contract=ESH4 ask=4200
  no status halted
cme_quote product=ES contract=ESZ23 ask=4200
  status halted gth

== The lead month rolls on the Monday of expiry week
2023-09-08 02:00 cme_circuit_breaker product=ES contract=ESZ3
  no status halted
2023-09-10 21:00 cme_circuit_breaker product=ES contract=ESU3
  no status halted
cme_circuit_breaker product=ES contract=ESZ3
  status halted gth

== On the Sunday evening of the roll, a signal that names no month means the new one
2023-09-10 18:00 $LIMITS
18:15 $AT_LIMIT
20:15
  status halted gth

== A record can name the lead month
2023-09-08 02:00 cme_lead_month product=ES contract=ESZ3
cme_circuit_breaker product=ES contract=ESU3
  no status halted
cme_circuit_breaker product=ES contract=ESZ3
  status halted gth

== Once the desk ends a limit halt, the future must leave its limit to cause another
04:00 $LIMITS
$AT_LIMIT
04:03 resume $SIGNED
  status open gth
  now status halted root=SPX
04:04 $AT_LIMIT
  no status
04:05 $OFF_LIMIT
04:06 $AT_LIMIT
  status halted gth
04:07 $OFF_LIMIT
04:16
  04:10 status open gth root=SPX
  status open gth

== One resume ends a desk halt and a circuit breaker together
02:00 halt $SIGNED
cme_circuit_breaker product=ES
02:01 resume $SIGNED
  status open gth
02:01:30 cme_circuit_breaker product=ES
  status halted gth

== An RTH root is not touched
08:00 cme_circuit_breaker product=ES
  no halt_declared root=SPY

== A price of zero is no price
03:00 $LIMITS
cme_quote product=ES bid=4500 ask=0
  no status halted
cme_limits product=ES high=0
  no status halted
cme_quote product=ES bid=4800 ask=4800.25
  no status halted
$AT_LIMIT
  status halted gth

== An announced limit state ends with its trading day
09:00 cme_limit_state product=ES active=true
09:31
20:15
  status open gth
  no halt_declared

== So does a quote, even if the new limits are the same
09:00 $LIMITS
$AT_LIMIT
16:30 $LIMITS
20:15
  status open gth
  no halt_declared
21:00 $AT_LIMIT
  status halted gth

== A quote that comes as the day ends counts for the coming GTH
17:00 $LIMITS
$AT_LIMIT
20:15
  status halted gth

== Limits hold for one trade date
15:59:59 $LIMITS
21:00 $AT_LIMIT
  no status halted

== Limits that come from 16:00 on are for the next trade date, and for no other
16:00 $LIMITS
21:00 $AT_LIMIT
  status halted gth
2023-10-11 10:00
21:00 $AT_LIMIT
  no status halted

== A limit that is left out is not carried over from yesterday
03:00 $LIMITS
18:00 cme_limits product=ES high=4900
21:00 $AT_LIMIT
  no status halted

== Friday's limits hold on Sunday night
2023-10-13 16:05 $LIMITS
2023-10-15 21:00 $AT_LIMIT
  status halted gth

== Both of a holiday's sessions have the same limits
2023-11-22 18:00 $LIMITS
2023-11-23 21:00 $AT_LIMIT
  status halted gth

== On an early close the next limits come from 13:00
2023-11-24 13:05 $LIMITS
2023-11-26 21:00 $AT_LIMIT
  status halted gth

== Limits that were set on Sunday hold for Monday, and not when repeated for Tuesday
2023-10-08 20:00 $LIMITS set_at=2023-10-08T07:00
21:00 $AT_LIMIT
  status halted gth
2023-10-09 10:00
20:00 $LIMITS set_at=2023-10-08T07:00
21:00 $AT_LIMIT
  no status halted

== After a Monday holiday, Sunday's limits are Tuesday's
2023-12-25 20:00 $LIMITS set_at=2023-12-24T07:00
2023-12-26 02:00 $AT_LIMIT
  status halted gth

== Older limits replace only those that have not been set since
2023-10-08 18:00 cme_limits product=ES low=4100
20:00 $LIMITS set_at=2023-10-08T07:00
21:00 $AT_LIMIT
  no status halted
cme_quote product=ES bid=4800
  status halted gth

== The desk's early end of a limit halt does not excuse the next night's
04:00 cme_limit_state product=ES active=true
04:03 resume $SIGNED
18:00 cme_limit_state product=ES active=true
20:15
  status halted gth

== A named lead month ends when it expires
2023-09-11 02:00 cme_lead_month product=ES contract=ESU3
2023-09-15 02:00 cme_circuit_breaker product=ES contract=ESZ3
  no status halted
2023-09-17 21:00 cme_circuit_breaker product=ES contract=ESZ3
  status halted gth

== Without the correction, limits and quotes hold until they are replaced
| corrections = []
03:00 $LIMITS
cme_quote product=ES bid=4500 ask=0
  status halted gth
10:00
20:15
  status halted gth

== The upper limit lapses with its trade date as the lower does
15:59:59 $LIMITS
21:00 cme_quote product=ES bid=4800
  no status halted

== Of two limits given at one instant, the second holds
04:00 $LIMITS
cme_limits product=ES low=4100 high=4900
$AT_LIMIT
  no status halted
cme_quote product=ES bid=4800
  no status halted

== A limit halt is declared with the earliest time that it can end
04:00 cme_limit_state product=ES active=true
  halt_declared cme_limit_state earliest_end=04:10
