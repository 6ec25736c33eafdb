# Rule 5.34(c): mass cancel, kill switch and lockout.
series SPXW231215C04500000
let VIX = symbol=VIX231220C00015000
2023-09-12 10:00 order A/day buy 5@1.00
order A/gtc buy 4@1.00 tif=gtc
order A/vix buy 3@1.00 tif=gtc $VIX
order B/b1 buy 2@1.00 tif=gtc sessions=all

== A mass cancel takes a firm's orders and quotes, and does not lock it out
quote A 0 7@1.20
mass_cancel firm=A
  cancelled A/day 5 mass_cancel 5.34(c)
  cancelled A/gtc 4 mass_cancel 5.34(c)
  cancelled A/- 7 mass_cancel 5.34(c)
  cancelled A/vix 3 mass_cancel 5.34(c) $VIX
  mass_cancelled firm=A count=4
  now bbo 2@1.00 0
order A/again buy 1@1.00
  accepted A/again

== It can be kept to one underlying, and can spare GTC orders
mass_cancel firm=A underlying=SPX keep_gtc=true
  cancelled A/day 5 mass_cancel 5.34(c)
mass_cancel firm=A underlying=ZZZ
  rejected A unknown_underlying -

== A kill switch locks the firm out, into Curb, until it resets
kill_switch firm=A underlying=SPX
  cancelled A/day 5 kill_switch 5.34(c)
  cancelled A/gtc 4 kill_switch 5.34(c)
  lockout firm=A underlying=SPX active=true
quote A 1@1.00 1@1.20
  rejected A locked_out 5.34(c)
order A/vix2 buy 1@1.00 tif=gtc $VIX
16:20 order A/a1 buy 1@1.00 sessions=all
  rejected A/a1 locked_out 5.34(c)
risk_reset firm=A underlying=SPX
  lockout firm=A active=false
order A/a1 buy 1@1.00 sessions=all
  accepted A/a1

== A lockout from everything reaches every matching unit, and is reset whole
| units = 2
kill_switch firm=A
  cancelled A/day 5 kill_switch 5.34(c)
  cancelled A/gtc 4 kill_switch 5.34(c)
  cancelled A/vix 3 kill_switch 5.34(c) $VIX
risk_reset firm=A underlying=VIX
  rejected A locked_out_of_all 5.34(c)
order A/a1 buy 1@1.00 $VIX
  rejected A/a1 locked_out 5.34(c)
risk_reset firm=A
order A/a1 buy 1@1.00 $VIX
  accepted A/a1 $VIX

== Only the desk lifts the desk's lockout
| units = 2
kill_switch firm=A by_desk=true
  cancelled A/day 5 kill_switch 5.34(c)
  cancelled A/gtc 4 kill_switch 5.34(c)
  cancelled A/vix 3 kill_switch 5.34(c) $VIX
kill_switch firm=A
risk_reset firm=A underlying=VIX
  rejected A locked_out_by_desk 5.34(c)
order A/a1 buy 1@1.00 $VIX
  rejected A/a1 locked_out 5.34(c)
risk_reset firm=A by_desk=true
order A/a1 buy 1@1.00 $VIX
  accepted A/a1 $VIX

== A firm lifts its own lockout from everything, and the desk's in one underlying stands
kill_switch firm=A underlying=SPX by_desk=true
  cancelled A/day 5 kill_switch 5.34(c)
  cancelled A/gtc 4 kill_switch 5.34(c)
kill_switch firm=A
  cancelled A/vix 3 kill_switch 5.34(c) $VIX
risk_reset firm=A
  lockout firm=A active=false
  lockout firm=A underlying=SPX active=true
  rejected A locked_out_by_desk 5.34(c)
order A/a1 buy 1@1.00
  rejected A/a1 locked_out 5.34(c)
order A/a2 buy 1@1.00 $VIX
  accepted A/a2 $VIX

== Once the desk has lifted its lockout, the firm can reset its own again
kill_switch firm=B by_desk=true
  cancelled B/b1 2 kill_switch 5.34(c)
risk_reset firm=B by_desk=true
kill_switch firm=B
risk_reset firm=B
  lockout firm=B active=false
