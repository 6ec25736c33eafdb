# Rule 5.32(a): who gets the contracts at one price. Shares print in time order, after customers.
series SPXW231215C04500000
| roots.SPXW = { allocation = "pro_rata", overlays = ["customer", "entitlement"], lmm = ["LMM"] }
2023-09-12

== Pro-rata goes by size, and rounds a half up until the quantity is used
10:00 order A/a1 sell 10@1.00
order B/b1 sell 30@1.00
order C/c1 buy 6@1.00
  trade C/c1 A/a1 1@1.00
  trade C/c1 B/b1 5@1.00

== Contracts left by rounding down go one each, by size and then time
10:00 order A/a1 sell 10@1.00
order B/b1 sell 10@1.00
order C/c1 sell 10@1.00
order D/d1 buy 4@1.00
  trade D/d1 A/a1 2@1.00
  trade D/d1 B/b1 1@1.00
  trade D/d1 C/c1 1@1.00

== Priority Customers fill first, oldest first, and a Professional is not one
10:00 order A/pro sell 50@1.00 capacity=U
order B/b1 sell 2@1.00 capacity=C
order C/c1 sell 9@1.00 capacity=C
order D/d1 buy 12@1.00
  trade D/d1 B/b1 2@1.00
  trade D/d1 C/c1 9@1.00
  trade D/d1 A/pro 1@1.00

== SPX as shipped is pro-rata with no customer priority
series SPX231215C04500000
10:00 order A/a1 sell 10@1.00 capacity=C
order B/b1 sell 30@1.00
order C/c1 buy 8@1.00
  trade C/c1 A/a1 2@1.00
  trade C/c1 B/b1 6@1.00

== The allocation can differ by session
| roots.SPXW.curb.allocation = "price_time"
16:00 order A/a1 sell 10@1.00 sessions=all
order B/b1 sell 30@1.00 sessions=all
order C/c1 buy 4@1.00
  trade C/c1 A/a1 1@1.00
  trade C/c1 B/b1 3@1.00
16:15 order C/c2 buy 4@1.00 sessions=all
  trade C/c2 A/a1 4@1.00

== With one other firm an LMM gets half of what customers leave
10:00 order A/a1 sell 180@1.00
quote LMM 0 20@1.00
order B/b1 sell 4@1.00 capacity=C
order C/c1 buy 24@1.00
  trade C/c1 B/b1 4@1.00
  trade C/c1 A/a1 10@1.00
  trade C/c1 LMM 10@1.00

== With two others it gets 40%
10:00 order A/a1 sell 90@1.00
order B/b1 sell 90@1.00
quote LMM 0 20@1.00
order C/c1 buy 20@1.00
  trade C/c1 A/a1 6@1.00
  trade C/c1 B/b1 6@1.00
  trade C/c1 LMM 8@1.00

== With three or more a DPM gets 30%, under price-time too
| roots.SPXW = { allocation = "price_time", dpm = "DPM", lmm = [] }
10:00 order A/a1 sell 90@1.00
order B/b1 sell 90@1.00
order C/c1 sell 90@1.00
quote DPM 0 20@1.00
order D/d1 buy 20@1.00
  trade D/d1 A/a1 14@1.00
  trade D/d1 DPM 6@1.00

== It gets its base share if that is larger
10:00 order A/a1 sell 20@1.00
quote LMM 0 80@1.00
order C/c1 buy 20@1.00
  trade C/c1 A/a1 4@1.00
  trade C/c1 LMM 16@1.00

== It never gets more than it quotes
10:00 order A/a1 sell 97@1.00
quote LMM 0 3@1.00
order C/c1 buy 20@1.00
  trade C/c1 A/a1 17@1.00
  trade C/c1 LMM 3@1.00

== A preferred market maker gets 40% with three others, in place of the LMM
| roots.SPXW.allocation = "price_time"
10:00 order A/a1 sell 90@1.00
order B/b1 sell 90@1.00
quote LMM 0 20@1.00
quote PMM 0 20@1.00
order C/c1 buy 20@1.00 preferred=PMM
  trade C/c1 A/a1 12@1.00
  trade C/c1 PMM 8@1.00

== With one other it gets half
10:00 order A/a1 sell 180@1.00
quote PMM 0 20@1.00
order C/c1 buy 20@1.00 preferred=PMM
  trade C/c1 A/a1 10@1.00
  trade C/c1 PMM 10@1.00

