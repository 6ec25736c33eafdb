"""Runs recorded input through the exchange, and checks a log against its inputs."""
