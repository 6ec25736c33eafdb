"""Every message that Curbside reads, logs or publishes. Needs only msgspec."""
