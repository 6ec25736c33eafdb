# Rules 5.31(e)(1) and (h): which series may open. The widest market allowed here is 0.50.
series SPXW231215C04500000
let SIGNED = officials=["Ames", "Bell"] officer=Cole
2023-09-12 09:20

== A composite market of exactly the maximum width opens
quote MM 10@1.00 10@1.50
order A/a1 buy 4@1.50
09:30:30
  trade A/a1 MM 4@1.50

== The composite takes the better of our quotes and the away quote, side by side
quote MM 10@1.00 10@2.00
away_quote 10@0.20 10@1.40
order A/a1 buy 4@1.20
order B/b1 sell 4@1.20
09:30:30
  trade A/a1 B/b1 4@1.20

== The maximum width grows with the composite bid
quote MM 10@2.00 10@2.80
order A/a1 buy 4@2.80
09:30:30
  trade A/a1 MM 4@2.80

== A wide market opens if no order is inside it
quote MM 10@1.00 10@2.00
order A/a1 buy 4@1.00
order B/b1 sell 4@2.00
09:30:30
  opened rth 0
  now bbo 14@1.00 14@2.00

== A market maker's own order inside a wide market does not hold it back
quote MM 10@1.00 10@2.00
order MM/m1 buy 4@1.50 capacity=M
09:30:30
  opened rth 0

== Another buy inside a wide market holds it back, until the quote narrows
quote MM 10@1.00 10@2.00
order A/a1 buy 4@1.95
09:30:30
  status open rth
  no opened
order B/b1 sell 1@1.00 tif=ioc
  rejected B/b1 not_open 5.31(b)
09:35 quote MM 10@1.50 10@1.95
  trade A/a1 MM 4@1.95
  opened rth 4@1.95

== So does a sell, until it is cancelled
quote MM 10@1.00 10@2.00
order A/a1 sell 4@1.95
09:35
  no opened
cancel A/a1
  cancelled A/a1 4 requested -
  opened rth 0

== So does a market order, until an away quote narrows the market
quote MM 10@1.00 10@2.00
order A/a1 buy 4
09:35
  no opened
away_quote 10@1.80 10@2.10
  trade A/a1 MM 4@2.00

== So do market makers' orders that lock each other
quote MM 10@1.00 10@2.00
order MM/m1 buy 4@1.50 capacity=M
order M2/m2 sell 4@1.50 capacity=M
09:35
  no opened

== Quotes that cross are accepted in the queue, but a crossed composite never opens
quote MM 10@1.00 10@1.20
quote M2 10@1.25 10@1.40
  quoted M2
09:35
  no opened
quote M2 4@1.20 10@1.40
  trade M2 MM 4@1.20

== A missing bid counts as zero
quote MM 0 10@0.50
order A/a1 buy 4@0.50
09:30:30
  trade A/a1 MM 4@0.50

== With no composite market a series opens if nothing crosses
quote MM 10@1.00 0
order A/a1 buy 4@1.10
order B/b1 sell 4@1.15
09:30:30
  opened rth 0

== With no composite market a lock keeps it queuing
order A/a1 buy 4@1.10
order B/b1 sell 4@1.10
09:35
  no opened

== With no composite market a market order keeps it queuing
order A/a1 buy 4
09:35
  no opened

== A series that never opens in RTH loses its Day orders on time
order A/a1 buy 4@1.10
order B/b1 sell 4@1.10
16:15
  cancelled A/a1 4 day_ended 5.6(d)
  cancelled B/b1 4 day_ended 5.6(d)

== A forced open has no auction: the queue enters the book in time order
order A/a1 buy 4@1.20
order B/b1 sell 6@1.00
order C/opg sell 6@0.90 tif=opg
09:35 force_open $SIGNED
  opened rth 0 forced=true
  cancelled C/opg 6 opening_over 5.31(f)
  trade A/a1 B/b1 4@1.20 aggressor=sell
  notice force_open

== One series can be forced open alone
quote MM 10@1.00 10@2.00
order A/a1 buy 4
order A/a2 buy 4 symbol=SPXW231215C04600000
09:35 force_open $SIGNED symbol=SPXW231215C04500000
  trade A/a1 MM 4@2.00
  no opened symbol=SPXW231215C04600000

== A forced open needs its signatures, and a session that has begun
force_open $SIGNED
  rejected - nothing_to_open 5.31(h)
09:35 force_open officials=["Ames"] officer=Cole
  rejected - needs_officials 5.31(h)

== The desk widens the market allowed, and says so
quote MM 10@1.00 10@2.00
order A/a1 buy 4@2.00
09:35 opening_widths max_composite_width=1.00 opening_collar=1.00
  feed notice action=opening_widths root=SPXW
  trade A/a1 MM 4@2.00
opening_widths
  rejected - bad_width 5.31(a)
opening_widths opening_collar=-1
  rejected - bad_width 5.31(a)

== In a forced open a quote may take another market maker's
quote MM 0 10@1.20
quote M2 4@1.25 0
09:35 force_open $SIGNED
  trade M2 MM 4@1.20

== With no composite market a market sell keeps it queuing too
order A/a1 sell 4
09:35
  no opened

== A series that opens of its own accord is not marked as forced
quote MM 10@1.00 10@1.20
09:30:30
  opened rth 0 forced=false

== A quote may cross another by any amount in the queue
quote MM 10@1.00 10@1.20
quote M2 10@2.00 10@2.20
  quoted M2

== A trade in a forced open elects a stop
order A/a1 buy 4@1.20
order B/b1 sell 4@1.20
order C/stop buy 1@1.00 stop_price=1.20
09:35 force_open $SIGNED
  trade A/a1 B/b1 4@1.20
  restated C/stop elected
