"""FIX 4.2 order entry with Cboe's tags."""
