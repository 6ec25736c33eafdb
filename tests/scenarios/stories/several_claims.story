# Rule 6.5(d)(2): an undecided claim bars nothing, and a trade is corrected once.
| roots.SPXW.protections = false
series SPXW231215C04500000
let RULE = error_ruling 1
2023-09-12 10:00 away_quote 10@1.00 10@1.20
order S/s1 sell 1@5.00 iso=true
order B/b1 buy 1@5.00 iso=true
  trade B/b1 S/s1 1@5.00

== A ruling finds the claim that has merit, and the others end with it
error_claim S 1 obvious
  claim_filed firm=S qualifies=false
10:05 error_claim B 1 catastrophic
  claim_filed firm=B qualifies=true
$RULE official=Desk
  trade_corrected 1 1.70 catastrophic_error
  claim_denied firm=S
$RULE official=Desk
  rejected - already_reviewed 6.5(d)(2)

== Of two with merit it takes the older, and there is no second relief
error_claim B 1 obvious
error_claim B 1 catastrophic
$RULE official=Desk
  trade_corrected 1 1.35 obvious_error
error_claim B 1 catastrophic
  rejected B already_reviewed 6.5(d)(2)

== The desk can name the kind
error_claim B 1 obvious
error_claim B 1 catastrophic
$RULE official=Desk kind=catastrophic
  trade_corrected 1 1.70 catastrophic_error

== A claim that it does not name stays open, for days if need be
error_claim S 1 obvious
error_claim B 1 catastrophic
$RULE official=Desk claimant=S
  claim_denied firm=S
  no claim_denied firm=B
$RULE official=Desk claimant=S
  rejected - bad_ruling 6.5
2023-09-18 10:00 $RULE official=Desk
  trade_corrected 1 1.70 catastrophic_error
  no claim_denied

== To let the trade stand denies every claim, and a decision on an obvious error bars later ones
error_claim S 1 obvious
error_claim B 1 obvious
$RULE stand official=Desk
  claim_denied firm=S
  claim_denied firm=B
error_claim B 1 catastrophic
  rejected B already_reviewed 6.5(d)(2)
$RULE bust official=Desk
  rejected - already_reviewed 6.5(d)(2)

== A denied claim of catastrophic error bars only itself
error_claim S 1 catastrophic
$RULE official=Desk
  claim_denied firm=S
error_claim S 1 catastrophic
  rejected S already_reviewed 6.5(d)(2)
error_claim B 1 obvious
$RULE official=Desk
  trade_corrected 1 1.35 obvious_error

== A claim that is sent twice is one claim
error_claim B 1 obvious
error_claim B 1 obvious
  claim_filed firm=B
$RULE bust official=Desk
  trade_corrected 1 - obvious_error
  no claim_denied
