# Rules 5.4, 5.6(b), 5.6(d) and 5.32(e): limit and market orders, times in force, and replaces.
series SPXW231215C04500000
2023-09-12 10:00

== The best price trades first, then the oldest order, at the resting price
order A/a1 sell 5@1.05
order B/b1 sell 5@1.00
order C/c1 sell 5@1.00 capacity=C
order D/d1 buy 12@1.10
  trade D/d1 B/b1 5@1.00 aggressor=buy
  trade D/d1 C/c1 5@1.00
  trade D/d1 A/a1 2@1.05 buy_leaves=0 sell_leaves=3
  now bbo 0 3@1.05

== Size runs from 1 to 999,999, and a price is above zero
order A/a1 buy 0@1.00
  rejected A/a1 bad_size 1.1
order A/a2 buy 1000000@1.00
  rejected A/a2 bad_size 1.1
order A/a3 buy 999999@1.00
  accepted A/a3
order A/a4 buy 1@0
  rejected A/a4 bad_price 5.3

== The order's own price picks its tick
order A/a1 buy 1@2.95
order A/a2 buy 1@3.05
  rejected A/a2 off_tick 5.4
order A/a3 buy 1@3.10
order A/xsp buy 1@3.01 symbol=XSP231215C00450000
order A/vix buy 1@3.01 symbol=VIX231220C00015000
  rejected A/vix off_tick 5.4
order A/vixw buy 1@3.01 symbol=VIXW231213C00015000

== An id is unique among a firm's live orders
order A/a1 buy 5@1.00
order B/a1 buy 5@1.00
order A/a1 buy 5@1.00
  rejected A/a1 duplicate_id -
cancel A/a1
  cancelled A/a1 5 requested - leaves=0
cancel A/a1
  rejected A/a1 unknown_order -
order A/a1 buy 5@1.00
  accepted A/a1

== That holds across matching units
| units = 2
order A/a1 buy 5@1.00
order A/a1 buy 5@1.00 symbol=VIX231220C00015000
  rejected A/a1 duplicate_id -

== A market order takes what there is, and the rest is cancelled
| roots.SPXW.protections = false
order A/a1 sell 5@1.00
order A/a2 sell 5@2.00
order B/b1 buy 7
  trade B/b1 A/a1 5@1.00
  trade B/b1 A/a2 2@2.00
order B/b2 buy 2 tif=ioc
  trade B/b2 A/a2 2@2.00
order B/b3 buy 7
  trade B/b3 A/a2 1@2.00
  cancelled B/b3 6 unfilled 5.6(d)

== An IOC trades what it can and never rests
order A/a1 sell 5@1.00
order B/b1 buy 7@1.00 tif=ioc
  trade B/b1 A/a1 5@1.00
  cancelled B/b1 2 unfilled 5.6(d)
  now bbo 0 0

== An FOK trades whole, across prices, or not at all
order A/a1 sell 5@1.00
order A/a2 sell 5@1.05
order B/b1 buy 11@1.05 tif=fok
  cancelled B/b1 11 minimum_not_met 5.6(c)
order B/b2 buy 10@1.05 tif=fok
  trade B/b2 A/a1 5@1.00
  trade B/b2 A/a2 5@1.05

== GTC and GTD orders keep their place from day to day
order A/gtd buy 5@1.00 tif=gtd expire_at=2023-09-13T12:00
order B/gtc buy 5@1.00 tif=gtc
2023-09-13 02:00 order C/day buy 5@1.00 sessions=all
11:59:59 order D/d1 sell 2@1.00
  trade A/gtd D/d1 2@1.00
12:00 order D/d2 sell 6@1.00
  cancelled A/gtd 3 gtd_ended 5.6(d)
  trade B/gtc D/d2 5@1.00
  trade C/day D/d2 1@1.00

== A GTD order ends at its instant even if the exchange is closed
order A/a1 buy 5@1.00 tif=gtd expire_at=2023-09-16T12:00
2023-09-16 12:00
  cancelled A/a1 5 gtd_ended 5.6(d)

