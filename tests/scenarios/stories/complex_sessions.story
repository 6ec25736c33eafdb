# Rules 5.33(b)(5) and (c): designations, and the opening of the complex book.
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let VERTICAL = +1*$A,-1*$B
let QUOTE_A = quote MM 10@2.00 10@2.20 symbol=$A sessions=all
let QUOTE_B = quote MM 10@1.00 10@1.20 symbol=$B sessions=all
2023-09-12

== GTH opens at the price that trades most, with All Sessions orders alone
20:00 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 5@1.15 legs=$VERTICAL sessions=all
complex_order X/x2 buy 9@1.15 legs=$VERTICAL sessions=rth_curb
complex_order Y/y1 sell 2@0.90 legs=$VERTICAL sessions=all
complex_order Y/y2 sell 4@1.10 legs=$VERTICAL sessions=all
  no complex_bbo
20:15
  complex_fill X/x1 2@1.10
  trade X/x1 Y/y1 2@2.15 session=gth aggressor=-
  trade Y/y1 X/x1 2@1.05
  trade X/x1 Y/y2 3@2.15
  trade Y/y2 X/x1 3@1.05
  now complex_bbo 0 1@1.10

== RTH opens after the index value, and a tie goes to the synthetic midpoint
02:00 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 5@1.15 legs=$VERTICAL sessions=all
complex_order Y/y1 sell 5@0.85 legs=$VERTICAL
  now complex_bbo 5@1.15 0
09:15
  complex_bbo 0 0
09:30:05 index_value SPX 4500
09:30:06
  trade X/x1 Y/y1 5@2.10 session=rth
  trade Y/y1 X/x1 5@1.10

== The price stays inside the national synthetic market
09:20 $QUOTE_A
$QUOTE_B
away_quote 10@2.00 10@2.10 symbol=$A
complex_order X/x1 buy 5@1.15 legs=$VERTICAL
complex_order Y/y1 sell 1@1.10 legs=$VERTICAL
complex_order Y/y2 sell 4@1.15 legs=$VERTICAL tif=opg
09:30:30
  complex_fill X/x1 1@1.10
  trade X/x1 Y/y1 1@2.15
  trade Y/y1 X/x1 1@1.05
  cancelled Y/y2 4 opening_over 5.33(c)

== An OPG order legs before it is cancelled
09:20 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 12@1.20 legs=$VERTICAL tif=opg
09:30:30
  trade X/x1 MM 10@2.20
  trade MM X/x1 10@1.00
  cancelled X/x1 2 opening_over 5.33(c)

== Market orders trade in the opening, and then leg or are cancelled
02:00 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 14 legs=$VERTICAL
complex_order Y/y1 sell 3 legs=$VERTICAL
09:30:30
  trade X/x1 Y/y1 3@2.10
  trade Y/y1 X/x1 3@1.10
  trade X/x1 MM 10@2.20
  trade MM X/x1 10@1.00
  cancelled X/x1 1 unfilled 5.6(d)

== A strategy waits for its last leg
09:20 $QUOTE_A
quote MM 10@0.10 10@2.90 symbol=$B
order D/d1 buy 1@1.00 symbol=$B
complex_order X/x1 buy 1@1.00 legs=$VERTICAL
complex_order Y/y1 sell 1@1.00 legs=$VERTICAL
09:31 complex_order Z/z1 buy 1@1.00 legs=$VERTICAL tif=ioc
  rejected Z/z1 not_open 5.31(b)
$QUOTE_B
  trade X/x1 Y/y1 1@2.10
  trade Y/y1 X/x1 1@1.10

== It opens again after a halt, in Curb too
16:20 $QUOTE_A
$QUOTE_B
halt root=SPXW officials=["One", "Two"] officer=Three
complex_order X/x1 buy 1@1.15 legs=$VERTICAL sessions=rth_curb
complex_order Y/y1 sell 1@0.90 legs=$VERTICAL sessions=all
16:30 resume root=SPXW officials=["One", "Two"] officer=Three
  trade X/x1 Y/y1 1@2.10 condition=v aggressor=-
  trade Y/y1 X/x1 1@1.10

