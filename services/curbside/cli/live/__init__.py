"""Puts services together into running processes."""
