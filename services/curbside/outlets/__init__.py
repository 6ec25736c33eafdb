"""The feed in the formats that trading systems use: OPRA, PITCH and DBN."""
