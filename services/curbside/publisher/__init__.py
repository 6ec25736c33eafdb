"""The publisher: turns one unit's events into the anonymous public feed."""
