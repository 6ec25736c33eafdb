"""Risk limits (Rule 5.34(c)). `monitor.py` explains how they work, and docs/risk.md their use."""
