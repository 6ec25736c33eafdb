"""What must hold between any two records. `unit.py` has the one function that checks it all."""
