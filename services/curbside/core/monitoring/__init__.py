"""What an operator sees of a running service: logs, health and metrics."""
