"""Order instructions and times in force, one to a file (Rule 5.6)."""
