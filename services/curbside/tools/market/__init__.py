"""Reads what vendors recorded, and gives it as the recorded market."""
