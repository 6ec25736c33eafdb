"""The state that the rules act on: orders, price levels, series and roots."""
