"""Databento's OPRA data, as DBN or as a table."""
