"""An event-sourced options exchange that follows Cboe's rules around the clock."""