== A root may have several LMMs, and other ones in each session
| roots.SPXW = { allocation = "price_time", lmm = ["NIGHT"], rth.lmm = ["LMM", "DAY"] }
10:00 order A/a1 sell 90@1.00
quote NIGHT 0 20@1.00
quote DAY 0 20@1.00
order C/c1 buy 20@1.00
  trade C/c1 A/a1 12@1.00
  trade C/c1 DAY 8@1.00

== An order of five or fewer goes to the LMM, after customers
| roots.SPXW = { allocation = "price_time", overlays = ["customer", "small_order"] }
10:00 order A/a1 sell 90@1.00
quote LMM 0 20@1.00
order B/b1 sell 1@1.00 capacity=C
order C/five buy 5@1.00
  trade C/five B/b1 1@1.00
  trade C/five LMM 4@1.00
order C/six buy 6@1.00
  trade C/six A/a1 6@1.00

== GTH and Curb have customer and small-order priority, but no entitlement
| roots.SPXW = { allocation = "price_time", overlays = ["customer", "small_order", "entitlement"] }
02:00 order A/a1 sell 90@1.00 sessions=all
quote LMM 0 20@1.00 sessions=all
order B/b1 sell 1@1.00 capacity=C sessions=all
order C/c1 buy 20@1.00 sessions=all
  trade C/c1 B/b1 1@1.00
  trade C/c1 A/a1 19@1.00
16:20 order C/c2 buy 4@1.00 sessions=all
  trade C/c2 LMM 4@1.00
order C/c3 buy 20@1.00 sessions=all preferred=LMM
  trade C/c3 A/a1 20@1.00

== A pro-rata share rounds to the nearest contract, even for the smaller order
# The shares are 2.25 and 0.75.
10:00 order A/a1 sell 30@1.00
order B/b1 sell 10@1.00
order C/c1 buy 3@1.00
  trade C/c1 A/a1 2@1.00
  trade C/c1 B/b1 1@1.00

== An order whose share is a whole number gets none of the contracts left by rounding
# The shares are 4, and 1.33 three times.
10:00 order A/a1 sell 30@1.00
order B/b1 sell 10@1.00
order C/c1 sell 10@1.00
order D/d1 sell 10@1.00
order E/e1 buy 8@1.00
  trade E/e1 A/a1 4@1.00
  trade E/e1 B/b1 2@1.00
  trade E/e1 C/c1 1@1.00
  trade E/e1 D/d1 1@1.00

== With four others an LMM still gets 30%
| roots.SPXW.allocation = "price_time"
10:00 order A/a1 sell 200@1.00
order B/b1 sell 10@1.00
order C/c1 sell 10@1.00
order D/d1 sell 10@1.00
quote LMM 0 100@1.00
order E/e1 buy 200@1.00
  trade E/e1 A/a1 140@1.00
  trade E/e1 LMM 60@1.00

== Without small-order priority, an LMM gets only its entitlement of a small order
| roots.SPXW.allocation = "price_time"
10:00 order A/a1 sell 90@1.00
quote LMM 0 20@1.00
order C/c1 buy 4@1.00
  trade C/c1 A/a1 2@1.00
  trade C/c1 LMM 2@1.00

== With both overlays an LMM gets all of a small order, and its entitlement of a larger one
| roots.SPXW = { allocation = "price_time", overlays = ["customer", "small_order", "entitlement"] }
10:00 order A/a1 sell 90@1.00
quote LMM 0 20@1.00
order C/five buy 5@1.00
  trade C/five LMM 5@1.00
order C/six buy 6@1.00
  trade C/six A/a1 3@1.00
  trade C/six LMM 3@1.00

== Small-order priority is the LMM's, and not a preferred market maker's
| roots.SPXW = { allocation = "price_time", overlays = ["customer", "small_order", "entitlement"] }
10:00 quote PMM 0 20@1.00
quote LMM 0 20@1.00
order C/c1 buy 4@1.00 preferred=PMM
  trade C/c1 LMM 4@1.00

== Without the correction, small-order priority holds in RTH alone
| corrections = []
| roots.SPXW = { allocation = "price_time", overlays = ["customer", "small_order"] }
16:20 order A/a1 sell 90@1.00 sessions=all
quote LMM 0 20@1.00 sessions=all
order C/c1 buy 4@1.00 sessions=all
  trade C/c1 A/a1 4@1.00

== In GTH an entitlement that comes first takes nothing from small-order priority
| roots.SPXW = { allocation = "price_time", overlays = ["customer", "entitlement", "small_order"] }
02:00 order A/a1 sell 90@1.00 sessions=all
quote PMM 0 20@1.00 sessions=all
quote LMM 0 20@1.00 sessions=all
order C/c1 buy 4@1.00 sessions=all preferred=PMM
  trade C/c1 LMM 4@1.00
