"""The matcher: one matching unit, from the journal to events."""
