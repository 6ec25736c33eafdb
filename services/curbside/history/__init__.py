"""Orders, trades, halts and sessions in PostgreSQL: a cache of the log, for queries."""
