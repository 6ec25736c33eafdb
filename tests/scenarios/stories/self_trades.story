# Rule 5.6(c): Match Trade Prevention.
series SPXW231215C04500000
2023-09-12 10:00

== Both orders must be marked, and of one firm
order A/plain sell 1@1.00
order B/marked sell 1@1.00 mtp=mcb
order A/marked sell 1@1.00 mtp=mcb
order A/a1 buy 2@1.00 mtp=mcb
  trade A/a1 A/plain 1@1.00
  trade A/a1 B/marked 1@1.00
order A/a2 buy 1@1.00
  trade A/a2 A/marked 1@1.00

== MCN cancels the incoming order, after it has traded with those ahead
order B/b1 sell 2@1.00
order A/old sell 5@1.00 mtp=mco
order A/new buy 6@1.00 mtp=mcn
  trade A/new B/b1 2@1.00
  cancelled A/new 4 self_trade 5.6(c)
  now bbo 0 5@1.00

== MCO cancels the resting order, and the incoming one goes on
order A/old sell 5@1.00 mtp=mcn
order B/b1 sell 2@1.00
order A/new buy 6@1.00 mtp=mco
  cancelled A/old 5 self_trade 5.6(c)
  trade A/new B/b1 2@1.00
  now bbo 4@1.00 0

== MCB cancels both
order A/old sell 5@1.00 mtp=mcn
order A/new buy 6@1.00 mtp=mcb
  cancelled A/old 5 self_trade 5.6(c)
  cancelled A/new 6 self_trade 5.6(c)

== MCS cancels the smaller, or both if they are equal
order A/five sell 5@1.00 mtp=mcn
order A/four buy 4@1.00 mtp=mcs
  cancelled A/four 4 self_trade 5.6(c)
order A/six buy 6@1.00 mtp=mcs
  cancelled A/five 5 self_trade 5.6(c)
  now bbo 6@1.00 0
order A/equal sell 6@1.00 mtp=mcs
  cancelled A/six 6 self_trade 5.6(c)
  cancelled A/equal 6 self_trade 5.6(c)

== MDC cancels the smaller and takes its size off the larger
order A/five sell 5@1.00 mtp=mcn
order A/eight buy 8@1.00 mtp=mdc
  cancelled A/five 5 self_trade 5.6(c) leaves=0
  cancelled A/eight 5 self_trade 5.6(c) leaves=3
order A/one sell 1@1.00 mtp=mdc
  cancelled A/eight 1 self_trade 5.6(c) leaves=2
  cancelled A/one 1 self_trade 5.6(c) leaves=0
order A/two sell 2@1.00 mtp=mdc
  cancelled A/eight 2 self_trade 5.6(c) leaves=0
  cancelled A/two 2 self_trade 5.6(c) leaves=0

== A smaller incoming MDC cancels both if the resting order is not MDC
order A/old sell 5@1.00 mtp=mcn
order A/new buy 2@1.00 mtp=mdc
  cancelled A/old 5 self_trade 5.6(c)
  cancelled A/new 2 self_trade 5.6(c)

== A firm can opt out of that
| firms.A.mdc_always_decrements = true
order A/old sell 5@1.00 mtp=mcn
order A/new buy 2@1.00 mtp=mdc
  cancelled A/old 2 self_trade 5.6(c) leaves=3
  cancelled A/new 2 self_trade 5.6(c)

== The match can be widened to the member
| firms = { A.member = "BANK", B.member = "BANK" }
order A/a1 sell 5@1.00 mtp=mcn mtp_level=member
order B/b1 buy 2@1.00 mtp=mcn mtp_level=member
  cancelled B/b1 2 self_trade 5.6(c)
order B/b2 buy 2@1.00 mtp=mcn
  trade B/b2 A/a1 2@1.00

== Or narrowed to a trading group
order A/a1 sell 5@1.00 mtp=mcn mtp_group=east
order A/a2 buy 2@1.00 mtp=mcn mtp_group=west
  trade A/a2 A/a1 2@1.00
order A/a3 buy 2@1.00 mtp=mcn mtp_group=east
  cancelled A/a3 2 self_trade 5.6(c)

== On an FOK any modifier acts as MCN, and nothing trades
order B/b1 sell 2@1.00
order A/old sell 5@1.00 mtp=mcn
order B/b2 sell 9@1.00
order A/fok buy 6@1.00 tif=fok mtp=mco
  cancelled A/fok 6 self_trade 5.6(c)
  now bbo 0 16@1.00

== So it does on an AON
order A/old sell 5@1.00 mtp=mcn
order A/aon buy 5@1.00 aon=true mtp=mcb
  cancelled A/aon 5 self_trade 5.6(c)

== An IOC that misses its minimum cancels nothing but itself
order A/old sell 5@1.00 mtp=mcn
order B/b1 sell 2@1.00
order A/ioc buy 6@1.00 tif=ioc min_qty=3 mtp=mco
  cancelled A/ioc 6 minimum_not_met 5.6(c)

== Under pro-rata MTP is settled before the price is shared out
| roots.SPXW.allocation = "pro_rata"
order B/b1 sell 30@1.00
order C/c1 sell 10@1.00
order A/old sell 10@1.00 mtp=mcn
order A/new buy 8@1.00 mtp=mco
  cancelled A/old 10 self_trade 5.6(c)
  trade A/new B/b1 6@1.00
  trade A/new C/c1 2@1.00
order A/youngest sell 1@1.00 mtp=mcn
order A/again buy 8@1.00 mtp=mcn
  cancelled A/again 8 self_trade 5.6(c)

== An AON marked MCO leaves the resting order alone
order A/old sell 5@1.00 mtp=mcn
order B/b1 sell 5@1.00
order A/aon buy 5@1.00 aon=true mtp=mco
  cancelled A/aon 5 self_trade 5.6(c)
  now bbo 0 10@1.00

== A trading group narrows the match only if both orders name one
order A/east sell 5@1.20 mtp=mcn mtp_group=east
order A/a1 buy 2@1.20 mtp=mcn
  cancelled A/a1 2 self_trade 5.6(c)
order A/a2 buy 5@1.00 mtp=mcn
order A/west sell 2@1.00 mtp=mcn mtp_group=west
  cancelled A/west 2 self_trade 5.6(c)

== Two firms of one member trade with each other unless they widen the match
| firms = { A.member = "BANK", B.member = "BANK" }
order A/a1 sell 5@1.00 mtp=mcn
order B/b1 buy 2@1.00 mtp=mcn
  trade B/b1 A/a1 2@1.00

== A firm with settings of its own has not thereby opted out of MDC's cancel of both
| firms.A.gth = true
order A/old sell 5@1.00 mtp=mcn
order A/new buy 2@1.00 mtp=mdc
  cancelled A/old 5 self_trade 5.6(c)
  cancelled A/new 2 self_trade 5.6(c)

== MDC takes a reserve order's whole size off the incoming order, once
order A/old sell 10@1.00 max_floor=2 mtp=mcn
order A/new buy 25@1.00 mtp=mdc
  cancelled A/old 10 self_trade 5.6(c)
  cancelled A/new 10 self_trade 5.6(c) leaves=15
  now bbo 15@1.00 0

== What MDC takes off a resting order leaves the shown book
order A/old sell 5@1.00 mtp=mdc
order A/new buy 2@1.00 mtp=mdc
  cancelled A/old 2 self_trade 5.6(c)
  cancelled A/new 2 self_trade 5.6(c)
  now bbo 0 3@1.00
