"""Cboe's Multicast PITCH for options: depth by order."""
