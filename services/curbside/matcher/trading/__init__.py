"""Continuous trading (Rule 5.32)."""
