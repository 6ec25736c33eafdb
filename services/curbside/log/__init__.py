"""The append-only log, its back ends, and the runner that puts a state machine on it."""
