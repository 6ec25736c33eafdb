"""Tables and reports made from a log's events: exports, quoting obligations and clearing."""
