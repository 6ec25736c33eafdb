"""Looks into a log: the state at an instant, and why it came to be."""
