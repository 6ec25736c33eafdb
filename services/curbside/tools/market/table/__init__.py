"""The parts of the reader of plain tables. `reader` puts them together."""
