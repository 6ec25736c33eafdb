"""Readers of recorded input: JSON Lines, CSV and DBN."""
