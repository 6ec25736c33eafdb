"""OPRA's trade types: the letter in a trade's `condition`. OPRA's own code is beside each."""

from typing import Final

AUTOMATIC: Final = "I"  # AUTO: an ordinary electronic execution
REOPENING: Final = "J"  # REOP: the opening trade after a halt
INTERMARKET_SWEEP: Final = "S"  # ISOI
SINGLE_LEG_AUCTION: Final = "a"  # SLAN
SINGLE_LEG_CROSS: Final = "c"  # SLCN
MULTI_LEG: Final = "f"  # MLET: two complex orders met
MULTI_LEG_AUCTION: Final = "g"  # MLAT
MULTI_LEG_CROSS: Final = "h"  # MLCT
MULTI_LEG_AGAINST_LEGS: Final = "j"  # MESL: a complex order met the simple books
COMPRESSION: Final = "u"  # MCTP
EXTENDED_HOURS: Final = "v"  # EXHT: Cboe marks every trade in Curb so

# A cancel says which of the day's trades in the series it takes back.
CANCEL_EARLIER: Final = "A"  # CANC: neither the first nor the latest
CANCEL_LATEST: Final = "C"  # CNCL
CANCEL_FIRST: Final = "E"  # CNCO
CANCEL_ONLY: Final = "G"  # CNOL

LATE_OUT_OF_SEQUENCE: Final = "B"  # OSEQ
LATE_IN_SEQUENCE: Final = "D"  # LATE
LATE_FIRST_OUT_OF_SEQUENCE: Final = "F"  # OPEN
LATE_FIRST_IN_SEQUENCE: Final = "H"  # OPNL
