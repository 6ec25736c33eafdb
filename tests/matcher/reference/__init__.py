"""A slow, obvious book for one series, which the matcher is compared with.

It keeps one list of orders and scans it afresh at every step. It shares no code with the matcher.
"""
