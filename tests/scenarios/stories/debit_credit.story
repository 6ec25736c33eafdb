# Rule 5.34(b): the debit and credit check.
| defaults.debit_credit_check = true
| defaults.coa_duration = "0s"
let A = SPXW231215C04500000
let B = SPXW231215C04600000
let V = legs=+1*$A,-1*$B
let C = SPXW231215C04700000
let LATER = SPXW240119C04500000
let PUT_A = SPXW231215P04500000
let PUT_B = SPXW231215P04600000
2023-09-12 10:00

== It is off unless configured
| defaults.debit_credit_check = false
complex_order X/x1 sell 1@-0.05 $V
  accepted X/x1

== A vertical may be priced at zero, but not with the wrong sign, however it is typed
complex_order X/x1 sell 1@-0.05 $V
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 buy 1@-0.05 $V
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 buy 1@0.05 legs=-1*$A,+1*$B
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 buy 1@0.05 legs=+1*$PUT_A,-1*$PUT_B
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 sell 1@0 $V
replace X/x1 price=-0.05
  rejected X/x1 debit_credit 5.34(b)

== Nor may a calendar, a diagonal, a butterfly, a box or a straddle
complex_order X/x1 sell 1@-0.05 legs=+1*$LATER,-1*$A
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 sell 1@-0.05 legs=+1*$LATER,-1*$B
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 sell 1@-0.05 legs=+1*$A,-2*$B,+1*$C
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 sell 1@-0.05 legs=+1*$A,-1*$B,-1*$PUT_A,+1*$PUT_B
  rejected X/x1 debit_credit 5.34(b)
complex_order X/x1 sell 1@-0.05 legs=+1*$A,+1*$PUT_A
  rejected X/x1 debit_credit 5.34(b)

== A strategy that could be either takes either sign
complex_order X/x1 sell 1@-0.05 legs=+1*$A,-2*$B
complex_order X/x2 sell 1@0.05 legs=+1*$A,-2*$B
complex_order X/x3 sell 1@-0.05 legs=+1*$A,-1*$PUT_A
complex_order X/x4 sell 1@-0.05 legs=+1*$A,-2*$B,+1*SPXW231215C04800000
complex_order X/x5 sell 1@0.05 legs=+1*$A,-1*SPXW240119C04600000
complex_order X/x6 sell 1@-0.05 legs=+1*$A,-1*SPXW240119C04600000
  accepted X/x6

== The buffer allows that much of the wrong sign
| defaults.debit_credit_buffer = "0.10"
complex_order X/x1 sell 1@-0.10 $V
complex_order X/x2 sell 1@-0.15 $V
  rejected X/x2 debit_credit 5.34(b)

== A market order stops before it would pay to sell a debit strategy
| defaults.protections = false
order B/b1 buy 1@1.00 symbol=$A
order B/b2 buy 1@0.90 symbol=$A
order S/s1 sell 2@1.00 symbol=$B
complex_order X/x1 sell 2 $V
  complex_fill X/x1 1@0.00
  trade B/b1 X/x1 1@1.00
  trade X/x1 S/s1 1@1.00
  cancelled X/x1 1 debit_credit 5.34(b)
