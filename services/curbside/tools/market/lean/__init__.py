"""QuantConnect Lean's files of options and their underlyings."""
