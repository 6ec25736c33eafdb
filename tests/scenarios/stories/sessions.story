# Rules 5.1, 5.6(c) and 5.7: the phases of an ordinary day, and the orders that belong to each.
series SPXW231215C04500000
2023-09-12

== A trading day runs from the evening before to the end of Curb
2023-09-11 19:00
  status closed
20:00
  status queuing gth trade_date=2023-09-12
20:15
  status open gth trade_date=2023-09-12
2023-09-12 09:15
  status queuing rth trade_date=2023-09-12
09:30 index_value SPX 4480
  no status
09:30:01
  status open rth trade_date=2023-09-12
16:15
  status open curb trade_date=2023-09-12
  no status queuing
17:00
  status closed

== A closed root rejects orders, quotes and replaces until entry begins
16:00 order A/a1 buy 5@1.00 tif=gtc sessions=all
17:00 order A/a2 buy 5@1.00 tif=gtc sessions=all
  rejected A/a2 closed 5.7
quote MM 10@1.00 10@1.20 sessions=all
  rejected MM/- closed 5.7
replace A/a1 qty=3
  rejected A/a1 closed 5.7
19:59:59.999999999 order A/a2 buy 5@1.00
  rejected A/a2 closed 5.7
20:00 order A/a2 buy 5@1.00
  accepted A/a2

== GTC and GTD orders can be cancelled for a quarter of an hour after the close
10:00 order A/gtc buy 5@1.00 tif=gtc
order A/gtd buy 5@1.00 tif=gtd expire_at=2023-09-20T12:00
order A/late buy 5@1.00 tif=gtc
17:00 cancel A/gtc
  cancelled A/gtc 5 requested -
17:14:59.999999999 cancel A/gtd
  cancelled A/gtd 5 requested -
17:15 cancel A/late
  rejected A/late cancels_closed 5.7(e)
20:00 cancel A/late
  cancelled A/late 5 requested -

== A Day order ends with the last session of its designation
10:00 order A/rth buy 1@1.10
order A/curb buy 2@1.05 sessions=rth_curb
order A/all buy 3@1.00 sessions=all
16:15
  cancelled A/rth 1 day_ended 5.6(d)
  now bbo 2@1.05 0
17:00
  cancelled A/curb 2 day_ended 5.6(d)
  cancelled A/all 3 day_ended 5.6(d)
  now bbo 0 0

== Only All Sessions orders are shown and traded in GTH
02:00 order A/rth buy 1@1.10
order A/curb buy 2@1.05 sessions=rth_curb
order A/all buy 3@1.00 sessions=all
  now bbo 3@1.00 0
order B/b1 sell 5@1.00 sessions=all
  trade A/all B/b1 3@1.00 session=gth trade_date=2023-09-12
  now bbo 0 2@1.00
09:30 index_value SPX 4480
quote MM 1@0.90 1@1.20
09:30:01
  trade A/rth B/b1 1@1.05 session=rth
  trade A/curb B/b1 1@1.05 session=rth

== An order that waits for its session keeps its time priority
01:00 order A/first buy 5@1.00
02:00 order B/second buy 5@1.00 sessions=all
10:00 order C/c1 sell 6@1.00
  trade A/first C/c1 5@1.00
  trade B/second C/c1 1@1.00

== Nothing trades or is shown between GTH and the RTH opening
09:00 order A/a1 buy 5@1.00 sessions=all
09:15
  bbo 0 0
order B/b1 sell 5@1.00 sessions=all
  accepted B/b1
  no bbo

== The book passes from RTH into Curb without an auction
16:00 order A/a1 sell 5@1.00 sessions=rth_curb
16:14:59.999999999 order B/b1 buy 1@1.00 sessions=all
  trade B/b1 A/a1 1@1.00 session=rth
16:15 order B/b2 buy 1@1.00 sessions=all
  trade B/b2 A/a1 1@1.00 session=curb trade_date=2023-09-12
  no opened

