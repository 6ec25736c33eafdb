# Rules 5.20(a), 5.20(b) and 5.31(g): the desk's halts, and life in any halt.
series SPXW231215C04500000
let SIGNED = officials=["Ames", "Bell"] officer=Cole
2023-09-12

== A halt and a resumption each need two floor officials and a senior officer
10:00 halt officials=["Ames"] officer=Cole
  rejected - needs_officials 5.20(a)
halt officials=["Ames", "Ames"] officer=Cole
  rejected - needs_officials 5.20(a)
halt officials=["Ames", "Bell"]
  rejected - needs_officials 5.20(a)
halt $SIGNED root=ZZZ
  rejected - unknown_root -
resume $SIGNED
  rejected - not_halted 5.20(b)
halt $SIGNED
  status halted rth reason=desk
  now status open root=SPX
resume officials=["Ames", "Bell"] officer=Bell
  rejected - needs_officials 5.20(a)
resume $SIGNED
  status open rth

== A desk halt lasts across sessions and days
16:00 halt $SIGNED
20:15
  16:15 status halted curb
  17:00 status closed
  20:00 status queuing gth
  status halted gth
2023-09-13 11:00 resume $SIGNED
  no status open gth
  status open rth

== It outlasts a market-wide halt
10:00 market_decline level=1
halt $SIGNED
10:30
  10:15 halt_lifted level_1
  now status halted

== A halt lifted before the opening leaves the opening to its trigger
09:20 halt $SIGNED
09:25 resume $SIGNED
  now status queuing rth
09:30:30
  status open rth

== In a halt orders, replaces and cancels are taken, and the auction reopens the book
10:00 quote MM 10@1.00 10@1.20
order A/a1 buy 5@1.05
order A/a2 buy 5@1.05
halt $SIGNED
  bbo 0 0
replace A/a1 price=1.20
  replaced A/a1
cancel A/a2
  cancelled A/a2 5 requested -
order B/opg buy 7@1.20 tif=opg
order B/ioc buy 1@1.20 tif=ioc
  rejected B/ioc not_open 5.31(b)
10:05 resume $SIGNED
  trade A/a1 MM 5@1.20 condition=J
  trade B/opg MM 5@1.20 condition=J
  cancelled B/opg 2 opening_over 5.31(f)

== A replace in a halt keeps or loses priority as at any other time
10:00 order A/a1 buy 5@1.00
order B/b1 buy 5@1.00
order C/c1 buy 5@1.00
halt $SIGNED
replace B/b1 qty=4
replace A/a1 qty=6
resume $SIGNED
order D/d1 sell 15@1.00
  trade B/b1 D/d1 4@1.00
  trade C/c1 D/d1 5@1.00
  trade A/a1 D/d1 6@1.00

== A firm can ask to have its resting interest cancelled
| firms.MM = { cancel_on_halt = true, appointments = ["SPX"] }
10:00 order MM/m1 buy 5@0.90
quote MM 10@1.00 0
order A/a1 buy 5@0.95
halt $SIGNED
  cancelled MM/m1 5 halted 5.31(g)
  cancelled MM/- 10 halted 5.31(g)
order MM/m2 buy 2@0.95
resume $SIGNED
  now bbo 7@0.95 0

== Orders expire on time in a halt
10:00 order A/gtd buy 5@1.00 tif=gtd expire_at=10:10
halt $SIGNED
10:10
  cancelled A/gtd 5 gtd_ended 5.6(d)

== A halt that runs from RTH into Curb ends with an auction there
16:00 quote MM 10@1.00 10@1.20 sessions=rth_curb
halt $SIGNED
order A/a1 buy 4@1.20 sessions=all
16:30 resume $SIGNED
  status open curb
  trade A/a1 MM 4@1.20 session=curb condition=v

== The reopening applies the width check
10:00 quote MM 10@1.00 10@2.00
halt $SIGNED
order A/a1 buy 4@2.00
resume $SIGNED
  status open rth
  no opened
quote MM 10@1.80 10@2.00
  trade A/a1 MM 4@2.00 condition=J

== A halt reaches the root's own matching unit
| units = 3
series VIX231220C00015000
10:00 order A/a1 buy 5@1.00
halt $SIGNED
  status halted rth unit=1
resume $SIGNED root=SPX
  rejected - not_halted 5.20(b)