== Only a GTD order has an expiry time, and it lies ahead
order A/a1 buy 5@1.00 tif=gtd
  rejected A/a1 bad_expire_at 5.6(d)
order A/a2 buy 5@1.00 tif=gtd expire_at=10:00
  rejected A/a2 bad_expire_at 5.6(d)
order A/a3 buy 5@1.00 expire_at=11:00
  rejected A/a3 bad_expire_at 5.6(d)

== On-close orders enter three minutes before the close, in order of arrival
order A/a1 sell 6@1.00
order B/loc buy 4@1.00 tif=close
order C/moc buy 1 tif=close
order D/loc buy 4@1.00 tif=close
  now bbo 0 6@1.00
16:12
  trade B/loc A/a1 4@1.00
  trade C/moc A/a1 1@1.00
  trade D/loc A/a1 1@1.00
  now bbo 3@1.00 0
16:13 order E/loc sell 1@1.00 tif=close
  trade D/loc E/loc 1@1.00
16:15
  cancelled D/loc 2 day_ended 5.6(d)

== They follow an early close
2023-11-24 12:00 order A/loc buy 4@1.00 tif=close
13:12
  bbo 4@1.00 0

== Lowering the size keeps priority
order A/a1 buy 5@1.00
order B/b1 buy 5@1.00
replace A/a1 qty=4 new_id=a2
  replaced A/a2 previous_id=a1 leaves=4 kept_priority=true
cancel A/a1
  rejected A/a1 unknown_order -
order C/c1 sell 1@1.00
  trade A/a2 C/c1 1@1.00

== A larger size, a new price or no change at all loses it
order A/larger buy 1@1.00
order A/repriced buy 1@0.95
order A/same buy 1@1.00
order B/b1 buy 1@1.00
replace A/larger qty=2
replace A/repriced price=1.00
replace A/same qty=1 price=1.00
  replaced A/same kept_priority=false
order C/c1 sell 5@1.00
  trade B/b1 C/c1 1@1.00
  trade A/larger C/c1 2@1.00
  trade A/repriced C/c1 1@1.00
  trade A/same C/c1 1@1.00

== The new size includes what has been filled
order A/a1 buy 10@1.00
order B/b1 sell 4@1.00
  trade A/a1 B/b1 4@1.00
replace A/a1 qty=7
  replaced A/a1 qty=7 leaves=3
replace A/a1 qty=4
  cancelled A/a1 3 replaced_away 5.32(e)

== A replace can make an order trade
order A/a1 buy 5@1.00
order B/b1 sell 5@1.10
replace A/a1 price=1.15
  trade A/a1 B/b1 5@1.10

== A refused replace leaves the order as it was
order A/a1 buy 5@1.00
order A/a2 buy 5@0.95
replace A/a1 price=1.01 qty=3
  rejected A/a1 off_tick 5.4
replace A/a1 stop_price=1.50
  rejected A/a1 not_replaceable 5.32(e)
replace A/a1 new_id=a2
  rejected A/a1 duplicate_id -
replace A/a9 qty=1
  rejected A/a9 unknown_order -
  now bbo 5@1.00 0

== Orders for the floor are returned, and the other marks are accepted
order A/a1 buy 5@1.00 direct_to_par=true
  rejected A/a1 floor_only 5.6(c)
order A/a2 buy 5@1.00 not_held=true
  rejected A/a2 floor_only 5.6(c)
order A/a3 buy 5@1.00 electronic_only=true attributable=true
  now bbo 5@1.00 0

== The release of an on-close order is reported
2023-09-12 16:00 order A/a1 buy 1@1.00 tif=close
16:12
  restated A/a1 close_is_near 1.00
  now bbo 1@1.00 0

== A replace cannot take the size past 999,999
order A/a1 buy 5@1.00
replace A/a1 qty=1000000
  rejected A/a1 bad_size 1.1
