"""Obvious and catastrophic errors (Rule 6.5)."""
