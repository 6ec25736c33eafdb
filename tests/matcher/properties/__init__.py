"""Seeded streams of input, run through the whole exchange. CURBSIDE_TEST_SCALE=20 runs more."""
