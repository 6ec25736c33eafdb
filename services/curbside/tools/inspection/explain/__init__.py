"""The life of an order, a trade or a halt, in plain sentences with rule numbers."""
