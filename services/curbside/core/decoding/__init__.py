"""Reads what people and spreadsheets write. Record files and the configuration share this."""
