"""The gateway: numbers what comes in from outside and routes it into the log."""