== An ordinary Curb has no opening; RTH Only orders step aside
16:00 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 1@1.15 legs=$VERTICAL tif=gtc
complex_order X/x2 buy 1@1.10 legs=$VERTICAL sessions=rth_curb
16:15
  complex_bbo 1@1.10 0
  no complex_bbo 0 0
complex_order Y/y1 sell 1@0.90 legs=$VERTICAL sessions=all
  trade X/x2 Y/y1 1@2.15 condition=v
  trade Y/y1 X/x2 1@1.05 condition=v
quote MM 10@1.10 10@1.20 symbol=$B sessions=all
  no complex_fill
complex_order Y/y2 sell 1@0.90 legs=$VERTICAL
  rejected Y/y2 rth_is_over 5.6(d)
complex_order Y/y2 sell 1@0.90 legs=$VERTICAL sessions=all tif=opg
  rejected Y/y2 no_opening 5.6(d)

== A late Curb has one
16:00 $QUOTE_A
$QUOTE_B
delay_curb opens_at=16:30
complex_order X/x1 buy 1@1.15 legs=$VERTICAL sessions=rth_curb
16:15 complex_order Y/y1 sell 1@0.90 legs=$VERTICAL sessions=rth_curb
16:30
  trade X/x1 Y/y1 1@2.10 condition=v aggressor=-
  trade Y/y1 X/x1 1@1.10

== A GTC order keeps its place overnight, and sits out the sessions it is not for
16:00 complex_order X/x1 buy 1@1.00 legs=$VERTICAL tif=gtc sessions=rth_curb
2023-09-13 02:00 complex_order X/x2 buy 1@1.00 legs=$VERTICAL
complex_order Y/y1 sell 1@1.00 legs=$VERTICAL sessions=all
complex_order Y/y2 sell 1@1.00 legs=$VERTICAL tif=ioc
  rejected Y/y2 outside_designation 5.6(c)
09:30:30
  trade X/x1 Y/y1 1@1.01
  trade Y/y1 X/x1 1@0.01

== A closed root takes no complex order
17:00 complex_order X/x1 buy 1@1.00 legs=$VERTICAL sessions=all
  rejected X/x1 closed 5.7

== Orders whose limit is the opening price trade in the opening
20:00 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 5@1.10 legs=$VERTICAL sessions=all
complex_order Y/y1 sell 5@1.10 legs=$VERTICAL sessions=all
20:15
  complex_fill X/x1 5@1.10
  trade X/x1 Y/y1 5 aggressor=-
  trade Y/y1 X/x1 5 aggressor=-

== Orders that cross below the national synthetic bid do not trade in the opening itself
# The away bid makes it 0.95. They meet afterwards, as the later one enters the book.
20:00 $QUOTE_A
$QUOTE_B
away_quote 1@2.15 1@2.20 symbol=$A
complex_order X/x1 buy 5@0.90 legs=$VERTICAL sessions=all
complex_order Y/y1 sell 5@0.85 legs=$VERTICAL sessions=all
20:15
  trade X/x1 Y/y1 5 aggressor=sell
  trade Y/y1 X/x1 5 aggressor=buy

== One offer fills several bids in the opening, but none below the opening price
20:00 $QUOTE_A
$QUOTE_B
complex_order X/x1 buy 2@1.15 legs=$VERTICAL sessions=all
complex_order X/x2 buy 3@1.10 legs=$VERTICAL sessions=all
complex_order X/x3 buy 9@0.90 legs=$VERTICAL sessions=all
complex_order Y/y1 sell 10@1.00 legs=$VERTICAL sessions=all
20:15
  trade X/x1 Y/y1 2
  trade Y/y1 X/x1 2
  trade X/x2 Y/y1 3
  trade Y/y1 X/x2 3
  now complex_bbo 9@0.90 5@1.00
