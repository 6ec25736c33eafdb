"""AIM and SAM, simple, complex and FLEX (Rules 5.37 to 5.40, 5.73, 5.74).

An agency order comes with contras that guarantee it a price, the stop. `entry.py` starts its
auction and `conclusion.py` ends it. `auctions/lifecycle.py` explains what happens in between.
"""
