"""The `curbside` command. Each command imports what it needs only when it is run."""
