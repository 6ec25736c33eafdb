"""The session scheduler: publishes the rulebook and the timetable."""
