"""OPRA's binary output, block version 6."""
