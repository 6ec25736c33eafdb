"""The halt controller: turns CME data, index values and desk decisions into halts."""
