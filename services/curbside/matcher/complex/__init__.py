"""Complex orders (Rule 5.33)."""