== In Curb an RTH Only order is kept for the next day only if it is GTC or GTD
16:20 order A/day buy 5@1.00
  rejected A/day rth_is_over 5.6(d)
order A/gtc buy 5@1.00 tif=gtc
order A/gtd buy 5@1.00 tif=gtd expire_at=2023-09-20T12:00
  now bbo 0 0
order B/b1 sell 5@1.00 sessions=all tif=ioc
  cancelled B/b1 5 unfilled 5.6(d)
2023-09-13 10:00
  now bbo 10@1.00 0

== An RTH Only GTC order leaves the shown book at the RTH close
16:00 order A/a1 buy 5@1.00 tif=gtc
16:15
  bbo 0 0

== An IOC or FOK must be able to trade in the present session
02:00 order A/a1 buy 5@1.00 tif=ioc
  rejected A/a1 outside_designation 5.6(c)
order A/a2 buy 5@1.00 tif=fok sessions=rth_curb
  rejected A/a2 outside_designation 5.6(c)
16:20 order A/a3 buy 5@1.00 tif=ioc
  rejected A/a3 rth_is_over 5.6(d)

== Market, AON, stop and on-close orders must be RTH Only
10:00 quote MM 10@1.00 10@1.20
order A/market buy 1 sessions=all
  rejected A/market must_be_rth_only 5.6(b)
order A/aon buy 1@1.00 aon=true sessions=rth_curb
  rejected A/aon must_be_rth_only 5.6(c)
order A/stop buy 1 stop_price=1.50 sessions=all
  rejected A/stop must_be_rth_only 5.6(c)
order A/stop_limit buy 1@1.50 stop_price=1.50 sessions=rth_curb
  rejected A/stop_limit must_be_rth_only 5.6(c)
order A/loc buy 1@1.00 tif=close sessions=all
  rejected A/loc must_be_rth_only 5.6(d)

== They may be entered in GTH, and wait for RTH
02:00 quote MM 10@1.00 10@1.20 sessions=all
order A/market buy 1
  accepted A/market
order A/aon buy 1@0.50 aon=true
  accepted A/aon
order A/stop buy 1 stop_price=1.50
  accepted A/stop
order A/moc buy 1 tif=close
  accepted A/moc
09:30:30
  trade A/market MM 1@1.20

== ISO is not available in GTH or Curb, but FOK is
02:00 order A/a1 sell 5@1.00 sessions=all
order B/iso buy 1@1.00 sessions=all iso=true
  rejected B/iso not_in_session 5.30
order B/fok buy 2@1.00 sessions=all tif=fok
  trade B/fok A/a1 2@1.00
16:20 order B/iso buy 1@1.00 sessions=all iso=true
  rejected B/iso not_in_session 5.30
order B/fok buy 3@1.00 sessions=rth_curb tif=fok
  trade B/fok A/a1 3@1.00

== Friday is followed by Sunday evening
2023-09-15 16:30 order A/a1 buy 5@1.00 tif=gtc sessions=all
2023-09-17 19:59
  2023-09-15 17:00 status closed
  no status queuing
20:15
  status open gth trade_date=2023-09-18
  now bbo 5@1.00 0

== Any feature can be switched off by root and session
| roots.SPXW.curb.disabled = ["reserve", "gtc"]
16:00 order A/a1 buy 9@1.00 max_floor=3 sessions=all
  accepted A/a1
16:20 order A/a2 buy 9@1.00 max_floor=3 sessions=all
  rejected A/a2 disabled 5.6(a)
order A/a3 buy 9@1.00 tif=gtc sessions=all
  rejected A/a3 disabled 5.6(a)
order A/a4 buy 9@1.00 tif=gtc sessions=all symbol=SPX231215C04500000
  accepted A/a4 symbol=SPX231215C04500000

== Ticks can differ by session
| roots.SPXW.curb.ticks = "0.01"
16:00 order A/a1 buy 1@1.01 sessions=all
  rejected A/a1 off_tick 5.4
16:20 order A/a1 buy 1@1.01 sessions=all
  accepted A/a1
