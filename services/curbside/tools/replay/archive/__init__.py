"""A whole log in one file, which either back end can be loaded from."""
