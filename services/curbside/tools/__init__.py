"""What works on files and logs rather than in the order path: replay, inspection and reports."""
