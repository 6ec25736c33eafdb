"""The rules as data: parameters with effective dates, the calendar, and reasons to refuse."""
