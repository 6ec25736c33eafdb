"""Cboe's downloads of an option chain, as CSV and JSON."""
