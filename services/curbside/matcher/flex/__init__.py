"""FLEX options (Rules 4.21, 5.70 to 5.72)."""
