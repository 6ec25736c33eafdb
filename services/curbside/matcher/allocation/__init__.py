"""Who gets the contracts at one price (Rule 5.32(a))."""
