"""The opening auction (Rule 5.31)."""
