"""Packet captures of the OPRA feed."""
